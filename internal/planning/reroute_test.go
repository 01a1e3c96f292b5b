package planning_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

func sameItems(a, b *mission.Mission) bool {
	return slices.EqualFunc(a.Items, b.Items, mission.Item.Equal)
}

func TestReroutingKeepsThePilotsItemsAndSettlesAtOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	rerouted := 0
	for i := range 30 {
		xy := append(randomTowers(rng, 40, 8000, 8000), 0, 0)
		w := newWorld(t, zurich, xy...)
		w.settings.Margin = float64(i % 2 * 15)
		var items []mission.Item
		for range 4 {
			k := 2 * rng.IntN(40)
			items = append(items, w.waypoint(xy[k]+300, xy[k+1]-300))
		}
		m := w.mission(append(items, command(mission.CmdJump, 3, 2), command(mission.CmdReturnToLaunch))...)
		m.Fence.KeepOut = []mission.Zone{w.box(3900, -300, 4100, 300), {Center: w.at(2000, 1500), Radius: 200}}
		r := w.reroute(t, m)
		if !r.Feasible {
			continue
		}
		rerouted += min(1, len(r.Inserted))
		if !sameItems(r.Mission.Without(r.Inserted), m) || w.longestGap(t, r.Mission, 10) > 0 {
			t.Errorf("field %d: items were changed, or a leg leaves coverage", i)
		}
		if again := w.reroute(t, r.Mission); !again.Feasible || len(again.Inserted) > 0 || !sameItems(again.Mission, r.Mission) {
			t.Errorf("field %d: rerouting again added %d items: %s", i, len(again.Inserted), again.Reason)
		}
	}
	if rerouted < 10 {
		t.Errorf("only %d missions were rerouted", rerouted)
	}
}

func TestALegFromAnEarlierDetoursBendCanBeRerouted(t *testing.T) {
	w := archWorld(t)
	first := w.reroute(t, w.mission(w.waypoint(4000, 0)))
	for _, i := range first.Inserted {
		if r := w.reroute(t, w.mission(first.Mission.Items[i], w.waypoint(4000, 0))); !r.Feasible {
			t.Errorf("by way of item %d: %s", i, r.Reason)
		}
	}
}

func TestLegsThatCannotBeMadeGoodAreNamed(t *testing.T) {
	w := archWorld(t)
	w.settings.Margin = 0
	changed := func(item mission.Item, c mission.Command, params ...float32) mission.Item {
		item.Command = c
		copy(item.Params[:], params)
		return item
	}
	far := w.mission(w.waypoint(100, 0))
	far.Home.Lat -= 5
	for name, c := range map[string]struct {
		mission *mission.Mission
		want    []string
	}{
		"waypoint": {w.mission(w.waypoint(0, -1300), w.waypoint(0, 0)), []string{"item 2 (waypoint) is 300 m outside coverage", "--radius 1300"}},
		"camera":   {w.mission(command(206, 25), w.waypoint(4000, 0)), []string{"may not be bent", "camera"}},
		"spline":   {w.mission(changed(w.waypoint(100, 0), 82)), []string{"cannot be vouched for"}},
		"loiter":   {w.mission(changed(w.waypoint(0, -900), 18, 2, 0, 200)), []string{"circle at item 2", "--radius 1100"}},
		"far home": {far, []string{"the limit is 300"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := w.reroute(t, c.mission)
			if wantText(t, r.Reason, c.want...); r.Feasible || r.Mission != nil || r.Brief == "" || w.check(t, c.mission).Feasible {
				t.Errorf("feasible: %v, brief %q", r.Feasible, r.Brief)
			}
		})
	}
}

func TestAnUncoveredWaypointIsReachedWithinTheOutage(t *testing.T) {
	w := archWorld(t)
	w.settings.MaxOutage = 30
	m := w.mission(w.waypoint(2000, 900), w.waypoint(4000, 0))
	r := w.reroute(t, m)
	if !r.Feasible || len(r.Inserted) == 0 || w.longestGap(t, r.Mission, 1) > 301 {
		t.Fatalf("%d inserted: %s", len(r.Inserted), r.Reason)
	}
	w.settings.MaxOutage = 15
	r = w.reroute(t, m)
	if r.Feasible || r.Advice.Outage == nil || math.Abs(*r.Advice.Outage-23) > 0.5 {
		t.Errorf("115 m out and back at 10 m/s: %s", r.Reason)
	}
}

func TestTheVehiclesHomeAndFenceCountButAreNotWrittenIntoTheMission(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(-300, 0), command(mission.CmdReturnToLaunch))
	c := planning.Conditions{Firmware: mission.ArduPilot, Home: &mission.Home{Position: w.at(4000, 0)}, Fence: mission.Fence{KeepOut: []mission.Zone{w.box(-200, -50, -100, 50)}}}
	r := must(t)(newService(t, w.settings).Reroute(t.Context(), m, c))
	if !r.Feasible || r.Flight.Length < 10_000 || *r.Mission.Home != *m.Home || len(r.Mission.Fence.KeepOut) > 0 || len(r.Fence.KeepOut) != 1 {
		t.Errorf("%.0f m: %s", r.Flight.Length, r.Reason)
	}
	if !r.Covers(w.at(-995, 0), 90) || r.Covers(w.at(-1005, 0), 90) {
		t.Error("in flight, coverage must reach the rim and no further")
	}
}

func TestALegThatMayBeFlownAtTheVehiclesOwnSpeedIsTimedAtIt(t *testing.T) {
	w := newWorld(t, zurich, 0, 0, 2300, 0)
	w.settings.Margin, w.settings.MaxOutage = 0, 15
	fast := command(mission.CmdChangeSpeed, 1, 30, -1)
	for name, items := range map[string][]mission.Item{
		"a return":                {fast, w.waypoint(2300, 0), command(mission.CmdReturnToLaunch)},
		"a loop, on its first go": {w.waypoint(10, 0), w.waypoint(2300, 0), fast, command(mission.CmdJump, 2, 1)},
	} {
		if r := w.check(t, w.mission(items...)); r.Feasible || math.Abs(r.Flight.LongestOutage-30) > 0.01 {
			t.Errorf("%s: covered %v, outage %.2f s, want 300 m at 10 m/s", name, r.Feasible, r.Flight.LongestOutage)
		}
	}
	w = archWorld(t)
	w.settings.MaxOutage = 15
	if r := w.reroute(t, w.mission(fast, w.waypoint(4000, 0), command(mission.CmdReturnToLaunch))); !r.Feasible || r.Flight.LongestOutage == 0 {
		t.Errorf("a fast mission's return: outage %.2f s: %s", r.Flight.LongestOutage, r.Reason)
	}
}
