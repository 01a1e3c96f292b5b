package sim

import (
	"math"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// ardupilotFields says what ArduCopter keeps of a command's seven parameters,
// a letter each: f keeps the value, i cuts it to a whole number, and - loses
// it. An "@" after four letters stands for a position. Special cases are marked
// * and settled in ardupilotPacked. The result is "" for a refused command.
func ardupilotFields(c mission.Command) string {
	switch c {
	case mission.CmdWaypoint, mission.CmdTakeoff, mission.CmdSplineWaypoint, mission.CmdSetHome, mission.CmdVTOLLand, 30, 195, 201:
		return "i---@"
	case mission.CmdLoiterUnlimited:
		return "--i-@"
	case mission.CmdLoiterTurns:
		return "*-**@"
	case mission.CmdLoiterTime:
		return "i-**@"
	case mission.CmdLoiterToAlt:
		return "-i-*@"
	case mission.CmdLand:
		return "i--*@"
	case 94:
		return "f---@"
	case mission.CmdVTOLTakeoff, mission.CmdLandStart, 188, 191:
		return "----@"
	case mission.CmdReturnToLaunch:
		return "-------"
	case 92, 193, 194, 197, 207, 208, 210, 212, 215, 216, mission.CmdJumpTag, 2001, 2500, 2501, 3000:
		return "i------"
	case 112, 114:
		return "f------"
	case mission.CmdJump, mission.CmdJumpToTag, 181, 183, 211, 218:
		return "ii-----"
	case mission.CmdDelay:
		return "fiii---"
	case 115:
		return "ffii---"
	case mission.CmdChangeSpeed:
		return "iff----"
	case 182:
		return "iif----"
	case 184:
		return "iiif---"
	case 202:
		return "iiiiiif"
	case 203:
		return "iiiiii-"
	case 205:
		return "fff---*"
	case 206:
		return "f-i----"
	case 217, 222:
		return "ifff---"
	case 531, 532:
		return "if-----"
	case 534:
		return "iii----"
	case 1000:
		return "iiiii-i"
	case 2000:
		return "ifii---"
	case 42600:
		return "iiff---"
	}
	return ""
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
	fields := ardupilotFields(it.Command)
	if fields == "" {
		return it, mavlink.MissionUnsupported
	}
	if target := it.Params[0]; it.Command == mission.CmdJump && (target < 1 || target >= float32(count)) {
		return it, mavlink.MissionError
	}
	out := mission.Item{Command: it.Command, AutoContinue: true}
	for i, v := range it.Params {
		out.Params[i] = keepField(fields[i], v)
	}
	ardupilotPacked(&out, it.Params)
	if fields[4] == '@' {
		return ardupilotPlace(out, it)
	}
	if fields[4] != '-' {
		out.X = it.X
	}
	if fields[5] != '-' {
		out.Y = it.Y
	}
	out.Z += keepField(fields[6], it.Z)
	return out, mavlink.MissionAccepted
}

func ardupilotTakesNaN(c mission.Command, param int) bool {
	yaw := c == mission.CmdWaypoint || c == mission.CmdLoiterUnlimited || isTakeoff(c) || isLanding(c)
	return param == 3 && yaw || param == 2 && c == mission.CmdVTOLLand
}

func keepField(rule byte, v float32) float32 {
	switch rule {
	case 'f':
		return v
	case 'i':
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
	case 205:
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
