package route

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/planner"
)

// diskRouter is the Router for coverage.Disks: the exact search, or one of the
// paper's methods.
type diskRouter struct {
	options Options
	surface geo.Surface
	disks   *coverage.Disks
	fence   *geofence.Fence

	// maps hold for this target only. Routers for other targets share the rest.
	maps        map[mapKey]*diskMap
	bottlenecks map[bottleneckKey]bottleneck
	walls       *walls
}

func newDiskRouter(disks *coverage.Disks, fence *geofence.Fence, o Options) *diskRouter {
	return &diskRouter{
		options: o, surface: disks.Surface(), disks: disks, fence: fence,
		maps: map[mapKey]*diskMap{}, bottlenecks: map[bottleneckKey]bottleneck{},
		walls: newWalls(disks.Surface(), fence, o.Margin),
	}
}

func (r *diskRouter) WithTarget(target coverage.Signal) Router {
	if target == r.disks.Target() {
		return r
	}
	other := *r
	other.disks, other.maps = r.disks.WithTarget(target).(*coverage.Disks), map[mapKey]*diskMap{}
	return &other
}

func (r *diskRouter) coverage() coverage.Map { return r.disks }

func (r *diskRouter) area(_ context.Context, region geo.Circle, req Request) (area, error) {
	return r.mapOf(region, req.Segment.Heights, req.Allowance)
}

// layers returns nil, since a disk holds for all of a request's heights.
func (r *diskRouter) layers(context.Context, Request) *layerSource { return nil }

func (r *diskRouter) Propose(ctx context.Context, req Request) (*Proposal, error) {
	m, found, err := r.search(ctx, req)
	if noRoute, ok := errors.AsType[*planner.NoRouteError](err); ok {
		return nil, &Refusal{Cause: noRoute.Cause}
	} else if err != nil {
		return nil, err
	}
	p := newProposal(m.sites, req.Segment.Segment, found, r.options.Waypoints)
	for _, i := range found.Serving {
		p.Serving = append(p.Serving, m.sites.Tower(i))
	}
	p.IgnoresFence = r.options.Method != MethodExact && m.fences.Check(found.Path) != nil
	return p, nil
}

func (r *diskRouter) firstRegion(req Request) geo.Circle {
	region := r.surface.Bound(req.Segment.Segment)
	region.Radius = 1.3*region.Radius + 1
	return region
}

// search widens the region until the answer is proven. Any path no longer than
// L stays within L/2 of the leg's middle, so towers beyond cannot shorten it.
func (r *diskRouter) search(ctx context.Context, req Request) (*diskMap, planner.OutageRoute, error) {
	region, limit := r.firstRegion(req), r.surface.MaxRoute()
	for {
		m, err := r.mapOf(region, req.Segment.Heights, req.Allowance)
		if err != nil {
			return nil, planner.OutageRoute{}, err
		}
		found, needed, err := r.runMethod(ctx, m, req)
		atLimit := region.Radius >= limit/2
		switch {
		case err == nil && found.Length > 1.001*limit && atLimit:
			return nil, found, ErrTooLong
		case err == nil && (atLimit || r.surface.Contains(m.region, geo.Circle{Center: region.Center, Radius: needed / 2})):
			return m, found, nil
		case err == nil:
			region.Radius = needed / 2
		default:
			err = r.walls.explain(ctx, req.Segment.Segment, err)
			if final, proofErr := r.isFinal(ctx, m, req, err); final || atLimit || proofErr != nil {
				return nil, found, cmp.Or(proofErr, err)
			}
			region.Radius *= 2
		}
		region.Radius = min(region.Radius, limit/2)
	}
}

// isFinal reports whether an error would stand in any wider region.
func (r *diskRouter) isFinal(ctx context.Context, m *diskMap, req Request, err error) (bool, error) {
	noRoute, ok := errors.AsType[*planner.NoRouteError](err)
	if !ok || r.options.Method == MethodStraight || m.sites.Whole && (r.surface == geo.Flat || len(m.fences.KeepIn) == 0) {
		return true, nil
	}
	switch outage := req.Outage.Distance; noRoute.Cause {
	case planner.StartFenced, planner.GoalFenced:
		return true, nil
	case planner.StartUncovered, planner.GoalUncovered:
		return outage == 0 || m.region.Radius > r.surface.Length(req.Segment.Segment)+outage, nil
	case planner.Disconnected:
		highest, err := r.HighestTarget(ctx, req.Segment, r.options.Margin+req.Allowance, outage)
		return highest < r.disks.Target(), err
	}
	return false, nil
}

// runMethod also returns the length that the region must allow for.
func (r *diskRouter) runMethod(ctx context.Context, m *diskMap, req Request) (found planner.OutageRoute, needed float64, err error) {
	from, to := m.ends(req)
	switch method := r.options.Method; {
	case method == MethodStraight && req.Outage.Distance > 0:
		found.Route = m.Serve([]planner.Point{from, to})
		if planner.Verify(m.disks, planner.Fences{}, req.Outage, found.Path) != nil {
			err = &planner.NoRouteError{Cause: planner.NotFound}
		}
	case method == MethodStraight:
		found.Route, err = m.Straight(ctx, from, to)
	case req.Outage.Distance > 0:
		found, err = m.ShortestWithOutage(ctx, planner.OutageRequest{From: from, To: to, Outage: req.cautiousOutage(), Before: req.Before, After: req.After})
	case method == MethodI:
		if found.Route, err = m.MethodI(ctx, from, to); err == nil {
			// Its choice of towers rests on the way through their centres.
			centers := []planner.Point{from}
			for _, i := range found.Serving {
				centers = append(centers, m.disks[i].Center)
			}
			needed = planner.Length(append(centers, to))
		}
	case method == MethodII:
		found.Route, err = m.MethodII(ctx, from, to, r.options.Q)
	case method == MethodExhaustive:
		found.Route, err = m.Exhaustive(ctx, from, to)
		found.LowerBound, found.Optimal = found.Length, true
	default:
		found.Route, err = m.Shortest(ctx, from, to)
		found.LowerBound, found.Optimal = found.Length, true
	}
	if errors.Is(err, planner.ErrTooLarge) {
		err = LimitError{fmt.Errorf("--method %s: %w", r.options.Method, err)}
	}
	return found, max(needed, found.Length), err
}

// cautiousOutage leaves room for rounding to stretch a gap or shorten a recovery.
func (req Request) cautiousOutage() planner.Outage {
	o := req.Outage
	o.Distance = max(0, o.Distance-2*req.Allowance)
	if o.Recovery > 0 {
		o.Recovery += 2 * req.Allowance
	}
	return o
}
