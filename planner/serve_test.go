package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/cellpath/cellpath/planner"
)

// checkServing checks the serving sequence of a covered route.
func checkServing(t testing.TB, name string, disks []planner.Disk, route planner.Route) {
	t.Helper()
	if want := fewestServing(disks, route.Path); len(route.Serving) != want || len(route.Handovers) != want-1 {
		t.Errorf("%s: %d disks serve with %d handovers, want %d disks", name, len(route.Serving), len(route.Handovers), want)
		return
	}
	var along float64
	for i, h := range route.Handovers {
		old, next := disks[route.Serving[i]], disks[route.Serving[i+1]]
		if math.Abs(old.Center.Dist(h.Point)-old.Radius) > 2*planner.Tolerance || next.Center.Dist(h.Point) > next.Radius+2*planner.Tolerance {
			t.Errorf("%s: handover %d is not on the rim of %v and inside %v: %v", name, i, old, next, h)
		}
		if h.Along < along || pointAlong(route.Path, h.Along).Dist(h.Point) > planner.Tolerance {
			t.Errorf("%s: handover %d is out of order or off the path: %v", name, i, h)
		}
		along = h.Along
	}
}

func pointAlong(path []planner.Point, along float64) planner.Point {
	for i := 1; i < len(path); i++ {
		length := path[i-1].Dist(path[i])
		if along < length {
			return path[i-1].Lerp(path[i], along/length)
		}
		along -= length
	}
	return path[len(path)-1]
}

// fewestServing counts by breadth-first search over the stretches that each
// disk covers, which it takes from the verifier.
func fewestServing(disks []planner.Disk, path []planner.Point) int {
	length := planner.Length(path)
	if length == 0 {
		return 1
	}
	var stretches []planner.Stretch
	for i := range disks {
		from := 0.0
		for _, gap := range append(planner.Uncovered(disks[i:i+1], path), planner.Stretch{From: length}) {
			if gap.From > from {
				stretches = append(stretches, planner.Stretch{From: from, To: gap.From})
			}
			from = gap.To
		}
	}
	count := 0
	for reached := 0.0; reached < length && count <= len(stretches); count++ {
		before := reached
		for _, s := range stretches {
			if s.From <= before {
				reached = max(reached, s.To)
			}
		}
	}
	return count
}

func TestServeWorkedPaths(t *testing.T) {
	pair := circlesOf(0, 0, 50, 80, 0, 50)
	for name, c := range map[string]struct {
		disks     []planner.Disk
		path      []planner.Point
		serving   []int
		handovers []planner.Handover
	}{
		"no path":            {pair, nil, nil, nil},
		"one point":          {pair, polyline(80, 0), []int{1}, nil},
		"on the rim":         {pair, polyline(0, 0, 80, 0), []int{0, 1}, []planner.Handover{{xy(50, 0), 50}}},
		"at a bend":          {pair, polyline(0, 0, 40, 30, 80, 0), []int{0, 1}, []planner.Handover{{xy(40, 30), 50}}},
		"a repeated point":   {pair, polyline(0, 0, 0, 0, 9, 0, 9, 0, 80, 0), []int{0, 1}, []planner.Handover{{xy(50, 0), 50}}},
		"there and back":     {pair, polyline(0, 0, 80, 0, 0, 0), []int{0, 1, 0}, []planner.Handover{{xy(50, 0), 50}, {xy(30, 0), 130}}},
		"a needless disk":    {circlesOf(0, 0, 10, 9, 0, -1, 0, 0, 99), polyline(0, 0, 80, 0), []int{2}, nil},
		"over a gap":         {circlesOf(0, 0, 10, 80, 0, 10), polyline(-20, 0, 99, 0), []int{0, 1}, []planner.Handover{{xy(10, 0), 30}}},
		"back to the same":   {pair[:1], polyline(0, 0, 99, 0, 0, 0), []int{0}, nil},
		"wholly uncovered":   {pair, polyline(0, 99, 99, 99), nil, nil},
		"covered at the end": {pair, polyline(0, 99, 0, 50), []int{0}, nil},
	} {
		got := routeCase{disks: c.disks}.newMap(t).Serve(c.path)
		want := planner.Route{Path: c.path, Length: planner.Length(c.path), Serving: c.serving, Handovers: c.handovers}
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-5)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestServeTakesTheFewestOnAnyPath(t *testing.T) {
	for seed := range 50 * *rounds {
		rng, c := rand.New(rand.NewPCG(seed, 2)), uniformField(seed, 200, 30, 0.8)
		var path []planner.Point
		for range 2 + rng.IntN(8) {
			path = append(path, c.disks[rng.IntN(len(c.disks))].Center)
		}
		if len(planner.Uncovered(c.disks, path)) == 0 {
			checkServing(t, fmt.Sprint("seed ", seed), c.disks, c.newMap(t).Serve(path))
		}
	}
}
