package planner_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func TestRegionLeastOutageIsTheNarrowestGap(t *testing.T) {
	raster := drawnRaster(
		"...########",
		"...########",
		"...########",
		"###########",
		"######.....",
		"######.....",
		"######.....")
	from, to := planner.Point{X: 5, Y: 25}, planner.Point{X: 105, Y: 45}
	for _, raster.Margin = range []float64{0, 2, 4.5} {
		region, want := mustRegion(t, raster, planner.Fences{}), math.Hypot(30+2*raster.Margin, 10+2*raster.Margin)
		if got, _, err := region.LeastOutage(t.Context(), from, to, 3); err != nil || math.Abs(got-want) > 0.05 {
			t.Errorf("margin %v: least outage %v, error %v, want %v", raster.Margin, got, err, want)
		}
		_, err := region.ShortestWithOutage(t.Context(), planner.OutageRequest{From: from, To: to, Outage: planner.Outage{Distance: want - 0.1}})
		if causeIn(err) != planner.Disconnected {
			t.Errorf("margin %v: with too little, error %v", raster.Margin, err)
		}
	}
}

func TestRegionOutageCountsRecoveryAndTheLegsAround(t *testing.T) {
	region := mustRegion(t, drawnRaster("..#.#..##"), planner.Fences{})
	for _, c := range []struct {
		fromX, toX, distance, recovery, before, after float64
		want                                          planner.Cause
	}{
		{5, 65, 11, 9, 0, 0, 0},
		{5, 65, 11, 40, 0, 0, planner.Disconnected},
		{5, 65, 31, 40, 0, 0, 0},
		{85, 65, 16, 0, 0, 0, 0},
		{85, 65, 14, 0, 0, 0, planner.StartUncovered},
		{85, 65, 16, 0, 2, 0, planner.StartUncovered},
		{65, 85, 16, 0, 0, 2, planner.GoalUncovered},
	} {
		route, err := region.ShortestWithOutage(t.Context(), planner.OutageRequest{
			From: planner.Point{X: c.fromX, Y: 5}, To: planner.Point{X: c.toX, Y: 5},
			Outage: planner.Outage{Distance: c.distance, Recovery: c.recovery}, Before: c.before, After: c.after,
		})
		if causeIn(err) != c.want || route.Optimal != (c.want == 0) {
			t.Errorf("%+v: route %+v, error %v", c, route, err)
		}
	}
}

func TestRegionOutageRoutesAreValidAndNoLonger(t *testing.T) {
	crossed := 0
	for seed := range 120 * *rounds {
		rng := rand.New(rand.NewPCG(seed, 16))
		o := randomRaster(rng, 16)
		o.Margin = o.CellSize * []float64{0, 0.1, 0.3, 0.6}[rng.IntN(4)]
		var f planner.Fences
		if seed%3 == 0 {
			f.KeepOut.Circles = []planner.Disk{{Center: o.randomPoint(rng), Radius: 1.5 * o.CellSize}}
		}
		region := mustRegion(t, o.Raster, f)
		req := planner.OutageRequest{From: o.randomPoint(rng), To: o.randomPoint(rng), Outage: planner.Outage{Recovery: o.CellSize * float64(rng.IntN(3)) / 2}}
		least, witness, err := region.LeastOutage(t.Context(), req.From, req.To, req.Outage.Recovery)
		if err != nil {
			t.Fatal(err)
		} else if math.IsInf(least, 1) {
			continue
		}
		if longest := req.Outage.Longest(region.Uncovered(witness)); longest > least+1e-5 || f.Check(witness) != nil {
			t.Fatalf("seed %d: %v has an outage of %v, not %v", seed, witness, longest, least)
		}
		covered, noRoute := region.Shortest(t.Context(), req.From, req.To)
		for _, req.Outage.Distance = range []float64{least, least + o.CellSize*rng.Float64(), 2*least + o.CellSize} {
			route, err := region.ShortestWithOutage(t.Context(), req)
			if err != nil || f.Check(route.Path) != nil || noRoute == nil && route.Length > covered.Length || route.LowerBound > route.Length {
				t.Fatalf("seed %d, %+v, least %v: route %+v, error %v", seed, req, least, route, err)
			}
			gaps := region.Uncovered(route.Path)
			longest := req.Outage.Longest(gaps)
			// A touch of coverage, which ends an outage if there is no recovery, is too short to sample.
			if step := o.CellSize / 200; req.Outage.Recovery > 0 {
				longest = max(longest, o.longestOutage(route.Path, req.Outage.Recovery-step, step))
			}
			if longest > req.Outage.Distance+2*planner.Tolerance {
				t.Fatalf("seed %d, %+v: %v has an outage of %v", seed, req, route.Path, longest)
			}
			if len(gaps) > 0 {
				crossed++
			}
		}
	}
	if crossed < 100 {
		t.Errorf("only %d routes had a gap", crossed)
	}
}
