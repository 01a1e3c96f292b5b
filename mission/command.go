package mission

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/mavcmd"
)

// Command is a MAV_CMD.
type Command uint16

// The commands that decide where a vehicle flies. Items may hold any other.
const (
	CmdWaypoint        Command = mavcmd.Waypoint
	CmdLoiterUnlimited Command = mavcmd.LoiterUnlimited
	CmdLoiterTurns     Command = mavcmd.LoiterTurns
	CmdLoiterTime      Command = mavcmd.LoiterTime
	CmdReturnToLaunch  Command = mavcmd.ReturnToLaunch
	CmdLand            Command = mavcmd.Land
	CmdTakeoff         Command = mavcmd.Takeoff
	CmdLoiterToAlt     Command = mavcmd.LoiterToAlt
	CmdSplineWaypoint  Command = mavcmd.SplineWaypoint
	CmdVTOLTakeoff     Command = mavcmd.VTOLTakeoff
	CmdVTOLLand        Command = mavcmd.VTOLLand
	CmdDelay           Command = mavcmd.Delay
	CmdJump            Command = mavcmd.Jump
	CmdChangeSpeed     Command = mavcmd.ChangeSpeed
	CmdSetHome         Command = mavcmd.SetHome
	CmdLandStart       Command = mavcmd.LandStart
	CmdJumpTag         Command = mavcmd.JumpTag
	CmdJumpToTag       Command = mavcmd.JumpToTag
)

// The commands of fence and rally lists.
const (
	CmdFenceReturnPoint   Command = mavcmd.FenceReturnPoint
	CmdFenceKeepInVertex  Command = mavcmd.FenceKeepInVertex
	CmdFenceKeepOutVertex Command = mavcmd.FenceKeepOutVertex
	CmdFenceKeepInCircle  Command = mavcmd.FenceKeepInCircle
	CmdFenceKeepOutCircle Command = mavcmd.FenceKeepOutCircle
	CmdRallyPoint         Command = mavcmd.RallyPoint
)

// String returns the command's name in plain words, or "command 31010".
func (c Command) String() string {
	if name := mavcmd.Of(c).Name; name != "" {
		return name
	}
	return fmt.Sprintf("command %d", uint16(c))
}

// facts returns what is true of the item's command on every autopilot.
func (it Item) facts() *mavcmd.Facts { return mavcmd.Of(it.Command) }

// param returns a parameter by its number from 1, or 0 for number 0.
func (it Item) param(number int) float32 {
	if number == 0 {
		return 0
	}
	return it.Params[number-1]
}

// meansHere reports whether the item stands for wherever the vehicle is.
func (it Item) meansHere() bool { return it.X == 0 && it.Y == 0 || it.X == Unset || it.Y == Unset }

// hasDestination reports whether the item names a place on the globe that is
// flown to.
func (it Item) hasDestination() bool {
	return it.facts().Destination && it.hasPosition()
}

// hasPosition reports whether X and Y name a place on the globe.
func (it Item) hasPosition() bool { return it.Frame.Global() && !it.meansHere() }
