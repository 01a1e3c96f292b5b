package planner_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func rectangle(x0, y0, x1, y1 float64) planner.Polygon {
	return planner.Polygon{Outer: polyline(x0, y0, x1, y0, x1, y1, x0, y1)}
}

func polygonArea(polygons ...planner.Polygon) planner.Area { return planner.Area{Polygons: polygons} }
func circleArea(xyr ...float64) planner.Area               { return planner.Area{Circles: circlesOf(xyr...)} }

func keepIn(margin float64, areas ...planner.Area) planner.Fences {
	return planner.Fences{KeepIn: areas, Margin: margin}
}

func keepOut(margin float64, area planner.Area) planner.Fences {
	return planner.Fences{KeepOut: area, Margin: margin}
}

// roundCircle is the length of the way round a circle between two opposite
// points at a distance from its centre.
func roundCircle(radius, dist float64) float64 {
	return 2*math.Sqrt(dist*dist-radius*radius) + 2*radius*math.Asin(radius/dist)
}

// statedExcess is the most by which the documented bound lets a route exceed the optimum.
func statedExcess(route planner.Route) float64 {
	var excess float64
	for i := 2; i < len(route.Path); i++ {
		excess += max(0.25, 0.002*min(route.Path[i-2].Dist(route.Path[i-1]), route.Path[i-1].Dist(route.Path[i])))
	}
	return excess
}

func TestShortestRoundWorkedFences(t *testing.T) {
	hypot, block := math.Hypot, polygonArea(rectangle(-100, -100, 100, 200))
	west, east := xy(-500, 0), xy(500, 0)
	ell := polygonArea(rectangle(0, 0, 100, 400), rectangle(100, 0, 400, 100))
	holed := rectangle(-600, -600, 600, 600)
	holed.Holes = [][]planner.Point{block.Polygons[0].Outer}
	gate := planner.Area{Circles: circlesOf(0, -100, 200), Polygons: []planner.Polygon{rectangle(-9, 130, 9, 9e3), rectangle(-9, -9e3, 9, 0)}}
	overGate := func(radius float64) float64 {
		return 2*math.Sqrt(500*500+100*100-radius*radius) + 2*radius*(math.Asin(radius/hypot(500, 100))-math.Atan2(100, 500))
	}
	for name, c := range map[string]struct {
		fences   planner.Fences
		from, to planner.Point
		length   float64
		bends    int // the most
	}{
		"a block":              {keepOut(0, block), west, east, 200 + 2*hypot(400, 100), 2},
		"a hole in a keep-in":  {keepIn(0, polygonArea(holed)), west, east, 200 + 2*hypot(400, 100), 2},
		"along an edge":        {keepOut(0, block), xy(-500, -100), xy(500, -100), 1000, 0},
		"vertex to vertex":     {keepOut(0, block), xy(-100, -100), xy(100, 200), 500, 1},
		"edge to edge":         {keepOut(0, block), xy(-100, 0), xy(100, 0), 400, 2},
		"along the margin":     {keepOut(15, block), xy(-500, -115), xy(500, -115), 1000, 0},
		"margin to margin":     {keepOut(15, block), xy(-115, 0), xy(115, 0), 400 + 15*math.Pi, 6},
		"a seam of keep-outs":  {keepOut(0, polygonArea(rectangle(-100, -100, 100, 0), rectangle(-100, 0, 100, 200))), west, east, 200 + 2*hypot(400, 100), 2},
		"a seam of a keep-in":  {keepIn(15, ell), xy(50, 50), xy(350, 50), 300, 0},
		"an inner corner":      {keepIn(0, ell), xy(50, 350), xy(350, 50), 2 * hypot(50, 250), 1},
		"touching keep-ins":    {keepIn(0, polygonArea(rectangle(0, 0, 100, 100), rectangle(100, 100, 200, 200))), xy(100, 0), xy(200, 100), 200, 1},
		"tangent keep-ins":     {keepIn(0, circleArea(-500, 0, 500, 500, 0, 500)), xy(-300, 400), xy(300, 400), 1000, 1},
		"a waist":              {keepIn(0, circleArea(0, 0, 50, 80, 0, 50)), xy(0, 40), xy(80, 40), 2 * hypot(40, 10), 1},
		"a circle":             {keepOut(0, circleArea(0, 0, 200)), west, east, roundCircle(200, 500), 4},
		"a circle's margin":    {keepOut(15, circleArea(0, 0, 200)), west, east, roundCircle(215, 500), 5},
		"a mast":               {keepOut(15, circleArea(0, 0, 0)), west, east, roundCircle(15, 500), 1},
		"a hairline":           {keepOut(15, polygonArea(planner.Polygon{Outer: polyline(0, 0, 0, 900)})), west, east, roundCircle(15, 500), 1},
		"just clear":           {keepOut(15, circleArea(0, 215, 200)), west, east, 1000, 0},
		"ends on a circle":     {keepOut(0, circleArea(0, 0, 500)), west, east, 500 * math.Pi, 20},
		"ends a hair off it":   {keepOut(0, circleArea(0, 0, 499.999)), west, east, roundCircle(499.999, 500), 20},
		"a gap with no spare":  {keepOut(15, gate), west, east, overGate(215), 25},
		"a gap with 1 cm over": {keepOut(14.995, gate), west, east, overGate(214.995), 12},
	} {
		request := routeCase{name: name, disks: circlesOf(0, 0, 3000), fences: c.fences, from: c.from, to: c.to}
		for _, request := range []routeCase{request, request.moved(2, xy(-5e6, 3e6))} {
			m := request.newMap(t)
			got := exactLength(t, request, m)
			route, _ := m.Shortest(t.Context(), request.from, request.to)
			if got < c.length-0.01 || got > c.length+0.01+statedExcess(route) || len(route.Path) > c.bends+2 {
				t.Errorf("%s: length %.3f with %d bends, want %.3f with at most %d", request.name, got, len(route.Path)-2, c.length, c.bends)
			}
		}
	}
}

func TestShortestSaysWhyThereIsNoRoute(t *testing.T) {
	pair, apart := circlesOf(0, 0, 50, 80, 0, 50), circlesOf(0, 0, 30, 80, 0, 30)
	moat := planner.Polygon{Outer: rectangle(70, -10, 90, 10).Outer, Holes: [][]planner.Point{rectangle(75, -5, 85, 5).Outer}}
	for name, c := range map[string]struct {
		disks  []planner.Disk
		fences planner.Fences
		want   planner.Cause
	}{
		"start uncovered":      {pair[1:], planner.Fences{}, planner.StartUncovered},
		"goal uncovered":       {pair[:1], planner.Fences{}, planner.GoalUncovered},
		"a gap":                {apart, planner.Fences{}, planner.Disconnected},
		"a gap and a fence":    {apart, keepOut(0, polygonArea(moat)), planner.Disconnected},
		"start in a keep-out":  {pair, keepOut(0, circleArea(1, 0, 5)), planner.StartFenced},
		"start on a seam":      {pair, keepOut(0, polygonArea(rectangle(-5, -5, 0, 5), rectangle(0, -5, 5, 5))), planner.StartFenced},
		"an empty keep-in":     {pair, keepIn(0, planner.Area{}), planner.StartFenced},
		"goal in the margin":   {pair, keepOut(6, polygonArea(moat)), planner.GoalFenced},
		"goal beyond keep-in":  {pair, keepIn(0, circleArea(0, 0, 99), circleArea(0, 0, 79)), planner.GoalFenced},
		"goal in a moat":       {pair, keepOut(0, polygonArea(moat)), planner.Fenced},
		"a plug in the waist":  {pair, keepOut(1, circleArea(40, 0, 29.01)), planner.Fenced},
		"keep-ins apart":       {pair, keepIn(0, circleArea(0, 0, 39, 80, 0, 39)), planner.Fenced},
		"too narrow a keep-in": {pair, keepIn(30.01, planner.Area{Circles: pair}), planner.Fenced},
	} {
		_, err := routeCase{disks: c.disks, fences: c.fences}.newMap(t).Shortest(t.Context(), xy(0, 0), xy(80, 0))
		if refusal, ok := errors.AsType[*planner.NoRouteError](err); !ok || refusal.Cause != c.want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// A verified route cannot be shorter than the optimum, so it is enough to show
// that the oracle finds none that is shorter.
func TestShortestMatchesTheFencedOracle(t *testing.T) {
	for name, generate := range map[string]func(*rand.Rand) routeCase{"scattered": scatteredFences, "tiled": tiledFences} {
		var bent uint64
		for seed := range 80 * *rounds {
			rng := rand.New(rand.NewPCG(seed, 3))
			c := withAllowedEnds(rng, generate(rng))
			if c.name = fmt.Sprint(name, " ", seed); seed%3 == 0 {
				c = c.moved(rng.Float64(), xy(4e6, 7e6))
			}
			m, want := c.newMap(t), fencedOracle(c, 12)
			var lengths [2]float64
			for i := range lengths {
				lengths[i] = exactLength(t, c, m)
				route, _ := m.Shortest(t.Context(), c.from, c.to)
				slack := 0.01
				if c.fences.Margin > 0 || len(c.fences.KeepOut.Circles) > 0 {
					slack += statedExcess(route)
				}
				// The way back has the same optimum, which is a sharper test than the oracle on arcs.
				if lengths[i] > want+slack || i == 1 && math.Abs(lengths[0]-lengths[1]) > slack {
					t.Errorf("%s: lengths there and back %.3f, oracle %.3f", c.name, lengths[:i+1], want)
				}
				if len(route.Path) > 2 {
					bent++
				}
				c.from, c.to = c.to, c.from
			}
		}
		if bent < 30**rounds {
			t.Errorf("%s: only %d routes had a bend", name, bent)
		}
	}
}

// withAllowedEnds picks ends on a 250 m grid that are allowed, and if it can, hidden from each other.
func withAllowedEnds(rng *rand.Rand, c routeCase) routeCase {
	allows := func(path ...planner.Point) bool {
		return planner.Verify(c.disks, c.fences, planner.Outage{}, path) == nil
	}
	for range 40 {
		from, to := xy(250*float64(rng.IntN(25)), 250*float64(rng.IntN(25))), xy(250*float64(rng.IntN(25)), 250*float64(rng.IntN(25)))
		if from != to && allows(from) && allows(to) {
			if c.from, c.to = from, to; !allows(from, to) {
				break
			}
		}
	}
	return c
}

// starPolygon is a concave polygon about a centre.
func starPolygon(rng *rand.Rand, center planner.Point, radius float64, vertices int) planner.Polygon {
	var p planner.Polygon
	for k := range vertices {
		reach := planner.Disk{Center: center, Radius: radius * (0.3 + 0.7*rng.Float64())}
		p.Outer = append(p.Outer, onRim(reach, 2*math.Pi*(float64(k)+rng.Float64())/float64(vertices)))
	}
	return p
}

// scatteredFences has overlapping, holed and self-crossing shapes in general position.
func scatteredFences(rng *rand.Rand) routeCase {
	c := uniformField(rng.Uint64(), 9, []float64{2, 4, 40}[rng.IntN(3)], 0.3)
	area := func(shapes int, size float64) (a planner.Area) {
		for range shapes {
			center, radius := xy(6000*rng.Float64(), 6000*rng.Float64()), size*(0.4+rng.Float64())
			polygon := starPolygon(rng, center, radius, 3+rng.IntN(5))
			switch rng.IntN(6) {
			case 0, 1:
				a.Circles = append(a.Circles, planner.Disk{Center: center, Radius: 0.7 * radius})
				continue
			case 2:
				polygon.Holes = append(polygon.Holes, starPolygon(rng, center, radius/2, 4).Outer)
			case 3:
				polygon.Outer[0], polygon.Outer[1] = polygon.Outer[1], polygon.Outer[0]
			case 4:
				slices.Reverse(polygon.Outer)
			}
			a.Polygons = append(a.Polygons, polygon)
		}
		return a
	}
	c.fences = keepOut([]float64{0, 0, 15, 200}[rng.IntN(4)], area(rng.IntN(6), 1100))
	for range max(0, rng.IntN(4)-1) {
		c.fences.KeepIn = append(c.fences.KeepIn, area(2+rng.IntN(3), 3000))
	}
	return c
}

// tiledFences has shapes that abut, touch, repeat and line up with each other and with coverage.
func tiledFences(rng *rand.Rand) routeCase {
	c := routeCase{disks: circlesOf(3000, 3000, 5000), to: xy(250, 0)}
	if radius := []float64{0, 1000, 1250, 1000 * math.Sqrt2}[rng.IntN(4)]; radius > 0 {
		c.disks = nil
		for i := range 16 {
			if rng.IntN(8) > 0 {
				c.disks = append(c.disks, circlesOf(2000*float64(i%4), 2000*float64(i/4), radius)...)
			}
		}
	}
	area := func(shapes, size int) (a planner.Area) {
		for range shapes {
			x, y := 1000*float64(rng.IntN(5)), 1000*float64(rng.IntN(5))
			polygon := rectangle(x, y, x+1000*float64(1+rng.IntN(size)), y+1000*float64(1+rng.IntN(size)))
			switch kind := rng.IntN(10); {
			case kind == 9:
				a.Circles = append(a.Circles, circlesOf(x, y, 500*float64(1+rng.IntN(size)))...)
				continue
			case kind < 4:
				polygon.Outer = slices.Delete(polygon.Outer, kind, kind+1)
			case kind == 4:
				polygon.Holes = append(polygon.Holes, rectangle(x, y+250, x+500, y+750).Outer)
			}
			a.Polygons = append(a.Polygons, polygon)
		}
		return a
	}
	c.fences = keepOut([]float64{0, 0, 250, 500}[rng.IntN(4)], area(rng.IntN(7), 2))
	if rng.IntN(2) == 0 {
		c.fences.KeepIn = append(c.fences.KeepIn, area(4+rng.IntN(5), 3))
	}
	return c
}
