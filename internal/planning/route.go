package planning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/route"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// nearHome is how far, in metres, a start may be from the vehicle unremarked.
const nearHome = 10

// Route plans the shortest covered route between two points. That there is none
// is a Result, not an error.
func (s *Service) Route(ctx context.Context, from, to geo.Position, c Conditions) (*Result, error) {
	if err := s.checkEnds(from, to); err != nil {
		return nil, err
	}
	straight := legsThrough(s.Surface(), []geo.Position{from, to}, mission.Leg{Low: s.settings.Altitude, High: s.settings.Altitude})
	asked, err := s.newScenario(c, &mission.Mission{Home: c.Home, Vehicle: c.Vehicle}, straight, nil)
	if err != nil {
		return nil, err
	}
	req := &request{RequestRoute, asked, straight, func(ctx context.Context, in scenario) (outcome, error) {
		solved, err := in.solve(ctx, straight[0], 0, 0)
		out := outcome{proposal: solved.proposal, flight: solved.flight, searchTime: solved.searchTime}
		if solved.refusal != nil {
			leg := verify.Leg{Leg: straight[0], StartName: routeLabel(0, 1), EndName: routeLabel(1, 1)}
			out.obstacles = []obstacle{{leg, new(0), solved.refusal}}
		}
		return out, err
	}}
	result, out, err := s.answer(ctx, req)
	if err != nil {
		return nil, err
	}
	if result.Feasible {
		if err := req.scenario.verifier.Measure(ctx, result.Flight); err != nil {
			return nil, err
		}
		s.describeRoute(result, out.proposal, from, to, c)
	}
	if err := describeStraight(ctx, req.scenario, result, straight[0]); err != nil {
		return nil, err
	}
	result.finish(req.scenario, slices.Concat(c.Findings, startFindings(c.Home, from)))
	return result, nil
}

func (s *Service) checkEnds(from, to geo.Position) error {
	if s.Surface() == geo.Flat {
		return nil
	}
	for i, p := range []geo.Position{from, to} {
		if !p.Valid() {
			return InputError{fmt.Errorf("%s, %v, is not on the globe: positions are LAT,LON, within ±90 and ±180", routeLabel(i, 1), p)}
		}
	}
	if d := geo.Distance(from, to); d > geo.MaxRoute {
		return InputError{fmt.Errorf("the destination is %s from the start, and routes are limited to %.0f km", geo.FormatLength(d), geo.MaxRoute/1000.0)}
	}
	return nil
}

func (s *Service) describeRoute(result *Result, p *route.Proposal, from, to geo.Position, c Conditions) {
	result.Path = slices.Concat([]geo.Position{from}, p.Path[1:len(p.Path)-1], []geo.Position{to})
	result.Serving, result.Handovers, result.Optimal = p.Serving, p.Handovers, p.Optimal
	if p.Length > 0 {
		result.LowerBound = result.Flight.Length * p.LowerBound / p.Length
	}
	if s.Surface() == geo.Globe {
		result.Mission = mission.New(p.Waypoints, s.settings.Altitude, s.settings.Speed)
		result.Mission.Firmware, result.Mission.Vehicle = c.Firmware, c.Vehicle
	}
}

// describeStraight adds the straight line, and the highest targets.
func describeStraight(ctx context.Context, s scenario, result *Result, leg mission.Leg) (err error) {
	result.Original, err = s.verifier.Verify(ctx, []mission.Leg{leg}, func(i int) string { return routeLabel(i, 1) })
	if err != nil || result.Coverage.Unit == coverage.Metres {
		return err
	}
	best, err := s.router.HighestTarget(ctx, coverage.SegmentOf(leg), 0, 0)
	if err != nil {
		return err
	}
	unbent, err := s.verifier.Coverage.HighestTarget(ctx, coverage.SegmentOf(leg), 0, 0)
	result.Coverage.Highest, result.Coverage.HighestStraight = finite(best), finite(unbent)
	return err
}

// finite returns nil for an infinite or unknown signal.
func finite(s coverage.Signal) *coverage.Signal {
	if math.IsInf(float64(s), 0) || math.IsNaN(float64(s)) {
		return nil
	}
	return &s
}

// startFindings speaks up when a route does not start where the vehicle stands.
func startFindings(home *mission.Home, from geo.Position) finding.List {
	if home == nil || geo.Distance(home.Position, from) <= nearHome {
		return nil
	}
	return finding.List{finding.NewUnchecked("away-from-start", "way to the start NOT checked", fmt.Sprintf(
		"the vehicle is %s from the start, at %v: the way from there is not planned, so take off from the start",
		geo.FormatLength(geo.Distance(home.Position, from)), home.Position)).AsWarning()}
}
