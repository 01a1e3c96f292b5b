package planning

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// walledOff is the text of the refusal that no coverage or outage would lift.
const walledOff = "the fences alone block every way, whatever the coverage"

// walled reports whether the fences part a leg's ends even with coverage
// everywhere. That spares a search through ever more towers, levels and outages.
func (j *job) walled(ctx context.Context, leg mission.Leg) (bool, error) {
	key := [2]geo.Position{leg.Start, leg.End}
	if walled, ok := j.walls[key]; ok || j.fences.empty() {
		return walled, nil
	}
	region := j.around(leg)
	for _, z := range slices.Concat(j.fences.keepOut, slices.Concat(j.fences.keepIn...)) {
		region.radius = max(region.radius, j.ground.distance(region.center, z.bound.center)+z.bound.radius)
	}
	region.radius = math.Min(2*(region.radius+j.settings.Margin)+1, j.ground.limit()/2+1)
	plane := j.ground.project(region.center)
	everywhere := []planner.Disk{plane.Disk(plane.Point(region.center), region.radius)}
	m, err := planner.NewMap(everywhere, j.fences.project(plane, region, j.settings.Margin))
	if err != nil {
		return false, InputError{err}
	}
	_, err = m.Shortest(ctx, plane.Point(leg.Start), plane.Point(leg.End))
	noRoute, ok := errors.AsType[*planner.NoRouteError](err)
	if err != nil && !ok {
		return false, err
	}
	j.walls[key] = ok && noRoute.Cause == planner.Fenced
	return j.walls[key], nil
}

// unlessWalled returns the error of a failed search, or the refusal that the
// fences alone give, which is final.
func (j *job) unlessWalled(ctx context.Context, leg mission.Leg, err error) error {
	if !errors.Is(err, planner.ErrNoRoute) {
		return err
	}
	switch walled, wallErr := j.walled(ctx, leg); {
	case wallErr != nil:
		return wallErr
	case walled:
		return &refusal{planner.Fenced, walledOff}
	}
	return err
}
