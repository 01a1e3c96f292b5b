package sim

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// px4Checksum extends a list's id by one item, as it was sent.
func px4Checksum(id uint32, it mission.Item) uint32 {
	b := append(make([]byte, 0, 32), byte(it.Frame))
	b = append(binary.LittleEndian.AppendUint16(b, uint16(it.Command)), flag(it.AutoContinue))
	return plainCRC(id, appendParams(b, it))
}

// px4Command says whether PX4 takes a command in a global frame or in the mission
// frame, and lists the parameters that it uses, counted from 1.
type px4Command struct {
	global bool
	used   []int
}

func inGlobalFrame(used ...int) px4Command  { return px4Command{true, used} }
func inMissionFrame(used ...int) px4Command { return px4Command{false, used} }

var allParams = []int{1, 2, 3, 4, 5, 6, 7}

// px4Commands lists the commands that PX4 takes. It is written apart from the
// client's table, so that each tests the other.
var px4Commands = map[mission.Command]px4Command{
	mavcmd.Waypoint:               inGlobalFrame(1, 2, 4, 5, 6, 7),
	mavcmd.Land:                   inGlobalFrame(1, 2, 4, 5, 6, 7),
	mavcmd.LoiterToAlt:            inGlobalFrame(1, 2, 4, 5, 6, 7),
	mavcmd.LoiterUnlimited:        inGlobalFrame(3, 4, 5, 6, 7),
	mavcmd.LoiterTime:             inGlobalFrame(allParams...),
	mavcmd.Takeoff:                inGlobalFrame(4, 5, 6, 7),
	mavcmd.VTOLTakeoff:            inGlobalFrame(4, 5, 6, 7),
	mavcmd.VTOLLand:               inGlobalFrame(4, 5, 6, 7),
	mavcmd.SetROILocation:         inGlobalFrame(5, 6, 7),
	mavcmd.FenceReturnPoint:       inGlobalFrame(5, 6, 7),
	mavcmd.RallyPoint:             inGlobalFrame(5, 6, 7),
	mavcmd.FenceKeepInVertex:      inGlobalFrame(1, 5, 6),
	mavcmd.FenceKeepOutVertex:     inGlobalFrame(1, 5, 6),
	mavcmd.FenceKeepInCircle:      inGlobalFrame(1, 5, 6),
	mavcmd.FenceKeepOutCircle:     inGlobalFrame(1, 5, 6),
	mavcmd.ConditionGate:          inGlobalFrame(),
	mavcmd.ReturnToLaunch:         inMissionFrame(),
	mavcmd.LandStart:              inMissionFrame(),
	mavcmd.ConditionDelay:         inMissionFrame(1),
	mavcmd.ConditionDistance:      inMissionFrame(1),
	mavcmd.SetROIWPNextOffset:     inMissionFrame(1),
	mavcmd.SetROINone:             inMissionFrame(1),
	mavcmd.ImageStopCapture:       inMissionFrame(1),
	mavcmd.Jump:                   inMissionFrame(1, 2),
	mavcmd.Gripper:                inMissionFrame(1, 2),
	mavcmd.SetCameraMode:          inMissionFrame(1, 2),
	mavcmd.VideoStopCapture:       inMissionFrame(1, 2),
	mavcmd.VTOLTransition:         inMissionFrame(1, 2),
	mavcmd.ChangeSpeed:            inMissionFrame(1, 2, 3),
	mavcmd.SetROI:                 inMissionFrame(1, 2, 3),
	mavcmd.SetCamTriggerInterval:  inMissionFrame(1, 2, 3),
	mavcmd.SetCameraFocus:         inMissionFrame(1, 2, 3),
	mavcmd.SetCameraSource:        inMissionFrame(1, 2, 3),
	mavcmd.VideoStartCapture:      inMissionFrame(1, 2, 3),
	mavcmd.Delay:                  inMissionFrame(1, 2, 3, 4),
	mavcmd.SetCamTriggerDistance:  inMissionFrame(1, 2, 3, 4),
	mavcmd.ImageStartCapture:      inMissionFrame(1, 2, 3, 4),
	mavcmd.TriggerControl:         inMissionFrame(1, 2, 3, 4),
	mavcmd.Winch:                  inMissionFrame(1, 2, 3, 4),
	mavcmd.SetHome:                inMissionFrame(allParams...),
	mavcmd.SetActuator:            inMissionFrame(allParams...),
	mavcmd.DigicamControl:         inMissionFrame(allParams...),
	mavcmd.MountConfigure:         inMissionFrame(allParams...),
	mavcmd.MountControl:           inMissionFrame(allParams...),
	mavcmd.ObliqueSurvey:          inMissionFrame(allParams...),
	mavcmd.GimbalManagerPitchYaw:  inMissionFrame(allParams...),
	mavcmd.GimbalManagerConfigure: inMissionFrame(allParams...),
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
	command, known := px4Commands[it.Command]
	global, used := command.global, command.used
	strict := a.cfg.Version >= PX4v118
	if it.Command == mission.CmdTakeoff && a.cfg.Vehicle.TurnsWide() {
		used = append([]int{1}, used...)
	}
	if i := px4StrayParam(it, used); strict && known && i >= 0 {
		return it, invalidParam(i)
	}
	switch {
	case !known || global == (it.Frame == mission.FrameMission) || strict && it.Command == mavcmd.ConditionDistance:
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
	if it.Command == mavcmd.ConditionDelay && strict {
		it.Command = mission.CmdDelay
	}
	return it, mavlink.MissionAccepted
}

// px4StrayParam returns the index of the first unused parameter that has a
// value, or -1. In a global frame even 0 is a latitude.
func px4StrayParam(it mission.Item, used []int) int {
	float := func(v float32) bool { return v != 0 && !isNaN(v) }
	coordinate := func(v int32) bool { return v != mission.Unset && (v != 0 || it.Frame != mission.FrameMission) }
	p := it.Params
	for i, set := range [...]bool{float(p[0]), float(p[1]), float(p[2]), float(p[3]), coordinate(it.X), coordinate(it.Y), float(it.Z)} {
		if set && !slices.Contains(used, i+1) {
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
