package planning_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

func TestTheWayToTheActiveItemIsCheckedAndMended(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(500, 1500), w.waypoint(2000, 2000), w.waypoint(3500, 1500), w.waypoint(4000, 0))
	s, c := newService(t, w.settings), planning.Conditions{Home: m.Home, Start: &mission.Start{Position: w.at(0, 0), Item: 4}}
	if !w.check(t, m).Feasible || must(t)(s.Check(t.Context(), m, c)).Feasible {
		t.Fatal("want the mission covered from its first item, and not from its last")
	}
	r := must(t)(s.Reroute(t.Context(), m, c))
	if !r.Feasible || r.Active != 4 || r.Inserted[0] != 4 || !r.Mission.Items[4+len(r.Inserted)].Equal(m.Items[4]) {
		t.Fatalf("item %d is active, with %v inserted: %s", r.Active, r.Inserted, r.Reason)
	}
	flown := *r.Mission
	if flown.Items = flown.Items[r.Active:]; w.longestGap(t, &flown, 5) > 0 {
		t.Error("the way from the vehicle is not covered")
	}
}

func TestADetourFurtherOnKeepsTheActiveItem(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(100, 0), w.waypoint(200, 0), w.waypoint(4000, 0))
	r := must(t)(newService(t, w.settings).Reroute(t.Context(), m, planning.Conditions{Start: &mission.Start{Position: w.at(0, 0), Item: 2}}))
	if !r.Feasible || r.Active != 2 || r.Inserted[0] != 3 {
		t.Errorf("item %d is active, with %v inserted", r.Active, r.Inserted)
	}
}

func TestAVehicleFarFromHome(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(100, 0), command(mission.CmdReturnToLaunch))
	s, c := newService(t, w.settings), planning.Conditions{Home: m.Home, Start: &mission.Start{Position: w.at(4000, 0)}}
	r := must(t)(s.Reroute(t.Context(), m, c))
	if r.Feasible || !strings.Contains(r.Reason, "from the vehicle to item 1 (takeoff)") || !strings.Contains(r.Reason, "before a takeoff") {
		t.Errorf("PX4 flies to its takeoff, and the reason is %q", r.Reason)
	}
	c.Firmware = mission.ArduPilot
	r = must(t)(s.Reroute(t.Context(), m, c))
	if !r.Feasible || r.Path[len(r.Path)-1] != w.at(4000, 0) || !hasCode(r, "home-may-stay") {
		t.Errorf("ArduCopter comes back to where it is armed, but flies %v with %v", r.Path, r.Findings)
	}
}

func hasCode(r *planning.Result, code finding.Code) bool {
	return slices.ContainsFunc(r.Findings, func(f finding.Finding) bool { return f.Code == code })
}
