package polygon

import (
	"maps"
	"slices"

	"github.com/paulmach/orb"
)

// thickness is how far, in steps of the grid, a hull stands off its points. At
// about half a metre it gives a straight line an area.
const thickness = 5000

// Hull returns the convex hull of some points, a little widened.
func (g Grid) Hull(points []orb.Point) orb.Ring {
	var corners []orb.Point
	for _, p := range points {
		p = g.snap(p)
		corners = append(corners, orb.Point{p[0] - thickness, p[1]}, orb.Point{p[0] + thickness, p[1]}, orb.Point{p[0], p[1] - thickness}, orb.Point{p[0], p[1] + thickness})
	}
	slices.SortFunc(corners, compare)
	var hull orb.Ring
	for range 2 {
		base := len(hull)
		for _, p := range corners {
			for n := len(hull); n >= base+2 && turn(hull[n-2], hull[n-1], p) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(corners)
	}
	return g.restore(hull)
}

// Line is a piece of an outline. It has at least one point.
type Line struct {
	Points []orb.Point
	// Owner is the same for lines that belong together, even if they do not meet.
	Owner int
}

// Enclosure is the area that some lines may be meant to bound.
type Enclosure struct {
	Ring orb.Ring
	// Lines are their indices, in order.
	Lines []int
}

// Enclose joins lines at the vertices that they share, and returns all that they
// wall in. An outline with two loose ends is closed by a straight edge. Where more
// are loose, among all the lines of an owner, their convex hull is taken.
func (g Grid) Enclose(lines []Line) (out []Enclosure) {
	sets := newDisjointSets(len(lines))
	var edges []edge
	firstAt := map[orb.Point]int{}
	for i, line := range lines {
		edges = append(edges, g.edges(line.Points, 0)[:len(line.Points)-1]...)
		for _, p := range line.Points {
			if other, ok := firstAt[g.snap(p)]; ok {
				sets.join(i, other)
			} else {
				firstAt[g.snap(p)] = i
			}
		}
	}
	edges = merged(edges)
	degree := map[orb.Point]int{}
	for _, e := range edges {
		degree[e.a]++
		degree[e.b]++
	}
	loose := func(p orb.Point) bool { return degree[p] < 2 }
	lastLoose := map[int]int{}
	for i, line := range lines {
		if slices.ContainsFunc(line.Points, func(p orb.Point) bool { return loose(g.snap(p)) }) {
			if other, ok := lastLoose[line.Owner]; ok {
				sets.join(i, other)
			}
			lastLoose[line.Owner] = i
		}
	}
	members, edgesOf, endsOf := map[int][]int{}, map[int][]edge{}, map[int][]orb.Point{}
	for i := range lines {
		members[sets.find(i)] = append(members[sets.find(i)], i)
	}
	for _, e := range edges {
		set := sets.find(firstAt[e.a])
		edgesOf[set] = append(edgesOf[set], e)
	}
	for p, line := range firstAt {
		if set := sets.find(line); loose(p) {
			endsOf[set] = append(endsOf[set], p)
		}
	}
	for _, set := range slices.Sorted(maps.Keys(members)) {
		var points []orb.Point
		for _, i := range members[set] {
			points = append(points, lines[i].Points...)
		}
		ring := g.outline(edgesOf[set], endsOf[set])
		if ring == nil {
			ring = g.Hull(points)
		}
		out = append(out, Enclosure{ring, members[set]})
	}
	return out
}

// outline returns what edges wall in once two loose ends are joined, or nil if
// that is no area or is in doubt.
func (g Grid) outline(edges []edge, ends []orb.Point) orb.Ring {
	if len(ends) == 2 {
		edges = append(edges, newEdge(ends[0], ends[1], 1, 0))
	} else if len(ends) > 0 {
		return nil
	}
	outside, faces, _ := facesOf(edges)
	if len(faces) == 0 || isSliver(outside, 1) {
		return nil
	}
	return g.restore(outside)
}

// disjointSets names each set by its least member.
type disjointSets []int

func newDisjointSets(n int) disjointSets {
	s := make(disjointSets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func (s disjointSets) find(i int) int {
	for ; s[i] != i; i = s[i] {
		s[i] = s[s[i]]
	}
	return i
}

func (s disjointSets) join(i, j int) {
	i, j = s.find(i), s.find(j)
	s[max(i, j)] = min(i, j)
}
