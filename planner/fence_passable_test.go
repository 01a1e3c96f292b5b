package planner_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

// zonedCase is a square of disks 1 km apart, with zones of three kinds strewn over
// it, and ends in opposite corners.
func zonedCase(rng *rand.Rand, side, zones int, radius float64) routeCase {
	c := routeCase{to: xy(1000*float64(side), 1000*float64(side)), fences: planner.Fences{Margin: 15 * float64(rng.IntN(3))}}
	for i := range (side + 1) * (side + 1) {
		center := xy(1000*float64(i%(side+1))+300*rng.Float64()-150, 1000*float64(i/(side+1))+300*rng.Float64()-150)
		c.disks = append(c.disks, planner.Disk{Center: center, Radius: radius})
	}
	out := &c.fences.KeepOut
	for len(out.Circles)+len(out.Polygons) < zones {
		p, size := xy(c.to.X*rng.Float64(), c.to.Y*rng.Float64()), 150+300*rng.Float64()
		switch kind := rng.IntN(4); {
		case min(p.Dist(c.from), p.Dist(c.to)) < 3*size:
		case kind == 0:
			out.Circles = append(out.Circles, planner.Disk{Center: p, Radius: size})
		case kind == 1:
			out.Polygons = append(out.Polygons, rectangle(p.X-2*size, p.Y-20, p.X+2*size, p.Y+20))
		default:
			out.Polygons = append(out.Polygons, starPolygon(rng, p, size, 9))
		}
	}
	return c
}

func TestPassableAgreesWithShortest(t *testing.T) {
	// Fewer than 20 zones, so that Shortest does not ask Passable's search.
	zoned := func(rng *rand.Rand) routeCase {
		return zonedCase(rng, 3+rng.IntN(2), 14+rng.IntN(6), 520+150*rng.Float64())
	}
	for name, generate := range map[string]func(*rand.Rand) routeCase{"scattered": scatteredFences, "tiled": tiledFences, "zoned": zoned} {
		var fenced uint64
		for seed := range 200 * *rounds {
			rng := rand.New(rand.NewPCG(seed, 4))
			c := generate(rng)
			if name != "zoned" {
				c = withAllowedEnds(rng, c)
			}
			m := c.newMap(t)
			_, err := m.Shortest(t.Context(), c.from, c.to)
			if noRoute, ok := errors.AsType[*planner.NoRouteError](err); ok && noRoute.Cause == planner.Fenced {
				fenced++
			}
			if ok, passErr := m.Passable(t.Context(), c.from, c.to); ok != (err == nil) || passErr != nil {
				t.Errorf("%s %d: Passable gives %v, %v, and Shortest %v", name, seed, ok, passErr, err)
			}
		}
		if fenced < 5**rounds {
			t.Errorf("%s: fences blocked only %d", name, fenced)
		}
	}
}

func TestAnAreaMayHaveAMarginOfItsOwn(t *testing.T) {
	ell := planner.Area{Polygons: []planner.Polygon{rectangle(-100, -100, 1100, 100), rectangle(900, -100, 1100, 1100)}}
	c := routeCase{disks: circlesOf(0, 0, 5000), fences: keepIn(50, ell), to: xy(1000, 1000)}
	want, shared := exactLength(t, c, c.newMap(t)), c.fences
	ell.Margin = 50
	c.fences = keepIn(10, ell)
	route, err := c.newMap(t).Shortest(t.Context(), c.from, c.to)
	if err != nil || math.Abs(route.Length-want) > 0.5 || shared.Check(route.Path) != nil {
		t.Errorf("length %v, want %v; error %v", route.Length, want, err)
	}
	if c.fences.Check([]planner.Point{xy(0, 70)}) == nil {
		t.Error("a point 30 m from the edge passes")
	}
}
