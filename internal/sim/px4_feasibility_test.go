package sim

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestPX4HoldsOnAnInfeasibleUploadInFlight(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		must(t, a.SetMission(route(30)))
		a.SetArmed(true)
		c.after(20 * time.Second)
		for _, items := range [][]mission.Item{route(0), route(40)} {
			c.upload(items, 4)
			expect(t, "mode", last[*mavlink.Heartbeat](t, c.after(2*time.Second)).CustomMode, 50593792)
		}
	})
}

func TestPX4Feasibility(t *testing.T) {
	takeoff, waypoint, land := route(50)[0], route(50)[2], route(50)[3]
	zone := func(c mission.Command, steps int, radius float32) []mission.Item {
		it := north(c, steps, 0)
		it.Params[0] = radius
		return []mission.Item{it}
	}
	type items = []mission.Item
	for name, c := range map[string]struct {
		version        Version
		mission, fence items
		param          string
		event          string
		valid          bool
	}{
		"no takeoff or landing":   {mission: items{waypoint}, valid: true},
		"takeoff second":          {mission: items{waypoint, takeoff}, event: eventTakeoffNotFirst},
		"takeoff to home's level": {mission: route(0), event: eventTakeoffTooLow},
		"landing first":           {mission: items{land}, event: eventStartsWithLand},
		"landing required":        {mission: items{takeoff}, param: "MIS_TKO_LAND_REQ", event: eventEndsMissing},
		"VTOL item":               {mission: items{north(mission.CmdVTOLTakeoff, 0, 50)}, event: eventVTOLItems},
		"above the ceiling":       {mission: route(50), param: "GF_MAX_VER_DIST", event: eventFenceViolation},
		"outside an inclusion":    {mission: route(50), fence: zone(mission.CmdFenceKeepInCircle, 0, 150), event: eventFenceViolation},
		"inside an exclusion":     {mission: route(50), fence: zone(mission.CmdFenceKeepOutCircle, 1, 20), event: eventFenceViolation},
		"leg across an exclusion": {mission: items{takeoff, waypoint}, fence: zone(mission.CmdFenceKeepOutCircle, 1, 20), valid: true},
		"fence without home":      {mission: route(50), fence: zone(mission.CmdFenceKeepInCircle, 5, 20), event: eventFenceWithoutHome, valid: true},
		"far first waypoint":      {mission: items{north(mission.CmdWaypoint, 110, 50)}, event: eventFirstFar, valid: true},
		"1 km away on 1.15":       {version: PX4v115, mission: items{north(mission.CmdWaypoint, 9, 50)}, event: eventFirstTooFar},
	} {
		run(t, Config{Version: c.version}, func(t *testing.T, a *Autopilot, companion *client) {
			if c.param != "" {
				a.SetParam(c.param, 3)
			}
			must(t, a.SetFence(c.fence))
			expect(t, name, last[*mavlink.MissionAck](t, companion.upload(c.mission, len(c.mission))).Type, mavlink.MissionAccepted)
			events := all[*mavlink.Event](companion.after(time.Second))
			expect(t, name+": events", len(events), 1+int(flag(c.event != "")))
			expect(t, name+": event", c.event == "" || events[0].ID == eventID(c.event), true)
			sequence := events[0].Sequence
			expect(t, name+": replayed event", *last[*mavlink.Event](t, companion.ask(&mavlink.RequestEvent{FirstSequence: sequence, LastSequence: sequence})), *events[0])
			expect(t, name+": starts", companion.command(mavlink.CmdMissionStart, 0, 0) == mavlink.CommandAccepted, c.valid)
		})
	}
}
