package sim

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func itemOf(m *mavlink.MissionItemInt) mission.Item {
	return mission.Item{
		Frame: m.Frame, Command: m.Command, Params: [4]float32{m.Param1, m.Param2, m.Param3, m.Param4},
		X: m.X, Y: m.Y, Z: m.Z, AutoContinue: m.AutoContinue != 0,
	}
}

func itemMessage(to address, list mavlink.MissionType, seq int, it mission.Item) *mavlink.MissionItemInt {
	return &mavlink.MissionItemInt{
		TargetSystem: to.system, TargetComponent: to.component, MissionType: list, Seq: uint16(seq),
		Frame: it.Frame, Command: it.Command, AutoContinue: flag(it.AutoContinue),
		Param1: it.Params[0], Param2: it.Params[1], Param3: it.Params[2], Param4: it.Params[3], X: it.X, Y: it.Y, Z: it.Z,
	}
}

// legacyScale converts X and Y of a MISSION_ITEM to those of a MISSION_ITEM_INT.
func legacyScale(frame mission.Frame) float64 {
	if frame == mission.FrameMission {
		return 1
	}
	return 1e7
}

func fromLegacy(m *mavlink.MissionItem) *mavlink.MissionItemInt {
	scale := legacyScale(m.Frame)
	return &mavlink.MissionItemInt{
		MissionType: m.MissionType, Seq: m.Seq, Frame: m.Frame, Command: m.Command,
		Current: m.Current, AutoContinue: m.AutoContinue,
		Param1: m.Param1, Param2: m.Param2, Param3: m.Param3, Param4: m.Param4,
		X: toInt32(float64(m.X) * scale), Y: toInt32(float64(m.Y) * scale), Z: m.Z,
	}
}

func toLegacy(m *mavlink.MissionItemInt) *mavlink.MissionItem {
	scale := legacyScale(m.Frame)
	return &mavlink.MissionItem{
		TargetSystem: m.TargetSystem, TargetComponent: m.TargetComponent,
		MissionType: m.MissionType, Seq: m.Seq, Frame: m.Frame, Command: m.Command,
		Current: m.Current, AutoContinue: m.AutoContinue,
		Param1: m.Param1, Param2: m.Param2, Param3: m.Param3, Param4: m.Param4,
		X: float32(float64(m.X) / scale), Y: float32(float64(m.Y) / scale), Z: m.Z,
	}
}

// toInt32 rounds v, and overflows as x86 does whatever the machine.
func toInt32(v float64) int32 {
	if v = math.Round(v); math.Abs(v) <= math.MaxInt32 {
		return int32(v)
	}
	return math.MinInt32
}

func flag(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

func isNaN(v float32) bool { return math.IsNaN(float64(v)) }

// invalidParam is the refusal of the parameter with index i, from 0 to 6.
func invalidParam(i int) mavlink.MissionResult {
	return mavlink.MissionInvalidParam1 + mavlink.MissionResult(i)
}

func isFenceVertex(c mission.Command) bool {
	return c == mission.CmdFenceKeepInVertex || c == mission.CmdFenceKeepOutVertex
}

// listOf returns the list in which such an item belongs.
func listOf(c mission.Command) mavlink.MissionType {
	switch {
	case c == mission.CmdRallyPoint:
		return mavlink.MissionTypeRally
	case c >= mission.CmdFenceReturnPoint && c <= mission.CmdFenceKeepOutCircle:
		return mavlink.MissionTypeFence
	}
	return mavlink.MissionTypeMission
}

// heightOf returns an item's altitude above home, over flat ground.
func (a *Autopilot) heightOf(it mission.Item) float64 {
	if it.Frame == mission.FrameSeaLevel || it.Frame == mission.FrameSeaLevelInt {
		return float64(it.Z) - a.home.Altitude
	}
	return float64(it.Z)
}

func (a *Autopilot) ack(to station, list mavlink.MissionType, result mavlink.MissionResult, id uint32) {
	a.send(to.port, &mavlink.MissionAck{
		TargetSystem: to.system, TargetComponent: to.component, MissionType: list, Type: result, OpaqueID: id,
	})
}

func (a *Autopilot) sendCount(to station, list mavlink.MissionType, id uint32) {
	a.send(to.port, &mavlink.MissionCount{
		TargetSystem: to.system, TargetComponent: to.component, MissionType: list,
		Count: uint16(len(a.lists[list])), OpaqueID: id,
	})
}

// sendItem answers a request in the form in which it was made.
func (a *Autopilot) sendItem(p *port, m *mavlink.MissionItemInt, legacy bool) {
	if legacy {
		a.send(p, toLegacy(m))
		return
	}
	a.send(p, m)
}

// acceptAll passes a whole list through a firmware's test of single items.
func acceptAll(items []mission.Item, capacity int, accept func(mission.Item) (mission.Item, mavlink.MissionResult)) ([]mission.Item, mavlink.MissionResult) {
	if len(items) > capacity {
		return nil, mavlink.MissionNoSpace
	}
	stored := make([]mission.Item, len(items))
	for i, it := range items {
		var result mavlink.MissionResult
		if stored[i], result = accept(it); result != mavlink.MissionAccepted {
			return nil, result
		}
	}
	return stored, mavlink.MissionAccepted
}

// appendParams appends an item's seven parameters as the wire carries them.
func appendParams(b []byte, it mission.Item) []byte {
	le := binary.LittleEndian
	for _, v := range it.Params {
		b = le.AppendUint32(b, math.Float32bits(v))
	}
	b = le.AppendUint32(le.AppendUint32(b, uint32(it.X)), uint32(it.Y))
	return le.AppendUint32(b, math.Float32bits(it.Z))
}

// plainCRC extends a CRC-32 that starts at 0 and is not inverted at the end.
func plainCRC(crc uint32, data []byte) uint32 { return ^crc32.Update(^crc, crc32.IEEETable, data) }
