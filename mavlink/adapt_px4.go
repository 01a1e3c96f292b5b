package mavlink

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

func (a *adaptation) px4Item(it *mission.Item) {
	a.px4Substitute(it)
	rules := a.storageOf(it.Command)
	switch frame := it.Frame.Plain(); {
	case rules.support != supported:
		if rules.support == refused && !a.vehicleHolds(*it) {
			a.refuse("PX4 has no such mission command")
		}
		return
	case !rules.position:
		if it.Command == mission.CmdSetHome && it.Frame.Global() && it.Params[0] != 1 {
			a.refuse("PX4 cannot take a home position from a mission")
		}
		it.Frame = mission.FrameMission
	case frame != mission.FrameSeaLevel && frame != mission.FrameRelative && !a.vehicleHolds(*it):
		a.refuse("PX4 takes only altitudes above home or sea level, not the frame %q", it.Frame)
	default:
		a.px4FillPosition(it)
		a.needAltitude(*it)
	}
	f := fieldsOf(*it)
	for i, v := range f {
		// A NaN may stay, but X and Y would come back as a value that PX4 refuses.
		if rules.fields[i] == unused && (!math.IsNaN(v) || i == 4 || i == 5) {
			if f[i] = 0; !isBlank(v) {
				a.note("PX4 does not use parameter %d, which was cleared", i+1)
			}
		}
	}
	if it.Command == mission.CmdJump && f[1] < 0 {
		f[1] = math.MaxUint16
		a.note("PX4 has no endless jump, so it repeats %d times", math.MaxUint16)
	}
	f.store(it)
}

// px4Substitute replaces a command that not every version takes by its equal.
func (a *adaptation) px4Substitute(it *mission.Item) {
	switch {
	case it.Command == mavcmd.ConditionDelay:
		it.Command = mission.CmdDelay
	case it.Command == mavcmd.SetROI && it.Frame.Global():
		it.Command, it.Params = mavcmd.SetROILocation, [4]float32{}
		if lacksPosition(*it) {
			it.Command = mavcmd.SetROINone
		}
	default:
		return
	}
	a.note("sent as command %d, which PX4 has in its place", uint16(it.Command))
}

func lacksPosition(it mission.Item) bool {
	f := fieldsOf(it)
	return isBlank(f[4]) && isBlank(f[5])
}

// px4FillPosition spells out a position of 0,0. Ground stations and ArduPilot mean
// "where the vehicle is" by it, but PX4 would fly to the Gulf of Guinea.
func (a *adaptation) px4FillPosition(it *mission.Item) {
	if !mavcmd.Of(it.Command).Navigation || !lacksPosition(*it) {
		return
	}
	const why = "PX4 would fly to latitude 0, longitude 0"
	for i := a.index - 1; i >= 0; i-- {
		if a.isJumpTarget(i + 1) {
			a.refuse("it has no position and can be reached by a jump: %s", why)
			return
		}
		before := a.items[i]
		if before.Command == mission.CmdReturnToLaunch {
			break
		}
		if mavcmd.Of(before.Command).Navigation && before.Frame.Global() {
			it.X, it.Y = before.X, before.Y
			if it.Z == 0 && !mavcmd.Of(it.Command).Landing { // likewise "at this altitude"
				it.Frame, it.Z = before.Frame, before.Z
			}
			a.note("it has no position, so it was given that of the item before")
			return
		}
	}
	if a.Home == nil {
		a.refuse("it has no position and the vehicle has no home yet: %s", why)
		return
	}
	*it = it.At(a.Home.Position)
	a.note("it has no position, so it was given that of home")
}

func (a *adaptation) isJumpTarget(index int) bool {
	return slices.ContainsFunc(a.items, func(it mission.Item) bool {
		return it.Command == mission.CmdJump && it.Params[0] == float32(index+1)
	})
}
