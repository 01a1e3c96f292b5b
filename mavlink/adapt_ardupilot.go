package mavlink

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/mission"
)

// arduPilotRules says how ArduPilot 4.7 packs a command into its 15 bytes.
func arduPilotRules(c mission.Command, plane bool) (commandRules, bool) {
	switch c {
	case mission.CmdWaypoint:
		if plane {
			return located("-bb-==c"), true
		}
		return located("w---==c"), true
	case mission.CmdSplineWaypoint:
		return located("w---==c"), !plane
	case mission.CmdTakeoff, mission.CmdVTOLLand, mission.CmdSetHome, 30, 92, cmdROILocation, cmdROI: // change altitude, guided
		return located("w---==c"), true
	case mission.CmdLoiterUnlimited:
		return located("--r-==c"), true
	case mission.CmdLoiterTurns:
		return located("t-R?==c"), true
	case mission.CmdLoiterTime:
		return located("w-s?==c"), true
	case mission.CmdLand:
		return located("w--s==c"), true
	case mission.CmdLoiterToAlt:
		return located("-r-?==c"), true
	case mission.CmdVTOLTakeoff, mission.CmdLandStart, 188, 191: // return path, go around
		return located("----==c"), true
	case 94: // place payload
		return located("c---==c"), true
	}
	fields := arduPilotFields(c)
	return unlocated(fields), fields != ""
}

func arduPilotFields(c mission.Command) string {
	switch c {
	case mission.CmdReturnToLaunch:
		return "-------"
	case mission.CmdJump, mission.CmdJumpToTag:
		return "wW-----"
	case mission.CmdChangeSpeed:
		return "b==----"
	case mission.CmdDelay:
		return "=BBB---"
	case mission.CmdJumpTag, 193, 194, cmdROINone, 207, 208, 210, 212, 215, 216, 2001: // switches
		return "w------"
	case 2500, 2501, 3000: // video, transition
		return "b------"
	case cmdConditionDelay, 114: // distance
		return "=------"
	case 83, 213: // altitude wait, yaw and speed
		return "==b----"
	case 115: // yaw
		return "==Bb---"
	case 181, 211: // relay, gripper
		return "bb-----"
	case 182: // repeat relay
		return "bW=----"
	case 183: // servo
		return "bw-----"
	case 184: // repeat servo
		return "bwW=---"
	case 202: // configure camera
		return "bwbwbb="
	case 203: // trigger camera
		return "bbBbbb-"
	case 205: // point mount
		return "===---*"
	case 206: // trigger distance
		return "=-b----"
	case 217, 222: // script message, guided limits
		return "w===---"
	case 218: // auxiliary function
		return "wb-----"
	case 223: // engine
		return "??c1---"
	case 531, 532: // zoom, focus
		return "b=-----"
	case 534: // camera source
		return "bbb----"
	case 1000: // point gimbal
		return "BWBBb-b"
	case 2000: // start images
		return "b=ww---"
	case 42600: // winch
		return "bb==---"
	case 42702: // script
		return "bbhhWW-"
	case 42703: // timed attitude
		return "wWBWW--"
	}
	return ""
}

// arduPilotRefuses reports whether a command outside arduPilotRules is known to
// be refused. That must be caught here: a refusal damages the stored mission.
func arduPilotRefuses(c mission.Command) bool {
	switch c {
	case 0, 1, 80, mission.CmdSplineWaypoint, 113, 176, 187, 196, 200, 214, 260, 400, 2003, 4501:
		return true
	}
	return isUserCommand(c)
}

// arduPilotNeedsNo reports whether a command only prepares a camera or a gimbal
// for later items, which on ArduPilot work without it.
func arduPilotNeedsNo(c mission.Command) bool { return c == 204 || c == 530 || c == 1001 }

func (a *adaptation) arduPilotItem(it *mission.Item) {
	rules, known := a.rules(it.Command)
	switch {
	case !known && a.vehicleHolds(*it):
		rules.located = false
	case arduPilotNeedsNo(it.Command):
		a.arduPilotDrop()
		return
	case !known && arduPilotRefuses(it.Command):
		a.refuse("ArduPilot has no such mission command for this vehicle")
	case !rules.located:
	case it.Frame == mission.FrameMission:
		it.Frame = mission.FrameSeaLevel
		fallthrough
	case it.Frame.Global():
		a.needAltitude(*it)
	default:
		a.refuse("ArduPilot takes only global positions, not the frame %q", it.Frame)
	}
	f := fieldsOf(*it)
	if it.Command == 1000 && math.IsNaN(f[0]+f[1]) {
		a.note("ArduPilot needs both gimbal angles, so a blank one is sent as 0")
	}
	withoutNaN(f).store(it)
	if !it.AutoContinue {
		a.note("ArduPilot always continues to the next item")
	}
}

func (a *adaptation) arduPilotDrop() {
	stays := func(it mission.Item) bool { return !arduPilotNeedsNo(it.Command) }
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
