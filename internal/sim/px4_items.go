package sim

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	cmdConditionDelay    mission.Command = 112
	cmdConditionDistance mission.Command = 114
	cmdVTOLTransition    mission.Command = 3000
	cmdConditionGate     mission.Command = 4501
)

// px4Checksum extends a list's id by one item, as it was sent.
func px4Checksum(id uint32, it mission.Item) uint32 {
	b := append(make([]byte, 0, 32), byte(it.Frame))
	b = append(binary.LittleEndian.AppendUint16(b, uint16(it.Command)), flag(it.AutoContinue))
	return plainCRC(id, appendParams(b, it))
}

// px4Command says whether PX4 takes a command in a global frame or in the
// mission frame, and lists the numbers of the parameters that it uses.
func px4Command(c mission.Command) (global bool, used string, known bool) {
	switch c {
	case mission.CmdWaypoint, mission.CmdLand, mission.CmdLoiterToAlt:
		return true, "124567", true
	case mission.CmdLoiterUnlimited:
		return true, "34567", true
	case mission.CmdLoiterTime:
		return true, "1234567", true
	case mission.CmdTakeoff, mission.CmdVTOLTakeoff, mission.CmdVTOLLand:
		return true, "4567", true
	case 195, mission.CmdFenceReturnPoint, mission.CmdRallyPoint:
		return true, "567", true
	case mission.CmdFenceKeepInVertex, mission.CmdFenceKeepOutVertex, mission.CmdFenceKeepInCircle, mission.CmdFenceKeepOutCircle:
		return true, "156", true
	case cmdConditionGate:
		return true, "", true
	case mission.CmdReturnToLaunch, mission.CmdLandStart:
		return false, "", true
	case cmdConditionDelay, cmdConditionDistance, 196, 197, 2001:
		return false, "1", true
	case mission.CmdJump, 211, 530, 2501, cmdVTOLTransition:
		return false, "12", true
	case mission.CmdChangeSpeed, 201, 214, 532, 534, 2500:
		return false, "123", true
	case mission.CmdDelay, 206, 2000, 2003, 42600:
		return false, "1234", true
	case mission.CmdSetHome, 187, 203, 204, 205, 260, 1000, 1001:
		return false, "1234567", true
	}
	return false, "1234567", false
}

// accept returns an item as it will read back, or why it is refused.
func (a *px4) accept(list mavlink.MissionType, it mission.Item) (mission.Item, mavlink.MissionResult) {
	switch it.Frame {
	case mission.FrameSeaLevel, mission.FrameSeaLevelInt:
		it.Frame = mission.FrameSeaLevelInt
	case mission.FrameRelative, mission.FrameRelativeInt:
		it.Frame = mission.FrameRelativeInt
	case mission.FrameMission:
	default:
		return it, mavlink.MissionUnsupportedFrame
	}
	global, used, known := px4Command(it.Command)
	strict := a.cfg.Version >= PX4v118
	if it.Command == mission.CmdTakeoff && a.cfg.Vehicle.TurnsWide() {
		used += "1"
	}
	if i := px4StrayParam(it, used); strict && i >= 0 {
		return it, invalidParam(i)
	}
	switch {
	case !known || global == (it.Frame == mission.FrameMission) || strict && it.Command == cmdConditionDistance:
		return it, mavlink.MissionUnsupported
	case listOf(it.Command) != list || isFenceVertex(it.Command) && !(it.Params[0] >= 3):
		return it, mavlink.MissionError
	case global:
		it.Params = px4Kept(it, strict)
		it.AutoContinue = it.AutoContinue && list != mavlink.MissionTypeFence
		return it, mavlink.MissionAccepted
	}
	it.X, it.Y = toInt32(float64(float32(it.X))), toInt32(float64(float32(it.Y)))
	if it.Command == mission.CmdJump {
		it.Params[0], it.Params[1] = whole(it.Params[0]), float32(uint16(toInt32(float64(whole(it.Params[1])))))
	}
	if it.Command == cmdConditionDelay && strict {
		it.Command = mission.CmdDelay
	}
	return it, mavlink.MissionAccepted
}

// px4StrayParam returns the index of the first unused parameter that has a
// value, or -1. In a global frame even 0 is a latitude.
func px4StrayParam(it mission.Item, used string) int {
	float := func(v float32) bool { return v != 0 && !isNaN(v) }
	integer := func(v int32) bool { return v != mission.Unset && (v != 0 || it.Frame != mission.FrameMission) }
	p := it.Params
	for i, set := range [...]bool{float(p[0]), float(p[1]), float(p[2]), float(p[3]), integer(it.X), integer(it.Y), float(it.Z)} {
		if set && strings.IndexByte(used, '1'+byte(i)) < 0 {
			return i
		}
	}
	return -1
}

// px4Kept returns what is left of the parameters of an item with a position.
func px4Kept(it mission.Item, strict bool) [4]float32 {
	p := it.Params
	on := func(v float32) float32 { return float32(flag(v > 0)) }
	switch it.Command {
	case mission.CmdWaypoint:
		return [4]float32{p[0], p[1], 0, px4Yaw(p[3])}
	case mission.CmdLoiterUnlimited:
		return [4]float32{0, 0, p[2], px4Yaw(p[3])}
	case mission.CmdLoiterTime:
		return [4]float32{p[0], on(p[1]), p[2], on(p[3])}
	case mission.CmdLoiterToAlt:
		return [4]float32{on(p[0]), p[1], 0, on(p[3])}
	case mission.CmdLand:
		if !strict {
			p[0] = 0
		}
		if isNaN(p[1]) {
			p[1] = 0
		}
		return [4]float32{p[0], whole(p[1]), 0, px4Yaw(p[3])}
	case mission.CmdTakeoff, mission.CmdVTOLTakeoff, mission.CmdVTOLLand:
		return [4]float32{3: px4Yaw(p[3])}
	case mission.CmdFenceKeepInVertex, mission.CmdFenceKeepOutVertex, mission.CmdFenceKeepInCircle, mission.CmdFenceKeepOutCircle:
		return [4]float32{p[0]}
	}
	return [4]float32{}
}

// px4Yaw takes degrees to radians in one turn and back, with float32's noise.
func px4Yaw(degrees float32) float32 {
	const pi = float32(math.Pi)
	radians := float32(degrees * (pi / 180))
	radians -= float32(2 * pi * float32(math.Floor(float64(radians/(2*pi)))))
	return radians * (180 / pi)
}
