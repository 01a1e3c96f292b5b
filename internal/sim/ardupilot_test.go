package sim

import (
	"math"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

var copter = Config{Firmware: mission.ArduPilot}

func withHome(items []mission.Item) []mission.Item {
	return append([]mission.Item{north(mission.CmdWaypoint, 9, 1)}, items...)
}

func heights(items []mission.Item) (z [4]float32) {
	for i, it := range items {
		z[i] = it.Z
	}
	return z
}

func TestArduPilotAbortedUploadLeavesAMix(t *testing.T) {
	run(t, copter, func(t *testing.T, a *Autopilot, c *client) {
		must(t, a.SetMission(route(50)))
		c.upload(withHome(route(70)[:3]), 2)
		expect(t, "stored", heights(a.Mission()), [4]float32{70, 50, 50})
		expect(t, "items", len(a.Mission()), 3)

		c.send(&mavlink.MissionAck{Type: mavlink.MissionCancelled})
		gcs := connect(t, a, groundStation)
		for _, m := range []mavlink.Message{count(2), &mavlink.MissionClearAll{}, &mavlink.MissionRequestList{}, &mavlink.MissionRequestInt{}} {
			expect(t, "while the upload is open", gcs.result(m), mavlink.MissionDenied)
		}
		last[*mavlink.MissionCount](t, gcs.ask(&mavlink.MissionRequestList{MissionType: mavlink.MissionTypeFence}))
		last[*mavlink.MissionItem](t, gcs.ask(&mavlink.MissionRequest{Seq: 1}))

		c.drain()
		replies := c.after(8 * time.Second)
		expect(t, "repeated requests", len(all[*mavlink.MissionRequest](replies)), 7)
		expect(t, "after 8 s", last[*mavlink.MissionAck](t, replies).Type, mavlink.MissionCancelled)
		expect(t, "uploads", a.Uploads(), 0)
	})
}

func TestArduPilotSlotZeroIsHome(t *testing.T) {
	run(t, copter, func(t *testing.T, a *Autopilot, c *client) {
		c.upload(withHome(route(50)), 5)
		expect(t, "slot 0", c.fetch(0).Position(), testHome.Position)
		moved := mission.Home{Position: mission.Position{Lat: 1, Lon: 2}, Altitude: 3}
		a.SetHome(moved)
		expect(t, "slot 0 after home moved", c.fetch(0).Position(), moved.Position)
		expect(t, "uploads", a.Uploads(), 1)
	})
}

func TestArduPilotShowsOnlyAChangedCount(t *testing.T) {
	run(t, copter, func(t *testing.T, a *Autopilot, c *client) {
		gcs := connect(t, a, groundStation)
		gcs.upload(withHome(route(50)), 5)
		total := last[*mavlink.ParamValue](t, c.drain())
		expect(t, total.ParamID, total.ParamValue, 5)

		c.send(&mavlink.MissionSetCurrent{TargetSystem: 1, TargetComponent: 1, Seq: 3})
		expect(t, "first item", c.fetch(1).Z, 50)
		gcs.upload(withHome(route(70)), 5)
		quiet := c.after(10 * time.Second)
		expect(t, "messages besides heartbeats", len(quiet)-len(all[*mavlink.Heartbeat](quiet)), 0)
		expect(t, "second item of the same download", c.fetch(2).Z, 70)
		expect(t, "active index", a.Current(), 2)
	})
}

func TestArduPilotRefusals(t *testing.T) {
	nan := float32(math.NaN())
	local := north(mission.CmdWaypoint, 1, 50)
	local.Frame = 1
	for name, c := range map[string]struct {
		item mission.Item
		want mavlink.MissionResult
	}{
		"NaN radius":        {do(mission.CmdWaypoint, 0, nan), mavlink.MissionInvalidParam2},
		"NaN altitude":      {north(mission.CmdWaypoint, 1, nan), mavlink.MissionInvalidParam7},
		"local frame":       {local, mavlink.MissionUnsupportedFrame},
		"camera mode":       {do(530, 0, 1), mavlink.MissionUnsupported},
		"trigger interval":  {do(214, 1, 0), mavlink.MissionUnsupported},
		"jump to home":      {do(mission.CmdJump, 0, 1), mavlink.MissionError},
		"jump past the end": {do(mission.CmdJump, 5, 1), mavlink.MissionError},
		"jump to the end":   {do(mission.CmdJump, 4, 1), mavlink.MissionAccepted},
	} {
		_, got := ardupilotAccept(mavlink.MissionTypeMission, c.item, 5)
		expect(t, name, got, c.want)
	}
}

func TestArduPilotAltitudesDriftButWholeMetresDoNot(t *testing.T) {
	trip := func(z float32) float32 {
		it, _ := ardupilotAccept(mavlink.MissionTypeMission, north(mission.CmdWaypoint, 0, z), 2)
		return it.Z
	}
	var drifts int
	for cm := range 20000 {
		z := float32(cm) / 100
		if cm%100 == 0 {
			expect(t, "whole metres", trip(z), z)
		}
		drifts += int(flag(trip(trip(z)) < trip(z)))
	}
	expect(t, "some second trip loses a centimetre", drifts > 0, true)
}
