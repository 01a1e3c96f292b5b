package route

import (
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// newProposal takes a route for a segment back from the plane.
func newProposal(plane geo.Projection, s geo.Segment, found planner.OutageRoute, waypoints string) *Proposal {
	p := &Proposal{Path: unproject(plane, found.Path, s), LowerBound: found.LowerBound, Length: found.Length, Optimal: found.Optimal}
	for _, h := range found.Handovers {
		p.Handovers = append(p.Handovers, plane.Position(h.Point))
	}
	if p.Waypoints = p.Path; waypoints != WaypointsTurns {
		p.Waypoints = unproject(plane, withHandovers(found.Path, found.Handovers), s)
	}
	return p
}

// withHandovers returns a path's points and its handovers, in order. A handover
// next to a bend, or to the handover before it, shares that waypoint.
func withHandovers(path []planner.Point, handovers []planner.Handover) []planner.Point {
	points := []planner.Point{path[0]}
	var along float64
	for i := 1; i < len(path); i++ {
		along += path[i-1].Dist(path[i])
		for ; len(handovers) > 0 && handovers[0].Along <= along; handovers = handovers[1:] {
			if p := handovers[0].Point; p.Dist(points[len(points)-1]) > geo.SamePlace && p.Dist(path[i]) > geo.SamePlace {
				points = append(points, p)
			}
		}
		points = append(points, path[i])
	}
	return points
}

// unproject returns a path on the ground, with the segment's own ends.
func unproject(plane geo.Projection, points []planner.Point, s geo.Segment) []geo.Position {
	path := []geo.Position{s.Start}
	for i := 1; i < len(points)-1; i++ {
		path = append(path, plane.Position(points[i]))
	}
	return append(path, s.End)
}
