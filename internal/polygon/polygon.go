// Package polygon mends outlines that can be read in more than one way: rings
// that repeat or cross themselves, holes that are not inside their shell, and
// loose lines. What it returns means the same by the even-odd rule and by any
// other.
package polygon

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Grid is the step to which coordinates are rounded wherever edges meet.
type Grid float64

// The grids for coordinates in degrees and in metres. Both are about 0.1 mm.
const (
	Degrees Grid = 1e-9
	Metres  Grid = 1e-4
)

// Oddity is a set of things that were wrong with a polygon.
type Oddity uint8

// The oddities.
const (
	// Tangled is a ring that repeats or crosses itself.
	Tangled Oddity = 1 << iota
	// HoleFills is a hole that is as large as its shell.
	HoleFills
	// HoleOutside is a hole that is not wholly in its shell, or is in another hole.
	HoleOutside
)

// sameArea is the share of a shell's area from which holes count as filling it.
const sameArea = 0.999

// Larger returns polygons whose union holds all that any reading of p holds.
// Rings need not repeat their first vertex, and those returned do not. It returns
// none if p has no area.
func (g Grid) Larger(p orb.Polygon) (out []orb.Polygon, odd Oddity) {
	shell, odd := g.read(p[0], true)
	holes := shell.gaps
	for _, ring := range p[1:] {
		hole, tangled := g.read(ring, false)
		if odd |= tangled; hole.outer != nil {
			holes = append(holes, hole.outer)
		}
		for _, island := range hole.gaps {
			out = append(out, orb.Polygon{island})
		}
	}
	var kept, strays []orb.Ring
	var cut float64
	for i, inside := range g.placeHoles(shell.outer, holes) {
		if inside {
			kept, cut = append(kept, holes[i]), cut+area(holes[i])
		} else {
			strays, odd = append(strays, holes[i]), odd|HoleOutside
		}
	}
	if len(kept) > 0 && cut >= sameArea*area(shell.outer) {
		kept, odd = nil, odd|HoleFills
	}
	if shell.outer != nil {
		out = slices.Insert(out, 0, append(orb.Polygon{shell.outer}, kept...))
	}
	for _, ring := range strays {
		out = append(out, orb.Polygon{ring})
	}
	return out, odd
}

// Smaller returns the polygon that holds only what every reading of p holds, or
// nil if that is nothing.
func (g Grid) Smaller(p orb.Polygon) (orb.Polygon, Oddity) {
	shell, odd := g.read(p[0], false)
	if shell.outer == nil {
		return nil, odd
	}
	var holes []orb.Ring
	for _, ring := range p[1:] {
		hole, tangled := g.read(ring, true)
		if odd |= tangled; hole.outer != nil {
			holes = append(holes, hole.outer)
		}
	}
	for i, inside := range g.placeHoles(shell.outer, holes) {
		if area(holes[i]) >= sameArea*area(shell.outer) && (inside || g.placeHoles(holes[i], []orb.Ring{shell.outer})[0]) {
			return nil, odd | HoleFills
		}
		if !inside {
			odd |= HoleOutside
		}
	}
	return slices.Concat(orb.Polygon{shell.outer}, shell.gaps, holes), odd
}

// region is what one ring bounds: all within outer but the gaps. It has no outer
// ring if that is nothing.
type region struct {
	outer orb.Ring
	gaps  []orb.Ring
}

// read takes the larger or the smaller reading of a ring.
//
// The larger is all that the ring walls in, but for a hole that is drawn by
// going in and out along one line. The smaller is what the even-odd rule keeps
// once a repetition of the whole ring is undone.
func (g Grid) read(ring orb.Ring, larger bool) (region, Oddity) {
	ring = slices.CompactFunc(slices.Clone(ring), func(a, b orb.Point) bool { return g.snap(a) == g.snap(b) })
	if n := len(ring); n > 1 && g.snap(ring[0]) == g.snap(ring[n-1]) {
		ring = ring[:n-1]
	}
	if len(ring) < 3 {
		return region{}, 0
	}
	edges := g.edges(ring, 0)
	if isSimple(edges) {
		if isSliver(ring, float64(g)) {
			return region{}, 0
		}
		return region{outer: ring}, 0
	}
	outside, faces, ok := facesOf(edges)
	switch {
	case !ok && larger:
		return region{outer: g.Hull(ring)}, Tangled
	case !ok:
		return region{}, Tangled
	case len(faces) == 0:
		return region{}, 0
	}
	return g.choose(outside, faces, larger)
}

// choose keeps some of the faces into which a ring cuts the plane.
func (g Grid) choose(outside orb.Ring, faces []face, larger bool) (r region, odd Oddity) {
	var repeats, most, least int
	for _, f := range faces {
		repeats, most, least = gcd(repeats, f.winding), max(most, f.winding), min(least, f.winding)
	}
	uniform := most-least == repeats
	for _, f := range faces {
		if larger && uniform && f.winding == 0 && !f.retraced || !larger && (repeats == 0 || f.winding/repeats%2 == 0) {
			r.gaps = append(r.gaps, g.restore(f.ring))
		}
		if f.winding == 0 && f.retraced {
			odd = Tangled
		}
	}
	if !uniform || repeats != 1 {
		odd = Tangled
	}
	if len(r.gaps) == len(faces) {
		return region{}, odd
	}
	r.outer = g.restore(outside)
	return r, odd
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// placeHoles reports of each hole whether it lies within the shell, which it may
// touch, and in no larger hole.
func (g Grid) placeHoles(shell orb.Ring, holes []orb.Ring) []bool {
	inside := make([]bool, len(holes))
	if shell == nil || len(holes) == 0 {
		return inside
	}
	edges := g.edges(shell, -1)
	bounds, areas := make([]orb.Bound, len(holes)), make([]float64, len(holes))
	for i, hole := range holes {
		edges, bounds[i], areas[i] = append(edges, g.edges(hole, i)...), hole.Bound(), area(hole)
	}
	crosses, touches := make([]bool, len(holes)), make([]bool, len(holes))
	if !sweep(edges, func(e, f *edge) bool {
		if min(e.id, f.id) < 0 && e.id != f.id {
			hole := max(e.id, f.id)
			crosses[hole], touches[hole] = crosses[hole] || e.crosses(f), touches[hole] || e.touches(f)
		}
		return true
	}) {
		return inside
	}
	for i, hole := range holes {
		inside[i] = !crosses[i] && (touches[i] && g.holdsAll(shell, hole) || !touches[i] && planar.RingContains(shell, hole[0]))
		for j := 0; j < len(holes) && inside[i]; j++ {
			inside[i] = !(areas[i] < sameArea*areas[j] && bounds[j].Union(bounds[i]) == bounds[j] && g.holdsAll(holes[j], hole))
		}
	}
	return inside
}

// holdsAll reports whether the vertices of a ring, and the middles of its edges,
// are in or on another. Of a long ring it takes a sample.
func (g Grid) holdsAll(outer, ring orb.Ring) bool {
	closed := append(slices.Clone(outer), outer[0])
	for i := 0; i < len(ring); i += 1 + len(ring)/256 {
		a, b := ring[i], ring[(i+1)%len(ring)]
		for _, p := range []orb.Point{a, {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}} {
			if !planar.RingContains(closed, p) && planar.DistanceFrom(closed, p) > 2*float64(g) {
				return false
			}
		}
	}
	return true
}

// signedArea is above 0 for a ring that runs anticlockwise.
func signedArea(ring orb.Ring) (sum float64) {
	for i := 2; i < len(ring); i++ {
		sum += turn(ring[0], ring[i-1], ring[i]) / 2
	}
	return sum
}

func area(ring orb.Ring) float64 { return math.Abs(signedArea(ring)) }

// isSliver reports whether a simple ring is no wider than rounding makes a line.
func isSliver(ring orb.Ring, step float64) bool {
	b := ring.Bound()
	return area(ring) <= 2*step*planar.Distance(b.Min, b.Max)
}
