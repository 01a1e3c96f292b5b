package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

// townField adds towers in five tight clusters to a thin uniform field.
func townField(seed uint64, rural, urban int) routeCase {
	rng, c := rand.New(rand.NewPCG(seed, 7)), uniformField(seed, rural, 1.6, 0)
	for i := range urban {
		d := c.disks[i%5]
		d.Center = xy(d.Center.X+1200*rng.NormFloat64(), d.Center.Y+1200*rng.NormFloat64())
		c.disks = append(c.disks, d)
	}
	return c
}

// withKeepOuts scatters 200 concave polygons of 8 vertices, up to 3 km across.
func withKeepOuts(seed uint64, c routeCase, margin float64) routeCase {
	rng, side := rand.New(rand.NewPCG(seed, 4)), 2000*math.Sqrt(float64(len(c.disks)))
	c.fences.Margin = margin
	for range 200 {
		polygon := starPolygon(rng, xy(side*rng.Float64(), side*rng.Float64()), 1500, 8)
		c.fences.KeepOut.Polygons = append(c.fences.KeepOut.Polygons, polygon)
	}
	return c
}

// withBorder keeps the route inside a ragged ring of 50,000 vertices, with a
// headland that reaches across the straight line.
func withBorder(seed uint64, c routeCase, margin float64) routeCase {
	rng, ring := rand.New(rand.NewPCG(seed, 5)), make([]planner.Point, 50_000)
	middle, span := c.from.Lerp(c.to, 0.5), c.from.Dist(c.to)
	center := xy(middle.X-0.1*span, middle.Y+0.1*span)
	for i := range ring {
		angle := 2 * math.Pi * float64(i) / float64(len(ring))
		reach := 0.4 + 0.33*math.Sin(2*angle) + 0.02*math.Sin(41*angle) + 0.002*math.Sin(701*angle)
		ring[i] = onRim(planner.Disk{Center: center, Radius: reach*span + 10*rng.Float64()}, angle)
	}
	c.fences = keepIn(margin, polygonArea(planner.Polygon{Outer: ring}))
	return c
}

// Pruning matters most in fields too large for the other tests' oracles.
func TestShortestMatchesTheBaselineInLargerFields(t *testing.T) {
	for seed := range 8 * *rounds {
		c := uniformField(seed, 250, []float64{1.4, 1.8, 3, 5}[seed%4], float64(seed%3)/2)
		if c.name = fmt.Sprint("seed ", seed); seed%5 == 0 {
			c.disks = townField(seed, 250, 200).disks
		}
		checkOptimal(t, c, c.newMap(t), baselineLength(c.disks, c.from, c.to))
	}
}

func TestShortestAmongManyFencesIsTheSameBothWays(t *testing.T) {
	routes := 0
	for seed := range 4 * *rounds {
		margin := float64(seed%2) * 15
		c := withKeepOuts(seed, uniformField(seed, 1200, []float64{2.5, 30}[seed/2%2], 0.3), margin)
		c.name = fmt.Sprint("seed ", seed)
		m := c.newMap(t)
		there := exactLength(t, c, m)
		c.from, c.to = c.to, c.from
		if back := exactLength(t, c, m); math.Abs(there-back) > 0.01+margin/15 {
			t.Errorf("%s: %.3f there and %.3f back", c.name, there, back)
		}
		if !math.IsInf(there, 1) {
			routes++
		}
	}
	if routes < 2 {
		t.Errorf("only %d fields had a route", routes)
	}
}

func TestACircleOfManyVerticesGivesFewBends(t *testing.T) {
	var ring planner.Polygon
	for i := range 3600 {
		ring.Outer = append(ring.Outer, onRim(planner.Disk{Radius: 2000}, float64(i)*math.Pi/1800))
	}
	c := routeCase{disks: circlesOf(0, 0, 9000), fences: keepOut(15, polygonArea(ring)), from: xy(-3000, 0), to: xy(3000, 0)}
	m, want := c.newMap(t), roundCircle(2015, 3000)
	got := exactLength(t, c, m)
	if route, _ := m.Shortest(t.Context(), c.from, c.to); got < want-0.01 || got > want+statedExcess(route) || len(route.Path) > 17 {
		t.Errorf("length %.3f with %d points, want %.3f", got, len(route.Path), want)
	}
}
