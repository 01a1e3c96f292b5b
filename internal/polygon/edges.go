package polygon

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// snap returns a point in whole steps of the grid, on which turn is exact.
func (g Grid) snap(p orb.Point) orb.Point {
	return orb.Point{math.Round(p[0]/float64(g)) + 0, math.Round(p[1]/float64(g)) + 0}
}

// restore is the inverse of snap.
func (g Grid) restore(ring orb.Ring) orb.Ring {
	steps := math.Round(1 / float64(g))
	out := make(orb.Ring, len(ring))
	for i, p := range ring {
		out[i] = orb.Point{p[0] / steps, p[1] / steps}
	}
	return out
}

// turn is above 0 if c is left of the line from a to b. For whole numbers its
// sign is exact (Kahan's determinant).
func turn(a, b, c orb.Point) float64 {
	p, q, r, s := b[0]-a[0], c[1]-a[1], b[1]-a[1], c[0]-a[0]
	rs := float64(r * s)
	return math.FMA(p, q, -rs) + math.FMA(-r, s, rs)
}

func compare(p, q orb.Point) int { return cmp.Or(cmp.Compare(p[0], q[0]), cmp.Compare(p[1], q[1])) }

// edge joins two snapped points, the lesser first.
type edge struct {
	a, b orb.Point
	// net is how often it is travelled from a to b, less how often back.
	net int
	// id is for the caller.
	id int
}

func newEdge(from, to orb.Point, times, id int) edge {
	if compare(from, to) > 0 {
		return edge{to, from, -times, id}
	}
	return edge{from, to, times, id}
}

// edges returns those of a ring, in order.
func (g Grid) edges(ring orb.Ring, id int) []edge {
	edges := make([]edge, len(ring))
	for i, p := range ring {
		edges[i] = newEdge(g.snap(p), g.snap(ring[(i+1)%len(ring)]), 1, id)
	}
	return edges
}

// passes reports whether p lies on the edge, between its ends.
func (e *edge) passes(p orb.Point) bool {
	return compare(e.a, p) < 0 && compare(p, e.b) < 0 && turn(e.a, e.b, p) == 0
}

// crosses reports whether two edges meet in one point that is an end of neither.
func (e *edge) crosses(f *edge) bool {
	return turn(e.a, e.b, f.a)*turn(e.a, e.b, f.b) < 0 && turn(f.a, f.b, e.a)*turn(f.a, f.b, e.b) < 0
}

// overlaps reports whether the edges are the same, or an end of one lies within the other.
func (e *edge) overlaps(f *edge) bool {
	return e.a == f.a && e.b == f.b || e.passes(f.a) || e.passes(f.b) || f.passes(e.a) || f.passes(e.b)
}

// touches reports whether an end of one edge lies on the other.
func (e *edge) touches(f *edge) bool {
	return e.a == f.a || e.a == f.b || e.b == f.a || e.b == f.b || e.overlaps(f)
}

// isSimple reports whether the edges of a ring meet only their neighbours, and
// only at their ends.
func isSimple(ring []edge) bool {
	for i := range ring {
		ring[i].id = i
	}
	return sweep(ring, func(e, f *edge) bool {
		if apart := max(e.id-f.id, f.id-e.id); apart == 1 || apart == len(ring)-1 {
			return !e.overlaps(f)
		}
		return !e.touches(f) && !e.crosses(f)
	})
}

// pairsPerEdge bounds the work of a sweep. Real outlines need a few.
const pairsPerEdge = 1000

// sweep reorders the edges, and visits the pairs whose boxes meet. It returns
// false if a visit does, or if the pairs are too many.
func sweep(edges []edge, visit func(e, f *edge) bool) bool {
	// Sweep along the axis on which the edges overlap least.
	var travel [2]float64
	bound := orb.Bound{Min: edges[0].a, Max: edges[0].a}
	for _, e := range edges {
		travel[0], travel[1] = travel[0]+e.b[0]-e.a[0], travel[1]+math.Abs(e.b[1]-e.a[1])
		bound = bound.Extend(e.a).Extend(e.b)
	}
	along, across := 0, 1
	if travel[0]*(bound.Top()-bound.Bottom()) > travel[1]*(bound.Right()-bound.Left()) {
		along, across = 1, 0
	}
	low := func(e *edge, axis int) float64 { return min(e.a[axis], e.b[axis]) }
	high := func(e *edge, axis int) float64 { return max(e.a[axis], e.b[axis]) }
	slices.SortFunc(edges, func(e, f edge) int { return cmp.Compare(low(&e, along), low(&f, along)) })
	budget := pairsPerEdge * len(edges)
	for i := range edges {
		e := &edges[i]
		end, from, to := high(e, along), low(e, across), high(e, across)
		for j := i + 1; j < len(edges) && low(&edges[j], along) <= end; j++ {
			f := &edges[j]
			if budget--; budget < 0 || low(f, across) <= to && from <= high(f, across) && !visit(e, f) {
				return false
			}
		}
	}
	return true
}
