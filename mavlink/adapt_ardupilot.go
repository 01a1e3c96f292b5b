package mavlink

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

func (a *adaptation) arduPilotItem(it *mission.Item) {
	switch rules := a.storageOf(it.Command); {
	case rules.support != supported && a.vehicleHolds(*it):
	case rules.support == omitted:
		a.arduPilotDrop()
		return
	case rules.support == refused:
		a.refuse("ArduPilot has no such mission command for this vehicle")
	case !rules.position:
	case it.Frame == mission.FrameMission:
		it.Frame = mission.FrameSeaLevel
		fallthrough
	case it.Frame.Global():
		a.needAltitude(*it)
	default:
		a.refuse("ArduPilot takes only global positions, not the frame %q", it.Frame)
	}
	f := fieldsOf(*it)
	if it.Command == mavcmd.GimbalManagerPitchYaw && math.IsNaN(f[0]+f[1]) {
		a.note("ArduPilot needs both gimbal angles, so a blank one is sent as 0")
	}
	withoutNaN(f).store(it)
	if !it.AutoContinue {
		a.note("ArduPilot always continues to the next item")
	}
}

func (a *adaptation) arduPilotDrop() {
	stays := func(it mission.Item) bool { return a.storageOf(it.Command).support != omitted }
	if a.isJumpTarget(a.index) && !slices.ContainsFunc(a.items[a.index:], stays) {
		a.refuse("ArduPilot has no such mission command, and a jump needs it as its target")
	}
	a.dropped = append(a.dropped, a.index)
	a.note("left out, as ArduPilot has no such command and needs none")
}

// withoutNaN puts 0 for NaN, which ArduPilot refuses nearly everywhere.
func withoutNaN(f itemFields) itemFields {
	for i, v := range f {
		if math.IsNaN(v) {
			f[i] = 0
		}
	}
	return f
}
