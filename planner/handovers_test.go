package planner_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func TestPlaceHandoversThroughThinOverlaps(t *testing.T) {
	for _, overlap := range []float64{100, 1, 1e-3, 1e-6, 1e-9, 1e-12, 0, -9e-7} {
		// The path bends at the top of the overlap.
		apart := 2000 - overlap
		top := xy(apart/2, math.Sqrt(max(0, (1000-apart/2)*(1000+apart/2))))
		from, to := xy(0, 900), xy(apart, 700)
		path, gap, err := planner.PlaceHandovers(t.Context(), circlesOf(0, 0, 1000, apart, 0, 1000), from, to)
		excess := planner.Length(path) - from.Dist(top) - top.Dist(to)
		if err != nil || gap > 1e-3 || excess < -1e-7 || excess > gap+1e-7 {
			t.Errorf("overlap %v: %v m too long, gap %v, %v", overlap, excess, gap, err)
		}
	}
}

// awkwardSequence mixes wide, thin, tangent, nested, equal and pointlike disks.
func awkwardSequence(rng *rand.Rand, n int) []planner.Disk {
	scale := math.Pow(10, 5*rng.Float64())
	disks := []planner.Disk{{Center: xy(1e5*rng.Float64(), 0), Radius: scale}}
	for len(disks) < n {
		last := disks[len(disks)-1]
		radius := []float64{scale, scale, scale * rng.Float64(), scale * 1e-4, 0}[rng.IntN(5)]
		thin, outer, inner := math.Pow(10, -12*rng.Float64()), last.Radius+radius, math.Abs(last.Radius-radius)
		dist := []float64{outer * rng.Float64(), outer * (1 - thin), outer, outer + 9e-7, inner, inner + (outer-inner)*thin, 0}[rng.IntN(7)]
		angle := []float64{0, math.Pi / 2, 7 * rng.Float64()}[rng.IntN(3)]
		disks = append(disks, planner.Disk{Center: onRim(planner.Disk{Center: last.Center, Radius: dist}, angle), Radius: radius})
	}
	return disks
}

func TestPlaceHandoversProvesAnySequence(t *testing.T) {
	for seed := range 300 * *rounds {
		rng := rand.New(rand.NewPCG(seed, 4))
		n := 1 + rng.IntN(12)
		if seed%300 == 0 {
			n = 500
		}
		disks := awkwardSequence(rng, n)
		from, to := onRim(disks[0], rng.Float64()), onRim(disks[n-1], 7*rng.Float64())
		path, gap, err := planner.PlaceHandovers(t.Context(), disks, from, to)
		if err != nil || !(gap <= 1e-3) {
			t.Errorf("seed %d: gap %v, %v", seed, gap, err)
			continue
		}
		for i, d := range disks {
			if !d.Contains(path[i]) || !d.Contains(path[i+1]) {
				t.Errorf("seed %d: leg %d leaves its disk", seed, i)
			}
		}
	}
}

func TestPlaceHandoversRefusesABrokenSequence(t *testing.T) {
	for name, disks := range map[string][]planner.Disk{
		"empty":           nil,
		"start outside":   circlesOf(100, 0, 60),
		"goal outside":    circlesOf(0, 0, 60),
		"a gap":           circlesOf(0, 0, 49, 100, 0, 50),
		"negative radius": circlesOf(0, 0, 60, 50, 0, -1, 100, 0, 60),
		"NaN":             circlesOf(0, 0, 60, math.NaN(), 0, 9, 100, 0, 60),
	} {
		if _, _, err := planner.PlaceHandovers(t.Context(), disks, xy(0, 0), xy(100, 0)); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
