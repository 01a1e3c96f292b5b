package zones

import (
	"cmp"
	"errors"
	"slices"

	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/mission"
)

// parseMission takes the fence of a .plan or WPL file, whose zones say for
// themselves whether they are keep-in or keep-out.
func (r *reader) parseMission(data []byte) error {
	if r.planar {
		return errors.New("holds latitudes and longitudes, but the towers are planar")
	}
	m, err := mission.Parse("", data)
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err) // the caller names the file
	}
	listed, err := mission.FenceFromItems(slices.DeleteFunc(m.Items, func(it mission.Item) bool {
		return it.Command < mission.CmdFenceReturnPoint || it.Command > mission.CmdFenceKeepOutCircle
	}))
	if err != nil {
		return err
	}
	fence := m.Fence.And(listed)
	if len(fence.KeepIn)+len(fence.KeepOut) == 0 {
		return errors.New("is a mission without a fence")
	}
	marked := geofence.AirspaceOf(fence)
	marked.KeepOut = geofence.Widened(r.surface(), marked.KeepOut)
	r.airspace = r.airspace.And(marked)
	return nil
}
