package planning_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/route"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

var jakartaFrom, jakartaTo = geo.Position{Lat: -6.175, Lon: 106.827}, geo.Position{Lat: -6.30, Lon: 106.65}

func jakartaSettings(tb testing.TB) settings.Planning {
	p := settings.Defaults().Planning
	p.Towers = sharedtest.Path(tb, "real/towers/opencellid-indonesia-510-headerless.csv")
	p.TowerRules.Operator, p.TowerRules.Radios, p.Radius, p.Margin = "510-10", []string{"LTE"}, new(1000.0), 0
	return p
}

func TestJakarta(t *testing.T) {
	r := must(t)(newService(t, jakartaSettings(t)).Route(t.Context(), jakartaFrom, jakartaTo, planning.Conditions{}))
	if !r.Feasible || math.Abs(r.Flight.Length/27485-1) > 0.0005 || math.Abs(r.Original.Length-23974) > 1 || r.Original.Uncovered == 0 {
		t.Errorf("%.1f m against %.1f m straight: %s", r.Flight.Length, r.Original.Length, r.Reason)
	}
}

func TestRoutesAreShortestAndCoveredAnywhereOnTheGlobe(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	feasible := 0
	for i := range 24 {
		origin := []geo.Position{zurich, {Lat: -17, Lon: 179.96}, {Lat: 78, Lon: 15}, {Lat: 89.97, Lon: 0}}[i%4]
		xy := append(randomTowers(rng, 70, 10_000, 12_000), 0, 0, 10_000, 0)
		w := newWorld(t, origin, xy...)
		w.settings.Margin = float64(i % 3 * 10)
		w.settings.Waypoints = []string{route.WaypointsHandovers, route.WaypointsTurns}[i/12]
		r := w.route(t, w.at(0, 0), w.at(10_000, 0), planning.Conditions{})

		var disks []planner.Disk
		for _, tower := range w.towers {
			disks = append(disks, planner.Disk{Center: w.plane.Point(tower), Radius: 1000 - w.settings.Margin})
		}
		m, _ := planner.NewMap(disks, planner.Fences{})
		want, err := m.Shortest(t.Context(), planner.Point{}, planner.Point{X: 10_000})
		if r.Feasible != (err == nil) || math.Abs(r.Flight.Length-want.Length) > 2 {
			t.Fatalf("field %d: %.2f m, want %.2f: %s", i, r.Flight.Length, want.Length, r.Reason)
		}
		if !r.Feasible {
			continue
		}
		feasible++
		if gap := w.longestGap(t, r.Mission, 10); gap > 0 || !w.check(t, r.Mission).Feasible {
			t.Errorf("field %d: the mission leaves coverage for %.1f m", i, gap)
		}
	}
	if feasible < 8 {
		t.Errorf("only %d fields had a route", feasible)
	}
}

func TestALongRouteHoldsItsCoverageAndALongerOneIsRefused(t *testing.T) {
	var xy []float64
	for i := range 11 {
		xy = append(xy, -145_000+29_000*float64(i), 15_000*float64(i%2)+30_000)
	}
	w := newWorld(t, geo.Position{Lat: 69, Lon: 179}, xy...)
	w.settings.Radius, w.settings.Margin, w.settings.Waypoints = new(16_400.0), 0, route.WaypointsTurns
	r := w.route(t, w.towers[0], w.towers[10], planning.Conditions{})
	if !r.Feasible || len(r.Path) < 4 || w.longestGap(t, r.Mission, 50) > 0 {
		t.Errorf("%d points: %s", len(r.Path), r.Reason)
	}
	_, err := r.Service().Route(t.Context(), w.at(-151_000, 0), w.at(151_000, 0), planning.Conditions{})
	if _, ok := errors.AsType[planning.InputError](err); !ok || !strings.Contains(err.Error(), "300 km") {
		t.Errorf("got %v", err)
	}
}

func TestADetourFarBeyondTheFirstRegionIsFound(t *testing.T) {
	var xy []float64
	for y := 0.0; y <= 30_000; y += 1500 {
		xy = append(xy, 0, y, 3000, y)
	}
	w := newWorld(t, zurich, append(xy, 1500, 30_000)...)
	if r := w.route(t, w.at(0, 0), w.at(3000, 0), planning.Conditions{}); !r.Feasible || r.Flight.Length < 55_000 {
		t.Errorf("%.0f m: %s", r.Flight.Length, r.Reason)
	}
}

func TestWaypointsStandAtTheHandoversOrOnlyAtTheBends(t *testing.T) {
	w := newWorld(t, zurich, 0, 0, 1500, 0, 3000, 0)
	w.settings.Margin = 0
	r := w.route(t, w.at(0, 0), w.at(3000, 0), planning.Conditions{})
	for i, x := range []float64{1000, 2500} {
		at := func(item mission.Item) bool { return geo.Distance(item.Position(), w.at(x, 0)) < 0.1 && item.Z == 90 }
		if geo.Distance(r.Handovers[i], w.at(x, 0)) > 0.1 || r.Serving[i].Row != i || !slices.ContainsFunc(r.Mission.Items, at) {
			t.Errorf("handover %d is not at %v m", i, x)
		}
	}
	w.settings.Waypoints = route.WaypointsTurns
	if turns := w.route(t, w.at(0, 0), w.at(3000, 0), planning.Conditions{}); len(turns.Mission.Items) != len(r.Mission.Items)-2 {
		t.Errorf("%d items against %d", len(turns.Mission.Items), len(r.Mission.Items))
	}
}

func TestEveryMethodGoesThroughTheVerifier(t *testing.T) {
	w := archWorld(t)
	exact := w.route(t, w.at(0, 0), w.at(4000, 0), planning.Conditions{})
	fenced := planning.Conditions{Fence: mission.Fence{KeepOut: []mission.Zone{w.box(1900, 900, 2100, 1800)}}}
	if r := w.route(t, w.at(0, 0), w.at(4000, 0), fenced); !r.Feasible || r.Flight.Length < exact.Flight.Length+100 {
		t.Errorf("around the fence: %.0f m, %s", r.Flight.Length, r.Reason)
	}
	for _, w.settings.Method = range []string{route.MethodI, route.MethodII, route.MethodExhaustive} {
		r := w.route(t, w.at(0, 0), w.at(4000, 0), planning.Conditions{})
		if !r.Feasible || r.Flight.Length < exact.Flight.Length-0.05 || w.longestGap(t, r.Mission, 5) > 0 {
			t.Errorf("%s: %.2f m against %.2f: %s", r.Method, r.Flight.Length, exact.Flight.Length, r.Reason)
		}
		r = w.route(t, w.at(0, 0), w.at(4000, 0), fenced)
		if wantText(t, r.Reason, "verifier refused", `keep-out zone "box"`); r.Feasible || r.Mission != nil {
			t.Errorf("%s broke a fence", r.Method)
		}
	}
	w.settings.Method = route.MethodStraight
	wantText(t, w.route(t, w.at(0, 0), w.at(4000, 0), planning.Conditions{}).Reason, "straight line", "--radius")
}

func TestTheHighestTargetFollowsTheNarrowestGap(t *testing.T) {
	p := settings.Defaults().Planning
	p.Towers, p.SNR = writeFile(t, "t.csv", "x,y\n0,0\n1200,1600\n2400,0\n"), &settings.Target{Max: true}
	snr := func(r float64) float64 { return 80 - 10*math.Log10(r*r+77.5*77.5) }
	for _, p.Margin = range []float64{0, 50} {
		r := must(t)(newService(t, p).Route(t.Context(), geo.Position{}, geo.XY(2400, 0), planning.Conditions{}))
		c := r.Coverage
		if !r.Feasible || math.Abs(float64(c.Target)-snr(1000+p.Margin)) > 1e-5 || math.Abs(float64(*c.Highest)-snr(1000)) > 1e-7 ||
			math.Abs(float64(*c.HighestStraight)-snr(1200)) > 1e-7 || r.Flight.Weakest() < c.Target-1e-6 {
			t.Errorf("margin %v: %+v, weakest %v: %s", p.Margin, c, r.Flight.Weakest(), r.Reason)
		}
	}
}

func TestOwnRadiiHeightsAndPositionErrorCount(t *testing.T) {
	p := settings.Defaults().Planning
	p.Towers = writeFile(t, "t.csv", "x,y,radius,height\n0,0,300,\n1000,0,,90\n")
	p.SNR, p.PositionError = &settings.Target{Value: 20}, 100
	r := must(t)(newService(t, p).Route(t.Context(), geo.Position{}, geo.XY(1500, 0), planning.Conditions{}))
	if !r.Feasible || math.Abs(r.Serving[0].Radius-200) > 1e-6 || math.Abs(r.Serving[1].Radius-900) > 1e-6 {
		t.Errorf("%+v: %s", r.Serving, r.Reason)
	}
}

func TestOutagesAreMeasuredOnTheRoundedRoute(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 1))
	crossed := 0
	for i := range 12 {
		w := newWorld(t, zurich, append(randomTowers(rng, 30, 10_000, 8000), 0, 0, 10_000, 0)...)
		w.settings.Margin = float64(i % 2 * 15)
		without := w.route(t, w.at(0, 0), w.at(10_000, 0), planning.Conditions{})
		w.settings.MaxOutage = 40
		r := w.route(t, w.at(0, 0), w.at(10_000, 0), planning.Conditions{})
		if without.Feasible && (!r.Feasible || r.Flight.Length > without.Flight.Length+0.1) {
			t.Errorf("field %d: %.1f m with outages and %.1f without: %s", i, r.Flight.Length, without.Flight.Length, r.Reason)
		}
		if !r.Feasible || r.Flight.Uncovered == 0 {
			continue
		}
		crossed++
		if r.Flight.LongestOutage > 40 || r.LowerBound > r.Flight.Length+0.01 || !w.check(t, r.Mission).Feasible {
			t.Errorf("field %d: an outage of %v s, bound %.1f m, length %.1f m", i, r.Flight.LongestOutage, r.LowerBound, r.Flight.Length)
		}
		// A mere touch of coverage, which counts with no margin, slips between samples.
		if gap := w.longestGap(t, r.Mission, 2); w.settings.Margin > 0 && gap > 402 {
			t.Errorf("field %d: a gap of %.0f m", i, gap)
		}
	}
	if crossed < 4 {
		t.Errorf("only %d routes crossed a gap", crossed)
	}
}

func TestPlanningStopsWhenCancelled(t *testing.T) {
	w := archWorld(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := newService(t, w.settings).Route(ctx, w.at(0, 0), w.at(4000, 0), planning.Conditions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
