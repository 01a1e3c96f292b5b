package mavlink

import (
	"math"

	"github.com/cellpath/cellpath/mission"
)

// homeSlots returns how many slots precede a list's first item on the wire.
func (p Profile) homeSlots(list MissionType) int {
	if p.Firmware == mission.ArduPilot && list == MissionTypeMission {
		return 1
	}
	return 0
}

// encodeMission returns the messages that carry items, without their targets.
// PX4 makes the item with the index active the active one.
func (p Profile) encodeMission(items []mission.Item, active int) []MissionItemInt {
	if len(items) == 0 {
		return nil
	}
	var slots []MissionItemInt
	if p.homeSlots(MissionTypeMission) > 0 {
		// ArduPilot discards this slot, but it has to be a valid item.
		home := mission.Item{Command: mission.CmdWaypoint, AutoContinue: true}
		if p.Home != nil {
			home = home.At(p.Home.Position)
		}
		slots = append(slots, p.encodeItem(home, 0))
	}
	for _, it := range items {
		slots = append(slots, p.encodeItem(it, len(slots)))
	}
	if p.Firmware == mission.PX4 {
		slots[active].Current = 1
	}
	return slots
}

// encodeItem returns the message that makes the firmware store it most exactly.
func (p Profile) encodeItem(it mission.Item, seq int) MissionItemInt {
	rules := p.storageOfItem(it)
	f := fieldsOf(it)
	for i, v := range f {
		switch rules.fields[i] {
		case centimetres:
			f[i] = float64(exactCentimetres(float32(v)))
		case wrappedYaw:
			f[i] = float64(exactYaw(float32(v)))
		}
	}
	f.store(&it)
	return p.itemMessage(it, seq)
}

// itemMessage is the inverse of decodeItem.
func (p Profile) itemMessage(it mission.Item, seq int) MissionItemInt {
	if it.Command == mission.CmdJump {
		it.Params[0] += float32(p.homeSlots(MissionTypeMission) - 1)
	}
	m := MissionItemInt{
		Seq: uint16(seq), Frame: it.Frame, Command: it.Command, X: it.X, Y: it.Y, Z: it.Z,
		Param1: it.Params[0], Param2: it.Params[1], Param3: it.Params[2], Param4: it.Params[3],
	}
	if it.AutoContinue {
		m.AutoContinue = 1
	}
	return m
}

func (p Profile) decodeItem(m *MissionItemInt) mission.Item {
	it := mission.Item{
		Frame: m.Frame, Command: m.Command, X: m.X, Y: m.Y, Z: m.Z,
		Params: [4]float32{m.Param1, m.Param2, m.Param3, m.Param4}, AutoContinue: m.AutoContinue != 0,
	}
	if it.Command == mission.CmdJump {
		it.Params[0] -= float32(p.homeSlots(MissionTypeMission) - 1)
	}
	// On x86, Unset overflows on its way through PX4's float32.
	for _, v := range [...]*int32{&it.X, &it.Y} {
		if *v == math.MinInt32 {
			*v = mission.Unset
		}
	}
	return it
}
