package sim

import (
	"math"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// kept says what ArduPilot keeps of one parameter.
type kept uint8

const (
	nothing  kept = iota
	fraction      // the value as it is
	integer       // the value cut to a whole number
	packed        // what ardupilotPacked sets
)

// ardupilotCommand says what is kept of a command: its parameters from the first
// on, and whether the last three are a position.
type ardupilotCommand struct {
	params   [7]kept
	position bool
}

func withPosition(params ...kept) ardupilotCommand {
	c := withoutPosition(params...)
	c.position = true
	return c
}

func withoutPosition(params ...kept) (c ardupilotCommand) {
	copy(c.params[:], params)
	return c
}

// ardupilotCommands lists the commands that ArduCopter takes. It is written apart
// from the client's table, so that each tests the other.
var ardupilotCommands = map[mission.Command]ardupilotCommand{
	mavcmd.Waypoint:              withPosition(integer),
	mavcmd.Takeoff:               withPosition(integer),
	mavcmd.SplineWaypoint:        withPosition(integer),
	mavcmd.SetHome:               withPosition(integer),
	mavcmd.VTOLLand:              withPosition(integer),
	mavcmd.ContinueAndChangeAlt:  withPosition(integer),
	mavcmd.SetROILocation:        withPosition(integer),
	mavcmd.SetROI:                withPosition(integer),
	mavcmd.LoiterUnlimited:       withPosition(nothing, nothing, integer),
	mavcmd.LoiterTurns:           withPosition(packed, nothing, packed, packed),
	mavcmd.LoiterTime:            withPosition(integer, nothing, packed, packed),
	mavcmd.LoiterToAlt:           withPosition(nothing, integer, nothing, packed),
	mavcmd.Land:                  withPosition(integer, nothing, nothing, packed),
	mavcmd.PayloadPlace:          withPosition(fraction),
	mavcmd.VTOLTakeoff:           withPosition(),
	mavcmd.LandStart:             withPosition(),
	mavcmd.ReturnPathStart:       withPosition(),
	mavcmd.GoAround:              withPosition(),
	mavcmd.ReturnToLaunch:        withoutPosition(),
	mavcmd.GuidedEnable:          withoutPosition(integer),
	mavcmd.PauseContinue:         withoutPosition(integer),
	mavcmd.SetReverse:            withoutPosition(integer),
	mavcmd.SetROINone:            withoutPosition(integer),
	mavcmd.FenceEnable:           withoutPosition(integer),
	mavcmd.Parachute:             withoutPosition(integer),
	mavcmd.InvertedFlight:        withoutPosition(integer),
	mavcmd.AutotuneEnable:        withoutPosition(integer),
	mavcmd.SetResumeRepeatDist:   withoutPosition(integer),
	mavcmd.Sprayer:               withoutPosition(integer),
	mavcmd.JumpTag:               withoutPosition(integer),
	mavcmd.ImageStopCapture:      withoutPosition(integer),
	mavcmd.VideoStartCapture:     withoutPosition(integer),
	mavcmd.VideoStopCapture:      withoutPosition(integer),
	mavcmd.VTOLTransition:        withoutPosition(integer),
	mavcmd.ConditionDelay:        withoutPosition(fraction),
	mavcmd.ConditionDistance:     withoutPosition(fraction),
	mavcmd.Jump:                  withoutPosition(integer, integer),
	mavcmd.JumpToTag:             withoutPosition(integer, integer),
	mavcmd.SetRelay:              withoutPosition(integer, integer),
	mavcmd.SetServo:              withoutPosition(integer, integer),
	mavcmd.Gripper:               withoutPosition(integer, integer),
	mavcmd.AuxFunction:           withoutPosition(integer, integer),
	mavcmd.Delay:                 withoutPosition(fraction, integer, integer, integer),
	mavcmd.ConditionYaw:          withoutPosition(fraction, fraction, integer, integer),
	mavcmd.ChangeSpeed:           withoutPosition(integer, fraction, fraction),
	mavcmd.RepeatRelay:           withoutPosition(integer, integer, fraction),
	mavcmd.RepeatServo:           withoutPosition(integer, integer, integer, fraction),
	mavcmd.DigicamConfigure:      withoutPosition(integer, integer, integer, integer, integer, integer, fraction),
	mavcmd.DigicamControl:        withoutPosition(integer, integer, integer, integer, integer, integer),
	mavcmd.MountControl:          withoutPosition(fraction, fraction, fraction, nothing, nothing, nothing, packed),
	mavcmd.SetCamTriggerDistance: withoutPosition(fraction, nothing, integer),
	mavcmd.SendScriptMessage:     withoutPosition(integer, fraction, fraction, fraction),
	mavcmd.GuidedLimits:          withoutPosition(integer, fraction, fraction, fraction),
	mavcmd.SetCameraZoom:         withoutPosition(integer, fraction),
	mavcmd.SetCameraFocus:        withoutPosition(integer, fraction),
	mavcmd.SetCameraSource:       withoutPosition(integer, integer, integer),
	mavcmd.GimbalManagerPitchYaw: withoutPosition(integer, integer, integer, integer, integer, nothing, integer),
	mavcmd.ImageStartCapture:     withoutPosition(integer, fraction, integer, integer),
	mavcmd.Winch:                 withoutPosition(integer, integer, fraction, fraction),
}

// accept is ardupilotAccept with Plane's differences: it has no splines, and a
// waypoint keeps its acceptance radius and pass-by distance in place of a hold.
func (a *ardupilot) accept(list mavlink.MissionType, it mission.Item, count int) (mission.Item, mavlink.MissionResult) {
	out, result := ardupilotAccept(list, it, count)
	switch {
	case a.isPlane() && it.Command == mission.CmdSplineWaypoint:
		result = mavlink.MissionUnsupported
	case a.isPlane() && it.Command == mission.CmdWaypoint:
		out.Params = [4]float32{0, min(whole(it.Params[1]), 255), min(whole(it.Params[2]), 255)}
	}
	return out, result
}

// ardupilotAccept returns an item of a list of count items as it will read
// back, or why it is refused.
func ardupilotAccept(list mavlink.MissionType, it mission.Item, count int) (mission.Item, mavlink.MissionResult) {
	if listOf(it.Command) != list {
		return it, mavlink.MissionUnsupported
	}
	if list != mavlink.MissionTypeMission {
		return ardupilotPoint(it)
	}
	for i, v := range it.Params {
		if math.IsInf(float64(v), 0) || isNaN(v) && !ardupilotTakesNaN(it.Command, i) {
			return it, invalidParam(i)
		}
	}
	command, known := ardupilotCommands[it.Command]
	if !known {
		return it, mavlink.MissionUnsupported
	}
	if target := it.Params[0]; it.Command == mission.CmdJump && (target < 1 || target >= float32(count)) {
		return it, mavlink.MissionError
	}
	out := mission.Item{Command: it.Command, AutoContinue: true}
	for i, v := range it.Params {
		out.Params[i] = keepField(command.params[i], v)
	}
	ardupilotPacked(&out, it.Params)
	if command.position {
		return ardupilotPlace(out, it)
	}
	if command.params[4] != nothing {
		out.X = it.X
	}
	if command.params[5] != nothing {
		out.Y = it.Y
	}
	out.Z += keepField(command.params[6], it.Z)
	return out, mavlink.MissionAccepted
}

func ardupilotTakesNaN(c mission.Command, param int) bool {
	yaw := c == mission.CmdWaypoint || c == mission.CmdLoiterUnlimited || mavcmd.Of(c).Takeoff || mavcmd.Of(c).Landing
	return param == 3 && yaw || param == 2 && c == mission.CmdVTOLLand
}

func keepField(rule kept, v float32) float32 {
	switch rule {
	case fraction:
		return v
	case integer:
		return whole(v)
	}
	return 0
}

func whole(v float32) float32 { return float32(toInt32(math.Trunc(float64(v)))) }

// ardupilotPacked sets the parameters that are stored in a bit or a byte.
func ardupilotPacked(out *mission.Item, sent [4]float32) {
	sign := func(v float32) float32 { return 1 - 2*float32(flag(v < 0)) }
	crossTrack := float32(flag(sent[3] > 0))
	switch out.Command {
	case mission.CmdLand:
		out.Params[3] = sign(sent[3])
	case mission.CmdLoiterTime:
		out.Params[2], out.Params[3] = sign(sent[2]), crossTrack
	case mission.CmdLoiterToAlt:
		out.Params[3] = crossTrack
	case mission.CmdLoiterTurns:
		turns, radius := min(255, whole(sent[0])), sent[2]*sign(sent[2])
		if sent[0] > 0 && sent[0] < 1 {
			turns = whole(sent[0]*256) / 256
		}
		if radius > 255 {
			radius = min(255, whole(radius/10)) * 10
		}
		out.Params = [4]float32{turns, 0, whole(radius * sign(sent[2])), crossTrack}
	case mavcmd.MountControl:
		out.Z = 2 // the mount mode is always "MAVLink targeting"
	}
}

// ardupilotPlace gives out the position of sent, as it is stored.
func ardupilotPlace(out, sent mission.Item) (mission.Item, mavlink.MissionResult) {
	const highest = 83000 // metres: centimetres in 24 bits
	switch p := sent.Position(); {
	case math.Abs(p.Lat) > 90:
		return out, mavlink.MissionInvalidParam5
	case math.Abs(p.Lon) > 180:
		return out, mavlink.MissionInvalidParam6
	case !(math.Abs(float64(sent.Z)) < highest):
		return out, mavlink.MissionInvalidParam7
	}
	switch sent.Frame {
	case mission.FrameSeaLevel, mission.FrameSeaLevelInt, mission.FrameMission:
		out.Frame = mission.FrameSeaLevel
	case mission.FrameRelative, mission.FrameRelativeInt:
		out.Frame = mission.FrameRelative
	case mission.FrameTerrain, mission.FrameTerrainInt:
		out.Frame = mission.FrameTerrain
	default:
		return out, mavlink.MissionUnsupportedFrame
	}
	out.X, out.Y, out.Z = sent.X, sent.Y, fromCentimetres(int32(float32(sent.Z*100)))
	return out, mavlink.MissionAccepted
}

// fromCentimetres rounds in float32, so that the next trip can lose one more.
func fromCentimetres(cm int32) float32 { return float32(cm) * 0.01 }

// ardupilotPoint accepts a fence item or a rally point.
func ardupilotPoint(it mission.Item) (mission.Item, mavlink.MissionResult) {
	out, result := ardupilotPlace(mission.Item{Command: it.Command}, it)
	if it.Command == mission.CmdRallyPoint {
		out.Z = whole(it.Z)
		return out, result
	}
	out.Frame, out.Z = mission.FrameSeaLevel, 0
	if it.Command != mission.CmdFenceReturnPoint {
		out.Params[0] = it.Params[0]
	}
	if isFenceVertex(it.Command) && !(it.Params[0] >= 3) {
		return out, mavlink.MissionError
	}
	return out, result
}
