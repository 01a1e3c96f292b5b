package planner_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func TestWhatIsSufficientWorksAndIsAboutTheLeast(t *testing.T) {
	var excess []float64
	for seed := range 9 * *rounds {
		rng := rand.New(rand.NewPCG(seed, 5))
		c := zonedCase(rng, 6, 30, 420)
		if seed%3 == 0 {
			c.fences.KeepIn = []planner.Area{circleArea(3000, 3000, 4400), polygonArea(rectangle(-200, -200, 4000, 6200), rectangle(4000, 2000, 6200, 6200))}
		}
		var centers []planner.Point
		for _, d := range c.disks {
			centers = append(centers, d.Center)
		}
		withRadius := func(radius float64) *planner.Map {
			grown := c
			grown.disks = mapped(c.disks, func(d planner.Disk) planner.Disk { return planner.Disk{Center: d.Center, Radius: radius} })
			return grown.newMap(t)
		}
		passable := func(radius float64) bool {
			ok, err := withRadius(radius).Passable(t.Context(), c.from, c.to)
			return ok && err == nil
		}
		found, err := c.newMap(t).Sufficient(t.Context(), planner.CommonRadius(centers), c.from, c.to, 10, planner.Disk{Radius: 1e5})
		if err != nil || math.IsInf(found.Level, 1) == passable(5000) {
			t.Fatalf("field %d: %+v, %v", seed, found, err)
		} else if math.IsInf(found.Level, 1) {
			continue
		}
		if route, err := withRadius(found.Level).Shortest(t.Context(), c.from, c.to); err != nil || route.Length > found.Length+1 {
			t.Errorf("field %d: at %+v the route is %v m: %v", seed, found, route.Length, err)
		}
		outage := planner.Outage{Distance: found.Outage, Recovery: 10}
		route, err := c.newMap(t).ShortestWithOutage(t.Context(), planner.OutageRequest{From: c.from, To: c.to, Outage: outage})
		if err != nil || planner.Verify(c.disks, c.fences, outage, route.Path) != nil {
			t.Errorf("field %d: no valid route with %+v: %v", seed, found, err)
		}
		low, high := 420.0, found.Level
		for range 8 {
			if mid := (low + high) / 2; passable(mid) {
				high = mid
			} else {
				low = mid
			}
		}
		excess = append(excess, found.Level/high-1)
	}
	slices.Sort(excess)
	median, worst := excess[len(excess)/2], excess[len(excess)-1]
	if t.Logf("of %d radii the median is %.2f %% over the least, and the worst %.2f %%", len(excess), 100*median, 100*worst); median > 0.005 || worst > 0.15 {
		t.Fail()
	}
}
