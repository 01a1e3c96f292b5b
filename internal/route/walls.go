package route

import (
	"context"
	"errors"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/planner"
)

// walls finds the legs whose ends the fence parts even with coverage everywhere.
// That spares a search through ever more towers, targets and outages.
type walls struct {
	surface geo.Surface
	fence   *geofence.Fence
	margin  float64
	known   map[geo.Segment]bool
}

func newWalls(surface geo.Surface, fence *geofence.Fence, margin float64) *walls {
	return &walls{surface, fence, margin, map[geo.Segment]bool{}}
}

// explain returns the error of a failed search, or ErrWalledOff if that holds.
func (w *walls) explain(ctx context.Context, s geo.Segment, err error) error {
	noRoute, ok := errors.AsType[*planner.NoRouteError](err)
	if !ok || noRoute.Cause == planner.StartFenced || noRoute.Cause == planner.GoalFenced {
		return err
	}
	switch parted, wallErr := w.part(ctx, s); {
	case wallErr != nil:
		return wallErr
	case parted:
		return ErrWalledOff
	}
	return err
}

func (w *walls) part(ctx context.Context, s geo.Segment) (bool, error) {
	if parted, ok := w.known[s]; ok || w.fence.Empty() {
		return parted, nil
	}
	region := w.surface.Bound(s)
	region.Radius = max(region.Radius, w.fence.Extent(region.Center))
	region.Radius = min(2*(region.Radius+w.margin)+1, w.surface.MaxRoute()/2+1)
	plane := w.surface.Project(region.Center)
	everywhere := []planner.Disk{plane.Disk(plane.Point(region.Center), region.Radius)}
	m, err := planner.NewMap(everywhere, w.fence.Project(plane, region, w.margin))
	if err != nil {
		return false, LimitError{err}
	}
	from, to := plane.Point(s.Start), plane.Point(s.End)
	passable, err := m.Passable(ctx, from, to)
	if err != nil {
		return false, err
	}
	// An end that is itself forbidden is not walled off.
	w.known[s] = !passable && m.Permits(from, from) && m.Permits(to, to)
	return w.known[s], nil
}
