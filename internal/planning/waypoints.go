package planning

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// samePlace is the distance, in metres, within which a handover shares the
// waypoint of a bend or of the handover before it.
const samePlace = 0.25

// waypoints returns a solution's ends, its bends and, if the settings ask for
// them, its handover points, in order.
func (j *job) waypoints(s *solution, leg mission.Leg) []geo.Position {
	handovers := s.Handovers
	if j.settings.Waypoints == settings.WaypointsTurns {
		handovers = nil
	}
	points := []planner.Point{s.Path[0]}
	var along float64
	for i := 1; i < len(s.Path); i++ {
		along += s.Path[i-1].Dist(s.Path[i])
		for ; len(handovers) > 0 && handovers[0].Along <= along; handovers = handovers[1:] {
			if p := handovers[0].Point; p.Dist(points[len(points)-1]) > samePlace && p.Dist(s.Path[i]) > samePlace {
				points = append(points, p)
			}
		}
		points = append(points, s.Path[i])
	}
	return withEnds(s.field.positions(points), leg.Start, leg.End)
}

// withEnds puts the true ends in place of those that came back from the plane.
func withEnds(path []geo.Position, start, end geo.Position) []geo.Position {
	if len(path) < 2 {
		return []geo.Position{start, end}
	}
	path[0], path[len(path)-1] = start, end
	return path
}

func routeLabel(waypoint, last int) string {
	switch waypoint {
	case 0:
		return "the start"
	case last:
		return "the destination"
	}
	return fmt.Sprintf("waypoint %d", waypoint)
}
