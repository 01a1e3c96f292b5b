package planning

import (
	"context"
	"math"

	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// describeMission fills in the flight, the path and the serving towers.
func (j *job) describeMission(ctx context.Context, result *Result, v verdict) (err error) {
	if result.Flight, err = j.measure(ctx, v); err != nil {
		return err
	}
	current := -1
	for _, a := range v {
		if a.Alternate {
			continue
		}
		if n := len(result.Path); n == 0 || result.Path[n-1] != a.Start {
			result.Path = append(result.Path, a.Start)
		}
		if a.Start != a.End {
			result.Path = append(result.Path, a.End)
		}
		if a.Length <= j.ground.limit() {
			if current, err = j.serve(result, a.Leg.Leg, current); err != nil {
				return err
			}
		}
	}
	return nil
}

// serve adds the towers that serve a leg, staying with the current site for as
// long as that saves a handover. It returns the site that serves the leg's end.
func (j *job) serve(result *Result, leg mission.Leg, current int) (int, error) {
	r := j.reachOn(leg)
	v := r.covering(j.around(leg), j.level)
	m, err := planner.NewMap(v.disks(r, j.level, j.settings.Margin), planner.Fences{})
	if err != nil {
		return 0, err
	}
	path, _ := trace(v, leg)
	route := m.Serve(path)
	for i, disk := range route.Serving {
		from, until := v.Position(path[0]), leg.End
		if i > 0 {
			from = v.Position(route.Handovers[i-1].Point)
		}
		if i < len(route.Handovers) {
			until = v.Position(route.Handovers[i].Point)
		}
		site := v.sites[disk]
		if site == current || i == 0 && current >= 0 && leg.Radius == 0 &&
			max(j.ground.distance(from, j.towers.Position(current)), j.ground.distance(until, j.towers.Position(current))) <= r.radius(current, j.level)-j.settings.Margin+samePlace {
			continue
		}
		if current >= 0 {
			result.Handovers = append(result.Handovers, from)
		}
		current, result.Serving = site, append(result.Serving, r.tower(site, j.level))
	}
	return current, nil
}

// measure adds each leg's weakest signal to a verdict.
func (s *Service) measure(ctx context.Context, v verdict) (f Flight, err error) {
	for i := range v {
		if v[i].Weakest, err = s.weakest(ctx, v[i].Leg.Leg); err != nil {
			return f, err
		}
	}
	return v.flight(), nil
}

// weakest is NaN where towers with radii of their own serve the whole leg.
func (s *Service) weakest(ctx context.Context, leg mission.Leg) (float64, error) {
	level, err := s.unbentLevel(ctx, leg, 0, 0)
	if s.model != nil && math.IsInf(level, -1) {
		return math.NaN(), err
	}
	return -level, err
}
