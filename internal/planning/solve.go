package planning

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/route"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// solution is the answer for one leg: a proposal that the verifier has passed,
// or a refusal.
type solution struct {
	proposal *route.Proposal
	flight   verify.Flight
	refusal  *route.Refusal
	// searchTime is the time that the router took.
	searchTime time.Duration
}

// solve has the router propose a way for a leg, further and further inside
// coverage, until the verifier passes it as rounded. before and after are the
// seconds of outage that are kept for the legs around it.
func (s scenario) solve(ctx context.Context, leg mission.Leg, before, after float64) (out solution, err error) {
	speed := s.verifier.Aircraft.Slowest(leg)
	req := route.Request{Segment: coverage.SegmentOf(leg), Outage: s.outageOn(leg), Before: before * speed, After: after * speed}
	router, err := s.routerFor(leg)
	if err != nil {
		return out, err
	}
	var fault string
	for _, req.Allowance = range route.Allowances(s.surface()) {
		started := time.Now()
		proposal, err := router.Propose(ctx, req)
		out.searchTime += time.Since(started)
		if out.refusal, _ = errors.AsType[*route.Refusal](err); out.refusal != nil {
			out.refusal = s.nameHeightLimit(leg, out.refusal)
			return out, nil
		} else if err != nil {
			return out, err
		}
		last := len(proposal.Waypoints) - 1
		flight, err := s.verifier.Verify(ctx, legsThrough(s.surface(), proposal.Waypoints, leg), func(i int) string { return routeLabel(i, last) })
		if err != nil || flight.Good() {
			out.proposal, out.flight = proposal, flight
			return out, err
		}
		bad := flight.Legs[slices.IndexFunc(flight.Legs, func(l verify.Leg) bool { return !l.Good() })]
		fault = fmt.Sprintf("the verifier refused the route of --method %s: it %s", s.method, bad.Fault().Text)
		if proposal.IgnoresFence {
			fault += "; only --method exact plans around fences"
			break
		}
	}
	out.refusal = &route.Refusal{Cause: planner.NotFound, Text: fault}
	return out, nil
}

// legsThrough returns the legs through rounded waypoints, flown like the template.
func legsThrough(surface geo.Surface, waypoints []geo.Position, template mission.Leg) []mission.Leg {
	legs := make([]mission.Leg, len(waypoints)-1)
	for i := range legs {
		legs[i] = mission.Leg{
			From: i, To: i + 1, Start: surface.Round(waypoints[i]), End: surface.Round(waypoints[i+1]),
			Low: template.Low, High: template.High, Speed: template.Speed, OwnSpeed: template.OwnSpeed,
		}
		if i > 0 {
			legs[i-1].Next = []int{i}
		}
	}
	return legs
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
