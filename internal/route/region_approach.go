package route

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/planner"
)

// An approach is looked for on approachRings rings half a cell apart, and the field is
// asked about approachTries lines at most.
const approachRings, approachTries = 8, 6

func (s *layerSource) longestApproach() float64 {
	return (approachRings+1)*s.cells.lattice.Spacing()/2 + 2*s.allowance
}

// approach returns the point from which an end is planned. That is the end itself,
// unless it is covered and its cells are not. Then it is a point nearby in covered
// cells, to which the field itself finds the line covered.
func (s *layerSource) approach(end geo.Position, fence *geofence.Fence) planner.Point {
	plane := s.cells.lattice
	at := plane.Point(end)
	inside := func(p planner.Point) bool { return s.along(p, p) != 0 }
	if inside(movedInside(at, s.allowance, inside)) || s.ask(geo.Segment{Start: end, End: end}) == 0 {
		return at
	}
	for ring, tries := 1, 0; ring <= approachRings && tries < approachTries; ring++ {
		p := movedInside(at, float64(ring)*plane.Spacing()/2+s.allowance, func(p planner.Point) bool {
			line := geo.Segment{Start: end, End: plane.Position(p)}
			if tries == approachTries || !inside(p) || fence.Check(line, s.margin) != nil || fence.Check(geo.Segment{Start: line.End, End: line.End}, s.margin+s.allowance) != nil {
				return false
			}
			tries++
			return s.ask(line) != 0
		})
		if p != at {
			return p
		}
	}
	return at
}

// withEnds adds a segment's ends to a path that was planned from approaches to them.
func withEnds(plane geo.Projection, path []planner.Point, s geo.Segment, allowance float64) []planner.Point {
	near := math.Max(allowance, planner.Tolerance) * 1.001
	if start := plane.Point(s.Start); start.Dist(path[0]) > near {
		path = slices.Insert(path, 0, start)
	}
	if end := plane.Point(s.End); end.Dist(path[len(path)-1]) > near {
		path = append(path, end)
	}
	return path
}
