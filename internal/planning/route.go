package planning

import (
	"context"
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// Route plans the shortest covered route between two points. That there is none
// is a Result, not an error.
func (s *Service) Route(ctx context.Context, from, to geo.Position, c Conditions) (*Result, error) {
	if err := s.checkEnds(from, to); err != nil {
		return nil, err
	}
	altitude := s.settings.Altitude
	leg := mission.Leg{To: 1, Start: s.ground.round(from), End: s.ground.round(to), Low: altitude, High: altitude}
	var found *solution
	var last *job
	result, err := s.newJob(c, mission.Fence{}).answer(ctx, []mission.Leg{leg}, func(ctx context.Context, j *job) (*Result, []obstacle, error) {
		solved, err := j.solve(ctx, request{leg: leg, outage: j.outage})
		refused, err := asRefusal(err)
		if err != nil {
			return nil, nil, err
		}
		if found, last = solved, j; refused == nil {
			return j.newResult([]mission.Leg{leg}), nil, nil
		}
		blocked := obstacle{audited{Leg: Leg{Leg: leg}}, routeLabel(0, 1), routeLabel(1, 1), refused}
		return j.newResult([]mission.Leg{leg}), []obstacle{blocked}, nil
	})
	if err != nil {
		return nil, err
	}
	j := last.at(result.level, s.settings.MaxOutage)
	if result.Feasible {
		if err := j.describeRoute(ctx, result, found, from, to); err != nil {
			return nil, err
		}
	}
	if err := j.describeStraight(ctx, result, leg); err != nil {
		return nil, err
	}
	j.warn(result, c.Vehicle.TurnsWide())
	j.warnOfHome(result, from)
	return result, nil
}

func (s *Service) checkEnds(from, to geo.Position) error {
	if s.Planar() {
		return nil
	}
	for i, p := range []geo.Position{from, to} {
		if !p.Valid() {
			return InputError{fmt.Errorf("%s, %v, is not on the globe: positions are LAT,LON, within ±90 and ±180", routeLabel(i, 1), p)}
		}
	}
	if d := geo.Distance(from, to); d > MaxRoute {
		return InputError{fmt.Errorf("the destination is %s from the start, and routes are limited to %.0f km", metres(d), MaxRoute/1000.0)}
	}
	return nil
}

func (j *job) describeRoute(ctx context.Context, result *Result, s *solution, from, to geo.Position) (err error) {
	if result.Flight, err = j.measure(ctx, s.verdict); err != nil {
		return err
	}
	result.Path = withEnds(s.field.positions(s.Path), from, to)
	r := j.reachOn(s.verdict[0].Leg.Leg)
	for _, i := range s.Serving {
		result.Serving = append(result.Serving, r.tower(s.field.sites[i], j.level))
	}
	for _, h := range s.Handovers {
		result.Handovers = append(result.Handovers, s.field.Position(h.Point))
	}
	if result.Optimal = s.Optimal; s.Length > 0 {
		result.LowerBound = result.Flight.Length * s.LowerBound / s.Length
	}
	if !j.Planar() {
		result.Mission = mission.New(s.waypoints, j.settings.Altitude, j.settings.Speed)
		result.Mission.Firmware, result.Mission.Vehicle = j.conditions.Firmware, j.conditions.Vehicle
	}
	return nil
}

// describeStraight adds the straight line, and the highest targets.
func (j *job) describeStraight(ctx context.Context, result *Result, leg mission.Leg) error {
	straight, err := j.audit(ctx, []mission.Leg{leg}, func(i int) string { return routeLabel(i, 1) })
	if result.Original = straight.flight(); err != nil || j.model == nil {
		return err
	}
	b, err := j.bottleneck(ctx, leg, 0, 0)
	if err != nil {
		return err
	}
	level, err := j.unbentLevel(ctx, leg, 0, 0)
	result.Coverage.Highest, result.Coverage.HighestStraight = signalOf(b.level), signalOf(level)
	return err
}

// signalOf returns the target of a level, or nil if no target makes a difference.
func signalOf(level float64) *float64 {
	if math.IsInf(level, 0) {
		return nil
	}
	return new(-level)
}
