package planning

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

func TestTheReasonNamesWhatIsInTheWay(t *testing.T) {
	w := newWorld(t, zurich, 0, 0, 2300, 0)
	w.settings.Margin = 0
	wantText(t, w.route(t, w.at(-1250, 0), w.at(0, 0), Conditions{}).Reason, "the start is 250 m outside coverage", "--radius 1250")
	wantText(t, w.route(t, w.at(0, 0), w.at(0, 9000), Conditions{}).Reason, "the destination is 8000 m outside coverage")

	r := w.route(t, w.at(0, 0), w.at(2300, 0), Conditions{})
	wantText(t, r.Reason, "the narrowest is 300 m wide", "--radius 1150", "--max-outage 30")
	if gap := r.Advice.Gap; geo.Distance(gap[0], w.at(1000, 0)) > 0.1 || geo.Distance(gap[1], w.at(1300, 0)) > 0.1 {
		t.Errorf("the gap is at %v", gap)
	}

	wall := Conditions{Fence: mission.Fence{KeepOut: []mission.Zone{w.box(300, -1100, 400, 1100)}}}
	wantText(t, w.route(t, w.at(0, 0), w.at(800, 0), wall).Reason, "fences block every covered way")
	wantText(t, w.route(t, w.at(0, 0), w.at(350, 0), wall).Reason, `the destination is in keep-out zone "box"`)
	elsewhere := Conditions{Fence: mission.Fence{KeepIn: [][]mission.Zone{{w.box(90_000, 0, 91_000, 1000)}}}}
	wantText(t, w.route(t, w.at(0, 0), w.at(350, 0), elsewhere).Reason, "the start is outside the keep-in area")
}

func TestWhatIsAdvisedWorksAndLittleLessDoesNot(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	refused := 0
	for i := range 20 {
		w := newWorld(t, zurich, append(randomTowers(rng, 25, 12_000, 12_000), 0, 0, 12_000, 0)...)
		w.settings.Margin = float64(i % 3 * 15)
		if i%2 == 1 {
			w.settings.Radius, w.settings.SNR = nil, &settings.Target{Value: 20}
		}
		var c Conditions
		if i%4 > 1 {
			c.Fence.KeepOut = []mission.Zone{w.box(5000, -2000, 7000, 2000)}
		}
		asked := w.settings
		r := w.route(t, w.at(0, 0), w.at(12_000, 0), c)
		if r.Feasible {
			continue
		}
		refused++
		for _, short := range []float64{0, 0.03} {
			w.settings = asked
			if asked.SNR != nil {
				w.settings.SNR = &settings.Target{Value: *r.Advice.Target + short}
			} else {
				w.settings.Radius = new(*r.Advice.Radius - short)
			}
			if got := w.route(t, w.at(0, 0), w.at(12_000, 0), c); got.Feasible != (short == 0) {
				t.Errorf("field %d, %v short of the advice in %q: feasible is %v", i, short, r.Reason, got.Feasible)
			}
			w.settings = asked
			w.settings.MaxOutage = *r.Advice.Outage * (1 - short)
			if got := w.route(t, w.at(0, 0), w.at(12_000, 0), c); got.Feasible != (short == 0) {
				t.Errorf("field %d, %v short of the outage in %q: feasible is %v", i, short, r.Reason, got.Feasible)
			}
		}
	}
	if refused < 15 {
		t.Errorf("only %d fields had no route", refused)
	}
}

func TestTheNarrowestGapMayLieFarAway(t *testing.T) {
	var xy []float64
	for y := 0.0; y <= 45_000; y += 1500 {
		xy = append(xy, 0, y, 4100, y)
	}
	w := newWorld(t, zurich, append(xy, 2100, 45_000)...)
	w.settings.Margin = 0
	a := w.route(t, w.at(0, 0), w.at(4100, 0), Conditions{}).Advice
	if math.Abs(*a.Radius-1050) > 0.1 || math.Abs(*a.Outage-10) > 0.05 || geo.Distance(a.Gap[0], w.at(1000, 45_000)) > 1 {
		t.Errorf("radius %v, outage %v, gap %v", *a.Radius, *a.Outage, a.Gap)
	}
}

func TestAFaultOfOnePlaceIsSaidOnce(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(500, 0), command(mission.CmdReturnToLaunch))
	for y, want := range map[float64]string{
		10: "is in keep-out zone 1 (circle)",
		25: "is nearer than the 15 m margin to the edge of keep-out zone 1 (circle)",
	} {
		m.Fence.KeepOut = []mission.Zone{{Name: "keep-out zone 1 (circle)", Center: w.at(0, y), Radius: 20}}
		if got := w.reroute(t, m).Reason; got != "home, with item 1 (takeoff) and item 3 (return to launch) at the same place, "+want {
			t.Errorf("got %q", got)
		}
	}
}

func TestAnUncoveredWaypointDoesNotHideTheOutageThatIsTooLong(t *testing.T) {
	w := newWorld(t, zurich, 0, 0, 2300, 0)
	w.settings.Margin, w.settings.MaxOutage = 0, 20
	wantText(t, w.check(t, w.mission(w.waypoint(3310, 0), w.waypoint(3000, 0))).Reason, "in an outage of 30.0 s")
}

func TestPassingForWantOfAnythingToCheckIsWarnedOf(t *testing.T) {
	w := archWorld(t)
	wantText(t, strings.Join(w.check(t, &mission.Mission{}).Warnings, "\n"), "no item that flies")
	w.settings.MaxOutage = 20
	wantText(t, strings.Join(w.route(t, w.at(0, -9000), w.at(50, -9000), Conditions{}).Warnings, "\n"), "the whole flight is outside coverage")
}

func TestFencesThatBlockWhateverTheCoverageGetNoAdvice(t *testing.T) {
	w := archWorld(t)
	ring := w.box(3500, -500, 4500, 500)
	ring.Holes = [][]geo.Position{w.box(3600, -400, 4400, 400).Outer}
	for name, fence := range map[string]mission.Fence{
		"a long wall":       {KeepOut: []mission.Zone{w.box(2000, -400_000, 2100, 400_000)}},
		"a ring":            {KeepOut: []mission.Zone{ring}},
		"two keep-in areas": {KeepIn: [][]mission.Zone{{w.box(-500, -500, 500, 500), w.box(3500, -500, 4500, 500)}}},
	} {
		for _, w.settings.MaxOutage = range []float64{0, 10} {
			if r := w.route(t, w.at(0, 0), w.at(4000, 0), Conditions{Fence: fence}); !strings.HasSuffix(r.Reason, walledOff) {
				t.Errorf("%s, outage %v: %s", name, w.settings.MaxOutage, r.Reason)
			}
		}
	}
}
