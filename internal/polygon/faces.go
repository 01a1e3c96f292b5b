package polygon

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// face is a part of the plane that edges wall in.
type face struct {
	ring orb.Ring
	// winding is how often the edges go round it, anticlockwise.
	winding int
	// retraced says that one of its edges is travelled as often back as forth.
	retraced bool
}

// Limits on cutting edges where they meet. Rounding a crossing moves its edges a
// little, which can call for another round.
const mostRounds, mostCutsPerEdge = 8, 16

// merged returns each edge once, in an order that depends on nothing else.
func merged(edges []edge) (out []edge) {
	slices.SortFunc(edges, func(e, f edge) int { return cmp.Or(compare(e.a, f.a), compare(e.b, f.b)) })
	for _, e := range edges {
		if n := len(out) - 1; n >= 0 && out[n].a == e.a && out[n].b == e.b {
			out[n].net += e.net
		} else if e.a != e.b {
			e.id = len(out)
			out = append(out, e)
		}
	}
	return out
}

// noded cuts edges until they meet only at their ends. It reports false past the limits.
func noded(edges []edge) ([]edge, bool) {
	budget := mostCutsPerEdge*len(edges) + 256
	for range mostRounds {
		edges = merged(edges)
		cuts, before := make([][]orb.Point, len(edges)), budget
		cut := func(e *edge, p orb.Point) { cuts[e.id], budget = append(cuts[e.id], p), budget-1 }
		if !sweep(edges, func(e, f *edge) bool {
			if e.id > f.id {
				e, f = f, e
			}
			if e.crosses(f) {
				t := turn(f.a, f.b, e.a) / (turn(f.a, f.b, e.a) - turn(f.a, f.b, e.b))
				p := orb.Point{math.Round(e.a[0]+t*(e.b[0]-e.a[0])) + 0, math.Round(e.a[1]+t*(e.b[1]-e.a[1])) + 0}
				cut(e, p)
				cut(f, p)
			}
			for _, pair := range [...][2]*edge{{e, f}, {f, e}} {
				for _, p := range [...]orb.Point{pair[1].a, pair[1].b} {
					if pair[0].passes(p) {
						cut(pair[0], p)
					}
				}
			}
			return budget >= 0
		}) {
			return nil, false
		}
		if budget == before {
			return merged(edges), true
		}
		edges = cutAt(edges, cuts)
	}
	return nil, false
}

// cutAt replaces each edge with its pieces between the points listed under its id.
func cutAt(edges []edge, cuts [][]orb.Point) (pieces []edge) {
	for _, e := range edges {
		points, from := cuts[e.id], e.a
		slices.SortFunc(points, func(p, q orb.Point) int {
			return cmp.Or(cmp.Compare(planar.DistanceSquared(e.a, p), planar.DistanceSquared(e.a, q)), compare(p, q))
		})
		for _, to := range append(points, e.b) {
			pieces, from = append(pieces, newEdge(from, to, e.net, 0)), to
		}
	}
	return pieces
}

// halfEdges holds each edge twice: 2i runs from a to b of edge i, and 2i+1 back.
type halfEdges []edge

func (h halfEdges) from(i int) orb.Point { return [...]orb.Point{h[i/2].a, h[i/2].b}[i%2] }
func (h halfEdges) to(i int) orb.Point   { return h.from(i ^ 1) }
func (h halfEdges) net(i int) int        { return h[i/2].net * (1 - i%2*2) }

// successors returns, for each half-edge, the next one round the face on its left.
func (h halfEdges) successors() []int {
	order, next := make([]int, 2*len(h)), make([]int, 2*len(h))
	for i := range order {
		order[i] = i
	}
	// By their start, and there anticlockwise. Even ones point to the east half.
	slices.SortFunc(order, func(i, j int) int {
		if c := cmp.Or(compare(h.from(i), h.from(j)), i%2-j%2); c != 0 {
			return c
		}
		return cmp.Compare(0, turn(h.from(i), h.to(i), h.to(j)))
	})
	for first, end := 0, 0; first < len(order); first = end {
		for end < len(order) && h.from(order[end]) == h.from(order[first]) {
			end++
		}
		for k, before := first, end-1; k < end; k, before = k+1, k {
			next[order[k]^1] = order[before]
		}
	}
	return next
}

// facesOf returns the outline of edges that hang together, and the faces within
// it. It reports false if they are too tangled.
func facesOf(edges []edge) (outside orb.Ring, faces []face, ok bool) {
	if edges, ok = noded(edges); !ok {
		return nil, nil, false
	}
	h := halfEdges(edges)
	next, seen := h.successors(), make([]bool, 2*len(h))
	// The outside lies left of the steepest edge from the least vertex.
	start := 0
	for i := 2; i < len(next) && h.from(i) == h.from(0); i += 2 {
		if turn(h.from(0), h.to(start), h.to(i)) > 0 {
			start = i
		}
	}
	type entrance struct{ halfEdge, winding int }
	for queue := []entrance{{start, 0}}; len(queue) > 0; queue = queue[1:] {
		f := face{winding: queue[0].winding}
		for i := queue[0].halfEdge; !seen[i]; i = next[i] {
			seen[i], f.ring, f.retraced = true, append(f.ring, h.from(i)), f.retraced || h.net(i) == 0
			queue = append(queue, entrance{i ^ 1, f.winding - h.net(i)})
		}
		if f.ring != nil {
			faces = append(faces, f)
		}
	}
	slices.Reverse(faces[0].ring)
	return faces[0].ring, faces[1:], true
}
