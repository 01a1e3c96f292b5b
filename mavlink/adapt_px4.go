package mavlink

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/mission"
)

// Commands that Adapt treats specially.
const (
	cmdConditionDelay mission.Command = 112
	cmdROILocation    mission.Command = 195
	cmdROINone        mission.Command = 197
	cmdROI            mission.Command = 201
)

// px4Rules says how PX4 1.17 and 1.18 store a command. Unlocated commands
// really keep all their parameters; those marked unused are the ones in which
// 1.18 refuses a value.
func px4Rules(c mission.Command) (commandRules, bool) {
	switch c {
	case mission.CmdWaypoint:
		return located("==-y==="), true
	case mission.CmdLoiterUnlimited:
		return located("--=y==="), true
	case mission.CmdLoiterTime:
		return located("=?=?==="), true
	case mission.CmdLand:
		return located("ow-y==="), true
	case mission.CmdTakeoff, mission.CmdVTOLTakeoff, mission.CmdVTOLLand:
		return located("---y==="), true
	case mission.CmdLoiterToAlt:
		return located("?=-?==="), true
	case cmdROILocation, 4501: // gate
		return located("----==="), true
	case mission.CmdReturnToLaunch, mission.CmdLandStart:
		return unlocated("-------"), true
	case mission.CmdJump:
		return unlocated("ww-----"), true
	case cmdConditionDelay, 114, cmdROINone, 2001: // distance, stop images
		return unlocated("=------"), true
	case 211, 530, 2501, 3000: // gripper, camera mode, stop video, transition
		return unlocated("==-----"), true
	case mission.CmdChangeSpeed, 214, 532, 534, 2500: // trigger interval, focus, source, video
		return unlocated("===----"), true
	case mission.CmdDelay, 206, 2000, 2003, 42600: // trigger distance, images, trigger, winch
		return unlocated("====---"), true
	case mission.CmdSetHome, 187, 196, 200, 203, 204, 205, 260, 1000, 1001: // actuator, camera, gimbal
		return unlocated("====ff="), true
	}
	return commandRules{}, false
}

// px4Refuses reports whether a command is known to be refused in any frame.
func px4Refuses(c mission.Command) bool {
	switch c {
	case 0, 18, 30, 82, 83, 92, 94, 113, 115, 176, 181, 182, 183, 184, 188, 191, 202, 207, 208,
		210, 213, 215, 216, 217, 218, 222, 223, 531, 600, 601, 42702, 42703:
		return true
	}
	return isUserCommand(c)
}

func isUserCommand(c mission.Command) bool { return c >= 31000 && c <= 31014 }

func (a *adaptation) px4Item(it *mission.Item) {
	a.px4Substitute(it)
	rules, known := px4Rules(it.Command)
	switch frame := plainFrame(it.Frame); {
	case !known:
		if px4Refuses(it.Command) && !a.vehicleHolds(*it) {
			a.refuse("PX4 has no such mission command")
		}
		return
	case !rules.located:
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
		if rules.rule(i) == fieldUnused && (!math.IsNaN(v) || i == 4 || i == 5) {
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
	case it.Command == cmdConditionDelay:
		it.Command = mission.CmdDelay
	case it.Command == cmdROI && it.Frame.Global():
		it.Command, it.Params = cmdROILocation, [4]float32{}
		if lacksPosition(*it) {
			it.Command = cmdROINone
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
	if !isNavigation(it.Command) || !lacksPosition(*it) {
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
		if isNavigation(before.Command) && before.Frame.Global() {
			it.X, it.Y = before.X, before.Y
			if it.Z == 0 && !isLanding(it.Command) { // likewise "at this altitude"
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
