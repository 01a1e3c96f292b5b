package planner_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of generated cases in the exact method's tests")

// exactLength plans a case, checks all that can be checked without knowing the
// optimum, and returns the route's length or +Inf.
func exactLength(t testing.TB, c routeCase, m *planner.Map) float64 {
	t.Helper()
	route, err := m.Shortest(t.Context(), c.from, c.to)
	if refusal, ok := errors.AsType[*planner.NoRouteError](err); ok && refusal.Cause != planner.NotFound {
		return math.Inf(1)
	} else if err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	path := route.Path
	if path[0] != c.from || path[len(path)-1] != c.to || route.Length != planner.Length(path) {
		t.Errorf("%s: wrong ends or length: %+v", c.name, route)
	}
	if err := planner.Verify(c.disks, c.fences, planner.Outage{}, path); err != nil {
		t.Errorf("%s: %v: %v", c.name, err, path)
	}
	for i := 2; i < len(path); i++ {
		shortcut := []planner.Point{path[i-2], path[i]}
		if planner.Length(path[i-2:i+1])-planner.Length(shortcut) < 1e-12 && planner.Verify(c.disks, c.fences, planner.Outage{}, shortcut) == nil {
			t.Errorf("%s: point %d of %v is no bend", c.name, i-1, path)
		}
	}
	checkServing(t, c.name, c.disks, route)
	return route.Length
}

func checkOptimal(t testing.TB, c routeCase, m *planner.Map, want float64) {
	t.Helper()
	if got := exactLength(t, c, m); got != want && !(math.Abs(got-want) <= 0.01) {
		t.Errorf("%s: length %.4f, want %.4f", c.name, got, want)
	}
}

func TestShortestOnWorkedCases(t *testing.T) {
	for _, c := range workedCases() {
		checkOptimal(t, c, c.newMap(t), c.length)
	}
}

func TestShortestOnReferenceCases(t *testing.T) {
	for _, c := range referenceCases(t) {
		checkOptimal(t, c, c.newMap(t), c.length)
	}
}

func TestShortestMatchesTheBaseline(t *testing.T) {
	for name, generate := range map[string]func(*rand.Rand) routeCase{
		"scattered": scatteredCase, "clustered": clusteredCase, "lattice": latticeCase, "pencils": pencilCase,
	} {
		var bent uint64
		for seed := range 150 * *rounds {
			rng := rand.New(rand.NewPCG(seed, 1))
			c := generate(rng)
			if c.name = fmt.Sprint(name, " ", seed); seed%3 == 0 {
				c = c.moved(rng.Float64(), xy(4e6, 7e6))
			}
			m := c.newMap(t)
			for range 2 { // the way back finds the map's caches in use
				want := baselineLength(c.disks, c.from, c.to)
				checkOptimal(t, c, m, want)
				if want > c.from.Dist(c.to) && !math.IsInf(want, 1) {
					bent++
				}
				c.from, c.to = c.to, c.from
			}
		}
		if bent < 15**rounds {
			t.Errorf("%s: only %d routes had a bend", name, bent)
		}
	}
}

func scatteredCase(rng *rand.Rand) routeCase {
	return uniformField(rng.Uint64(), 5+rng.IntN(70), 1.3+2*rng.Float64(), []float64{0, 0.3, 1}[rng.IntN(3)])
}

// clusteredCase adds copies of towers, from a nanometre to a kilometre away.
func clusteredCase(rng *rand.Rand) routeCase {
	c := uniformField(rng.Uint64(), 5+rng.IntN(25), 1.7, float64(rng.IntN(2))/2)
	for range rng.IntN(60) {
		d, scatter := c.disks[rng.IntN(len(c.disks))], math.Pow(10, float64(rng.IntN(13)-9))
		d.Center = xy(d.Center.X+scatter*rng.NormFloat64(), d.Center.Y+scatter*rng.NormFloat64())
		c.disks = append(c.disks, d)
	}
	return c
}

// latticeCase is full of tangents, collinear corners and rims through one
// point, and its ends are often on a rim or a corner.
func latticeCase(rng *rand.Rand) routeCase {
	kinds := []struct {
		dx, dy, shear float64
		radii         []float64
	}{
		{1000, 1000, 0, []float64{500}}, {600, 800, 0, []float64{500}}, {800, 800, 0, []float64{500}},
		{1000, 1000, 0, []float64{500 * math.Sqrt2}}, {1000, 500 * math.Sqrt(3), 500, []float64{500}},
		{1000, 500 * math.Sqrt(3), 500, []float64{1000 / math.Sqrt(3)}},
		{500, 500, 0, []float64{0, 250, 250, 500}}, {300, 400, 0, []float64{100, 200, 300, 400, 500}},
	}
	k, side := kinds[rng.IntN(len(kinds))], 3+rng.IntN(5)
	var c routeCase
	for i := range side * side {
		if x, y := float64(i%side), float64(i/side); i == 0 || rng.Float64() < 0.75 {
			c.disks = append(c.disks, circlesOf(x*k.dx+y*k.shear, y*k.dy, k.radii[rng.IntN(len(k.radii))])...)
		}
	}
	return withAwkwardEnds(rng, c)
}

// pencilCase chains bundles of circles that all pass through one point.
func pencilCase(rng *rand.Rand) routeCase {
	var c routeCase
	through := xy(0, 0)
	for range 4 + rng.IntN(8) {
		var d planner.Disk
		for range 1 + rng.IntN(3) {
			sin, cos := math.Sincos(float64(rng.IntN(12)) * math.Pi / 6)
			d.Radius = float64(100 * (1 + rng.IntN(4)))
			d.Center = xy(through.X+d.Radius*cos, through.Y+d.Radius*sin)
			c.disks = append(c.disks, d)
		}
		through = onRim(d, float64(rng.IntN(12))*math.Pi/6)
	}
	return withAwkwardEnds(rng, c)
}

func onRim(d planner.Disk, angle float64) planner.Point {
	return xy(d.Center.X+d.Radius*math.Cos(angle), d.Center.Y+d.Radius*math.Sin(angle))
}

func withAwkwardEnds(rng *rand.Rand, c routeCase) routeCase {
	corners := plainCorners(c.disks)
	for _, end := range []*planner.Point{&c.from, &c.to} {
		switch d, kind := c.disks[rng.IntN(len(c.disks))], rng.IntN(4); {
		case kind == 0 && len(corners) > 0:
			*end = corners[rng.IntN(len(corners))]
		case kind == 1:
			*end = d.Center
		case kind == 2:
			*end = onRim(d, float64(rng.IntN(8))*math.Pi/4)
		default:
			*end = d.Center.Lerp(onRim(d, 7*rng.Float64()), rng.Float64())
		}
	}
	return c
}
