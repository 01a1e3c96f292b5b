package sim

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func (c *client) nextCurrent() *mavlink.MissionCurrent {
	c.t.Helper()
	return last[*mavlink.MissionCurrent](c.t, c.after(time.Second))
}

func TestPX4IDsMatchRealOnes(t *testing.T) {
	// PX4 1.18 gave this mission the id 2125038896.
	items := []mission.Item{{Command: mission.CmdTakeoff, X: 473977420, Z: 90}, {Command: mission.CmdWaypoint, X: 473995496, Z: 90}, {Command: mission.CmdLand, X: 473977420}}
	var id uint32
	for _, it := range items {
		it.Frame, it.Y, it.AutoContinue, it.Params[3] = mission.FrameRelativeInt, 85455940, true, float32(math.NaN())
		id = px4Checksum(id, it)
	}
	expect(t, "mission id", id, 2125038896)
	for name, want := range map[string]uint32{
		eventTakeoffNotFirst: 33440290, eventTakeoffTooLow: 28985965, eventStartsWithLand: 22901736, eventEndsMissing: 29001630,
		eventVTOLItems: 28298937, eventFenceViolation: 19608877, eventFirstFar: 22091529, eventFenceWithoutHome: 27750677,
		eventSyncTimeout: 31217896, eventInvalidItem: 33469040, eventUnsupported: 25552931, eventNoOffboard: 28241790,
	} {
		expect(t, name, eventID(name), want)
	}
}

func TestPX4AcceptsFalselyAfterATimeout(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		must(t, a.SetMission(route(50)))
		c.upload(route(70), 2)
		silence := c.after(6 * time.Second)
		expect(t, "repeats", len(all[*mavlink.MissionRequestInt](silence)), 19)
		expect(t, "ACKs", len(all[*mavlink.MissionAck](silence)), 0)
		expect(t, "last item again", c.result(item(route(70), 1)), mavlink.MissionAccepted)
		expect(t, "next item", c.result(item(route(70), 2)), mavlink.MissionError)
		expect(t, "stored", heights(a.Mission()), [4]float32{50, 50, 50})
	})
}

func TestPX4NeedsTheClosingAck(t *testing.T) {
	run(t, Config{}, func(t *testing.T, _ *Autopilot, c *client) {
		c.ask(&mavlink.MissionRequestList{})
		expect(t, "with a download open", c.result(count(0)), mavlink.MissionError)
		c.after(px4Timeout)
		expect(t, "after its timeout", c.result(count(0)), mavlink.MissionAccepted)
		c.ask(&mavlink.MissionRequestList{})
		c.send(&mavlink.MissionAck{})
		expect(t, "after the ACK", c.result(count(0)), mavlink.MissionAccepted)
		expect(t, "too many", c.result(count(10001)), mavlink.MissionNoSpace)
	})
}

func TestPX4WithTwoClients(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		gcs := connect(t, a, groundStation)
		must(t, a.SetMission(route(50)))
		c.upload(route(60), 1)
		expect(t, "another's upload", gcs.result(count(4)), mavlink.MissionError)
		expect(t, "replies to a download on the same link", len(c.ask(&mavlink.MissionRequestList{TargetSystem: 1, TargetComponent: 1})), 0)
		c.ask(&mavlink.MissionAck{Type: mavlink.MissionError})
		expect(t, "after an ACK with ERROR", gcs.result(count(4)), mavlink.MissionError)
		c.ask(&mavlink.MissionAck{Type: mavlink.MissionCancelled})

		c.ask(&mavlink.MissionRequestList{})
		expect(t, "first item", c.fetch(0).Z, 50)
		gcs.upload(route(70), 4)
		expect(t, "second item of the same download", c.fetch(1).Z, 70)
		expect(t, "skipping ahead", c.result(&mavlink.MissionRequestInt{Seq: 3}), mavlink.MissionError)
	})
}

func TestPX4StateIsStaleAndHasABlindSpot(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		expect(t, "total of no mission", c.nextCurrent().Total, mavlink.NoMissionTotal)
		id := last[*mavlink.MissionAck](t, c.upload(route(50), 4)).OpaqueID
		first := c.nextCurrent()
		expect(t, "id", first.MissionID, id)
		expect(t, "first state", first.MissionState, mavlink.MissionStateNone)
		expect(t, "second state", c.nextCurrent().MissionState, mavlink.MissionStateNotStarted)

		a.SetCurrent(2)
		c.upload(route(50), 3)
		again := item(route(50), 3)
		again.Current = 1
		expect(t, "identical upload", c.result(again), mavlink.MissionAccepted)
		expect(t, "its events", len(all[*mavlink.Event](c.after(time.Second))), 0)
		expect(t, "its active index", a.Current(), 2)

		for _, items := range [][]mission.Item{route(0), route(60)[:2]} {
			c.upload(items, len(items))
			c.nextCurrent()
			expect(t, "state of a rejected mission, and of the valid one after it", c.nextCurrent().MissionState, mavlink.MissionStateNone)
		}
		expect(t, "clamped index", a.Current(), 1)
	})
}

func TestPX4RefusalsByVersion(t *testing.T) {
	passBy, terrain, globalReturn := route(50)[1], route(50)[1], mission.Item{Frame: mission.FrameRelative, Command: mission.CmdReturnToLaunch}
	passBy.Params[2], terrain.Frame = 5, mission.FrameTerrain
	for name, c := range map[string]struct {
		item       mission.Item
		v117, v118 mavlink.MissionResult
	}{
		"unused parameter":      {passBy, mavlink.MissionAccepted, mavlink.MissionInvalidParam3},
		"terrain frame":         {terrain, mavlink.MissionUnsupportedFrame, mavlink.MissionUnsupportedFrame},
		"RTL in a global frame": {globalReturn, mavlink.MissionUnsupported, mavlink.MissionInvalidParam5},
		"spline":                {north(mission.CmdSplineWaypoint, 1, 50), mavlink.MissionUnsupported, mavlink.MissionUnsupported},
		"jump tag":              {do(mission.CmdJumpTag, 1, 0), mavlink.MissionUnsupported, mavlink.MissionUnsupported},
	} {
		for version, want := range map[Version]mavlink.MissionResult{PX4v117: c.v117, PX4v118: c.v118} {
			run(t, Config{Version: version}, func(t *testing.T, a *Autopilot, companion *client) {
				must(t, a.SetMission(route(50)))
				old := a.Mission()
				expect(t, name, last[*mavlink.MissionAck](t, companion.upload([]mission.Item{c.item}, 1)).Type, want)
				expect(t, name+": the old mission stays", slices.Equal(a.Mission(), old), want != mavlink.MissionAccepted)
			})
		}
	}
}

func TestOlderPX4SaysLess(t *testing.T) {
	for version, hasID := range map[Version]bool{PX4v114: false, PX4v116: true} {
		run(t, Config{Version: version}, func(t *testing.T, _ *Autopilot, c *client) {
			expect(t, "id in the ACK", last[*mavlink.MissionAck](t, c.upload(route(50), 4)).OpaqueID != 0, hasID)
			c.nextCurrent()
			current := c.nextCurrent()
			expect(t, "id in MISSION_CURRENT", current.MissionID != 0, hasID)
			expect(t, "state", current.MissionState, mavlink.MissionStateUnknown)
		})
	}
}

func TestPX4WithoutIDsAnnouncesAChangeOnOtherLinks(t *testing.T) {
	run(t, Config{Version: PX4v114}, func(t *testing.T, a *Autopilot, c *client) {
		expect(t, "counts for our own upload", len(all[*mavlink.MissionCount](c.upload(route(50), 4))), 0)
		must(t, a.SetMission(route(70)))
		expect(t, "count", *last[*mavlink.MissionCount](t, c.drain()), mavlink.MissionCount{Count: 4, TargetSystem: 1, TargetComponent: 191})
	})
}
