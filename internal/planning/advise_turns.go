package planning

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// Move is advice to put one of the pilot's items in another place.
type Move struct {
	// Name is such as "item 3 (waypoint)".
	Name     string
	From, To geo.Position
}

func describeMoves(moves []Move) string {
	var parts []string
	for _, m := range moves {
		parts = append(parts, fmt.Sprintf("%s moved %s, to %v", m.Name, geo.FormatLength(geo.Distance(m.From, m.To)), m.To))
	}
	return strings.Join(parts, " and ")
}

// adviseOnTurns adds moves to the advice, if a reroute has failed in its turns alone.
func (t *track) adviseOnTurns(ctx context.Context, s scenario, result *Result, failed fitting) error {
	const mostMoves = 6 // more would take long to find, and to make
	if t.own || !failsInTurns(failed.flight) || len(faultyLegs(failed.flight)) > mostMoves {
		return nil
	}
	moves, err := t.findMoves(ctx, s, failed.course, failed.flight)
	if len(moves) == 0 {
		return err
	}
	if result.Remedy() == "" {
		result.Reason += ". It would work with " + describeMoves(moves)
		result.Brief += "; move " + strings.Split(moves[0].Name, " (")[0]
	} else {
		result.Reason += ", or with " + describeMoves(moves)
	}
	result.Advice.Moves = moves
	return nil
}

// findMoves looks for places for the pilot's items that mend the turns of a course.
// It returns them only if the mission then has a route.
func (t *track) findMoves(ctx context.Context, s scenario, c course, flight verify.Flight) (moves []Move, err error) {
	fitter := turnFitter{scenario: s, thorough: true, movable: func(c course, item int) bool {
		commands := []mission.Command{mission.CmdWaypoint, mission.CmdLoiterTime, mission.CmdLoiterTurns, mission.CmdLoiterToAlt, mission.CmdLoiterUnlimited}
		return slices.Contains(commands, c.Mission.Items[item].Command)
	}}
	if c, flight, err = fitter.fit(ctx, c, flight); err != nil || !flight.Good() {
		return nil, err
	}
	advised := *t
	advised.mission = c.Mission.Without(c.Inserted)
	for i, item := range advised.mission.Items {
		if from := t.mission.Items[i].Position(); item.Position() != from {
			moves = append(moves, Move{t.mission.Label(i), from, item.Position()})
		}
	}
	flown, err := advised.mission.Track(t.options)
	if err != nil {
		return nil, err
	}
	advised.legs = flown.Legs
	if works, err := attempt(advised.reroute).works(ctx, s); err != nil || !works {
		return nil, err
	}
	return moves, nil
}
