package polygon

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func ring(xy ...float64) (r orb.Ring) {
	for i := 0; i < len(xy); i += 2 {
		r = append(r, orb.Point{xy[i], xy[i+1]})
	}
	return r
}

func box(x0, y0, x1, y1 float64) orb.Ring { return ring(x0, y0, x1, y0, x1, y1, x0, y1) }

// winding sums angles, and so shares nothing with the code under test.
func winding(r orb.Ring, p orb.Point) int {
	var sum float64
	for i, a := range r {
		b := r[(i+1)%len(r)]
		sum += math.Remainder(math.Atan2(b[1]-p[1], b[0]-p[0])-math.Atan2(a[1]-p[1], a[0]-p[0]), 2*math.Pi)
	}
	return int(math.Round(sum / (2 * math.Pi)))
}

// holds applies the planner's even-odd rule.
func holds(polygons []orb.Polygon, p orb.Point) bool {
	odd := func(r orb.Ring) bool { return winding(r, p)%2 != 0 }
	return slices.ContainsFunc(polygons, func(g orb.Polygon) bool { return g != nil && odd(g[0]) && !slices.ContainsFunc(g[1:], odd) })
}

// covered counts the quarters of unit squares, in a 12 by 12 field, that are held.
func covered(polygons ...orb.Polygon) (squares float64) {
	for i := range 12 * 12 {
		for _, d := range ring(0.5, 0.2, 0.8, 0.5, 0.5, 0.8, 0.2, 0.5) {
			if holds(polygons, orb.Point{float64(i%12) + d[0], float64(i/12) + d[1]}) {
				squares += 0.25
			}
		}
	}
	return squares
}

func reversed(r orb.Ring) orb.Ring {
	r = slices.Clone(r)
	slices.Reverse(r)
	return r
}

func TestTheLargerAndTheSmallerReading(t *testing.T) {
	shell, hole := box(0, 0, 6, 6), box(2, 2, 4, 4)
	for name, c := range map[string]struct {
		polygon         orb.Polygon
		larger, smaller float64
		odd             Oddity
	}{
		"plain":                 {orb.Polygon{shell, hole}, 32, 32, 0},
		"a hole that touches":   {orb.Polygon{shell, box(0, 2, 2, 4)}, 32, 32, 0},
		"a keyhole":             {orb.Polygon{ring(0, 0, 6, 0, 6, 6, 0, 6, 0, 0, 2, 2, 2, 4, 4, 4, 4, 2, 2, 2)}, 32, 32, 0},
		"twice round":           {orb.Polygon{slices.Repeat(shell, 2)}, 36, 36, Tangled},
		"there and back":        {orb.Polygon{slices.Concat(shell, shell[:1], reversed(shell))}, 36, 0, Tangled},
		"a bow tie":             {orb.Polygon{ring(0, 0, 6, 6, 6, 0, 0, 6)}, 18, 18, Tangled},
		"a loop inside":         {orb.Polygon{ring(0, 0, 6, 0, 6, 6, 0, 6, 0, 0, 2, 2, 4, 2, 4, 4, 2, 4, 2, 2)}, 36, 32, Tangled},
		"hole equals shell":     {orb.Polygon{shell, reversed(shell)}, 36, 0, HoleFills},
		"holes tile the shell":  {orb.Polygon{shell, box(0, 0, 3, 6), box(3, 0, 6, 6)}, 36, 0, HoleFills},
		"hole holds shell":      {orb.Polygon{hole, shell}, 36, 0, HoleOutside},
		"hole beside shell":     {orb.Polygon{shell, box(7, 0, 9, 2)}, 40, 36, HoleOutside},
		"hole across shell":     {orb.Polygon{shell, box(4, 2, 8, 4)}, 40, 32, HoleOutside},
		"hole through vertices": {orb.Polygon{shell, ring(4, 2, 6, 2, 8, 2, 8, 4, 6, 4, 4, 4)}, 40, 32, HoleOutside},
		"an island in a hole":   {orb.Polygon{shell, box(1, 1, 5, 5), hole}, 24, 20, HoleOutside},
		"a hole twice round":    {orb.Polygon{shell, slices.Repeat(hole, 2)}, 32, 32, Tangled},
		"a wall":                {orb.Polygon{ring(0, 0, 6, 0, 6, 0, 0, 0)}, 0, 0, 0},
		"a bent wall":           {orb.Polygon{ring(0, 0, 6, 0, 6, 6, 6, 0)}, 0, 0, 0},
	} {
		larger, odd := Metres.Larger(c.polygon)
		smaller, _ := Metres.Smaller(c.polygon)
		if a, b := covered(larger...), covered(smaller); a != c.larger || b != c.smaller || odd != c.odd {
			t.Errorf("%s: areas %v and %v, oddity %d; want %+v", name, a, b, odd, c)
		}
	}
}

func TestScribblesAreReadAtLeastByEveryRule(t *testing.T) {
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		// Whole numbers make edges overlap, and cross in threes.
		coordinate := []func() float64{func() float64 { return float64(rng.IntN(6)) }, func() float64 { return 5 * rng.Float64() }}[seed%2]
		var scribble orb.Ring
		for range 4 + rng.IntN(14) {
			scribble = append(scribble, orb.Point{coordinate(), coordinate()})
		}
		larger, _ := Degrees.Larger(orb.Polygon{scribble})
		smaller, _ := Degrees.Smaller(orb.Polygon{scribble})
		for range 40 {
			p := orb.Point{5 * rng.Float64(), 5 * rng.Float64()}
			if w, in := winding(scribble, p), holds([]orb.Polygon{smaller}, p); w != 0 && !holds(larger, p) || w%2 != 0 && !in || w == 0 && in {
				t.Fatalf("%v winds %d times round %v; larger %v, smaller %v", scribble, w, p, larger, smaller)
			}
		}
	}
}

func TestARingTooTangledToFollowBecomesItsHull(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	scribble := box(0, 0, 6, 6)
	for range 5000 {
		scribble = append(scribble, orb.Point{6 * rng.Float64(), 6 * rng.Float64()})
	}
	larger, odd := Degrees.Larger(orb.Polygon{scribble})
	if smaller, _ := Degrees.Smaller(orb.Polygon{scribble}); covered(larger...) != 36 || odd != Tangled || smaller != nil {
		t.Errorf("larger %v, smaller %v", larger, smaller)
	}
}
