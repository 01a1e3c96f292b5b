package mavlink

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/testkit/tlogtest"
	"github.com/cellpath/cellpath/mission"
)

// replay is what a Vehicle would make of recorded traffic of real firmware.
type replay struct {
	observations
	// sent and read are the runs of mission items to and from the autopilot.
	sent, read [][]mission.Item
}

func replayOf(t *testing.T, name string, fw mission.Firmware) *replay {
	r := &replay{observations: observations{stations: map[address]time.Time{}}}
	r.System, r.Component, r.Firmware = 1, ComponentAutopilot, fw
	first := r.homeSlots(MissionTypeMission)
	for _, record := range tlogtest.Read(t, name) {
		var p Packet
		if p.UnmarshalBinary(record.Frame) != nil {
			continue
		}
		r.observe(p, address{1, ComponentCompanion}, time.Unix(0, 0).Add(record.At))
		runs := &r.sent
		if p.Component == ComponentAutopilot {
			runs = &r.read
		}
		switch m := p.Message.(type) {
		case *MissionCount:
			*runs = append(*runs, nil)
		case *MissionItemInt:
			if last := len(*runs) - 1; last >= 0 && int(m.Seq)-first == len((*runs)[last]) {
				(*runs)[last] = append((*runs)[last], r.decodeItem(m))
			}
		}
	}
	return r
}

func TestRecordedStartsAndFlightsGiveTheState(t *testing.T) {
	if r := replayOf(t, "px4/startup", mission.PX4); r.Version != "1.18.0-beta" || r.Home == nil || !r.HasIDs || r.Total != 0 {
		t.Errorf("PX4: %+v", r.State)
	}
	if r := replayOf(t, "ardupilot/streams-and-home", mission.ArduPilot); r.Home == nil || r.HasIDs || r.Position == nil {
		t.Errorf("ArduPilot: %+v", r.State)
	}
	for name, fw := range map[string]mission.Firmware{"px4/flight_10ms": mission.PX4, "ardupilot/flight-10ms": mission.ArduPilot} {
		if r := replayOf(t, name, fw); r.Reboots != 0 || r.Position == nil || r.Total == 0 {
			t.Errorf("%s: %+v", name, r.State)
		}
	}
}
