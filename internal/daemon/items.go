package daemon

import (
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

func equalItems(a, b []mission.Item) bool { return slices.EqualFunc(a, b, mission.Item.Equal) }

// flownTo reports whether the item names a place that the vehicle goes to.
func flownTo(it mission.Item) bool {
	return mavcmd.Of(it.Command).Destination && it.Frame.Global() && (it.X != 0 || it.Y != 0) && it.X != mission.Unset
}

func lands(it mission.Item) bool {
	return mavcmd.Of(it.Command).Landing || it.Command == mission.CmdReturnToLaunch
}
