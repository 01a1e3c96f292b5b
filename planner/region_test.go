package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/planner"
)

// drawnRaster has cells of 10 m, with the first row at Y = 0. A dot is covered.
func drawnRaster(rows ...string) planner.Raster {
	r := planner.Raster{CellSize: 10, Columns: len(rows[0])}
	for _, cell := range strings.Join(rows, "") {
		r.Covered = append(r.Covered, cell == '.')
	}
	return r
}

func mustRegion(tb testing.TB, r planner.Raster, f planner.Fences) *planner.Region {
	tb.Helper()
	region, err := planner.NewRegion(r, f)
	if err != nil {
		tb.Fatal(err)
	}
	return region
}

type gridQuery struct {
	from, to planner.Point
	length   float64
}

// movingAI reads a map of the Moving AI Lab, and its queries.
func movingAI(tb testing.TB, name string) (planner.Raster, []gridQuery) {
	tb.Helper()
	lines := func(extension string) []string {
		data, err := os.ReadFile(sharedtest.Path(tb, "terrain/grids/"+name+extension))
		if err != nil {
			tb.Fatal(err)
		}
		return strings.Split(strings.TrimRight(string(data), "\n"), "\n")
	}
	raster := drawnRaster(lines(".map")[4:]...)
	raster.CellSize = 1
	var queries []gridQuery
	for _, line := range lines(".tsv")[1:] {
		var q gridQuery
		if _, err := fmt.Sscan(line, &q.from.X, &q.from.Y, &q.to.X, &q.to.Y, &q.length); err != nil {
			tb.Fatal(err)
		}
		queries = append(queries, q)
	}
	return raster, queries
}

func TestRegionHasTheOptimalLengthsOfTheMovingAIMaps(t *testing.T) {
	for name, count := range map[string]int{"arena": 160, "aurora": 200, "random512-20-0": 30} {
		raster, queries := movingAI(t, name)
		if len(queries) != count {
			t.Fatalf("%s has %d queries, want %d", name, len(queries), count)
		}
		region := mustRegion(t, raster, planner.Fences{})
		for _, q := range queries {
			if route, err := region.Shortest(t.Context(), q.from, q.to); err != nil || math.Abs(route.Length-q.length) > 1e-6 {
				t.Errorf("%s %v: length %v, error %v", name, q, route.Length, err)
			}
		}
	}
}

func causeIn(err error) planner.Cause {
	if noRoute, ok := errors.AsType[*planner.NoRouteError](err); ok {
		return noRoute.Cause
	}
	return 0
}

// checkAgainstOracle allows a route to be some metres longer than the oracle's.
func checkAgainstOracle(t *testing.T, seed int, o rasterOracle, f planner.Fences, region *planner.Region, from, to planner.Point, excess float64) (bent bool) {
	t.Helper()
	route, err := region.Shortest(t.Context(), from, to)
	if got, want := region.Covers(from, to), o.sees(from, to); got != want {
		t.Fatalf("seed %d: Covers(%v, %v) = %v", seed, from, to, got)
	}
	var want planner.Cause
	best := math.Inf(1)
	switch {
	case !o.sees(from, from):
		want = planner.StartUncovered
	case !o.sees(to, to):
		want = planner.GoalUncovered
	case f.Check([]planner.Point{from}) != nil:
		want = planner.StartFenced
	case f.Check([]planner.Point{to}) != nil:
		want = planner.GoalFenced
	default:
		if best = o.shortest(f, from, to); err != nil && math.IsInf(best, 1) {
			if want = planner.Fenced; math.IsInf(o.shortest(planner.Fences{}, from, to), 1) {
				want = planner.Disconnected
			}
		}
	}
	if causeIn(err) != want || (err == nil) != (want == 0) || route.Length > best+excess*float64(len(route.Path)) {
		t.Fatalf("seed %d, %v to %v: length %v and error %v, want %v and cause %v", seed, from, to, route.Length, err, best, want)
	}
	for i := 1; i < len(route.Path); i++ {
		if !o.sees(route.Path[i-1], route.Path[i]) || f.Check(route.Path) != nil || route.Path[0] != from || route.Path[len(route.Path)-1] != to {
			t.Fatalf("seed %d: leg %d of %v is not allowed", seed, i, route.Path)
		}
	}
	if gaps := region.Uncovered(route.Path); len(gaps) > 0 {
		t.Fatalf("seed %d: %v has gaps %v", seed, route.Path, gaps)
	}
	return len(route.Path) > 2
}

func TestRegionShortestMatchesTheOracle(t *testing.T) {
	for _, kind := range []struct {
		name           string
		seeds, side    int
		margin, fenced bool
	}{{"plain", 80, 14, false, false}, {"margin", 60, 7, true, false}, {"fenced", 60, 10, false, true}, {"both", 40, 7, true, true}} {
		t.Run(kind.name, func(t *testing.T) {
			bent := 0
			for seed := range kind.seeds * int(*rounds) {
				rng := rand.New(rand.NewPCG(uint64(seed), 15))
				o, excess := randomRaster(rng, kind.side), 1e-7
				var f planner.Fences
				if kind.margin {
					o.Margin, excess = o.CellSize*(0.01+0.6*rng.Float64()*rng.Float64()), 0.25
				}
				if kind.fenced {
					a := o.randomPoint(rng)
					near := func() planner.Point {
						return planner.Point{X: a.X + 2*o.CellSize*rng.NormFloat64(), Y: a.Y + 2*o.CellSize*rng.NormFloat64()}
					}
					f.KeepOut.Polygons = []planner.Polygon{{Outer: []planner.Point{near(), near(), near()}}}
				}
				region := mustRegion(t, o.Raster, f)
				for range 8 {
					if checkAgainstOracle(t, seed, o, f, region, o.randomPoint(rng), o.randomPoint(rng), excess) {
						bent++
					}
				}
			}
			if bent < kind.seeds/3 {
				t.Errorf("only %d routes bent", bent)
			}
		})
	}
}

func TestRegionLetsNoPathBetweenCellsThatTouch(t *testing.T) {
	raster := drawnRaster("..#", ".#.", "#..")
	for _, raster.Margin = range []float64{0, 1e-7, 1e-5, 1} {
		region := mustRegion(t, raster, planner.Fences{})
		from, to := planner.Point{X: 15, Y: 5}, planner.Point{X: 25, Y: 15}
		if _, err := region.Shortest(t.Context(), from, to); causeIn(err) != planner.Disconnected || region.Covers(from, to) {
			t.Errorf("margin %v: error %v", raster.Margin, err)
		}
	}
}

func TestRegionAndFencesKeepTheirOwnMargins(t *testing.T) {
	raster := drawnRaster("......", "......", "......", "......")
	fences := planner.Fences{KeepOut: planner.Area{Circles: []planner.Disk{{Center: planner.Point{X: 30, Y: 20}, Radius: 5}}}}
	for _, c := range []struct {
		coverage, fence float64
		want            planner.Cause
	}{{1, 13, 0}, {9, 5, 0}, {3, 13, planner.Fenced}, {9, 7, planner.Fenced}} {
		raster.Margin, fences.Margin = c.coverage, c.fence
		route, err := mustRegion(t, raster, fences).Shortest(t.Context(), planner.Point{X: 10, Y: 20}, planner.Point{X: 50, Y: 20})
		if causeIn(err) != c.want || err == nil && fences.Check(route.Path) != nil {
			t.Errorf("%+v: path %v, error %v", c, route.Path, err)
		}
	}
}

func TestRegionUncoveredJoinsAGapAcrossABend(t *testing.T) {
	raster := drawnRaster(".##.", ".##.")
	raster.Margin = 2
	got := mustRegion(t, raster, planner.Fences{}).Uncovered([]planner.Point{{X: 5, Y: 5}, {X: 20, Y: 5}, {X: 20, Y: 15}, {X: 45, Y: 15}})
	want := []planner.Stretch{{From: 3, To: 37}, {From: 43, To: 50}}
	if !slices.EqualFunc(got, want, func(a, b planner.Stretch) bool { return math.Abs(a.From-b.From)+math.Abs(a.To-b.To) < 1e-5 }) {
		t.Errorf("gaps %v, want %v", got, want)
	}
}

func TestRegionRefusesBadInput(t *testing.T) {
	for want, change := range map[string]func(*planner.Raster){
		"rows of 0":    func(r *planner.Raster) { r.Columns = 0 },
		"rows of 3":    func(r *planner.Raster) { r.Columns = 3 },
		"cell size":    func(r *planner.Raster) { r.CellSize = math.NaN() },
		"too far away": func(r *planner.Raster) { r.Origin.X = math.Inf(1) },
		"margin":       func(r *planner.Raster) { r.Margin = -1 },
		"too large":    func(r *planner.Raster) { r.Columns, r.Covered = 1, make([]bool, 1<<20+1) },
	} {
		raster := drawnRaster("..", "..")
		change(&raster)
		if _, err := planner.NewRegion(raster, planner.Fences{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	region, nowhere := mustRegion(t, drawnRaster("..", ".."), planner.Fences{}), planner.Point{X: math.NaN()}
	if _, err := region.Shortest(t.Context(), nowhere, planner.Point{}); err == nil || causeIn(err) != 0 || region.Covers(nowhere, nowhere) {
		t.Errorf("from NaN: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := region.Shortest(ctx, planner.Point{}, planner.Point{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: error %v", err)
	}
	empty := mustRegion(t, planner.Raster{CellSize: 1, Columns: 1}, planner.Fences{})
	if _, err := empty.Shortest(t.Context(), planner.Point{}, planner.Point{}); causeIn(err) != planner.StartUncovered {
		t.Errorf("no cells: error %v", err)
	}
}
