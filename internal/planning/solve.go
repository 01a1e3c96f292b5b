package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// request is one leg to be planned. Its times are in seconds.
type request struct {
	leg    mission.Leg
	outage float64
	// before and after are the parts of the outage kept for the legs around it.
	before, after float64
}

// solution is a route for a request that the audit has passed.
type solution struct {
	planner.OutageRoute
	field     *field
	waypoints []geo.Position
	verdict   verdict
}

// refusal says why a request has no route. It is an answer, not a failure.
type refusal struct {
	cause planner.Cause
	// text is set when the cause does not say it all.
	text string
}

const tooLong = "no covered route is within the limit of 300 km"

func (r *refusal) Error() string {
	return cmp.Or(r.text, (&planner.NoRouteError{Cause: r.cause}).Error())
}

// solve plans a leg and audits the result. The error may be a *refusal.
func (j *job) solve(ctx context.Context, req request) (*solution, error) {
	var fault string
	for _, guard := range j.ground.guards() {
		s, err := j.search(ctx, req, guard)
		if noRoute, ok := errors.AsType[*planner.NoRouteError](err); ok {
			return nil, &refusal{cause: noRoute.Cause}
		} else if err != nil {
			return nil, err
		}
		s.waypoints = j.waypoints(s, req.leg)
		last := len(s.waypoints) - 1
		s.verdict, err = j.at(j.level, req.outage).audit(ctx, j.chain(req.leg, s.waypoints), func(i int) string { return routeLabel(i, last) })
		if err != nil || s.verdict.good() {
			return s, err
		}
		bad := s.verdict[slices.IndexFunc(s.verdict, func(a audited) bool { return a.Fault != "" })]
		fault = fmt.Sprintf("the verifier refused the route of --method %s: it %s", j.settings.Method, bad.Fault)
		if j.settings.Method != settings.MethodExact && s.field.fences.Check(s.Path) != nil {
			return nil, &refusal{planner.NotFound, fault + "; only --method exact plans around fences"}
		}
	}
	return nil, &refusal{planner.NotFound, fault}
}

// search widens the region until the answer is proven. Any path no longer than
// L stays within L/2 of the leg's middle, so towers beyond cannot shorten it.
func (j *job) search(ctx context.Context, req request, guard float64) (*solution, error) {
	r, region := j.reachOn(req.leg), j.around(req.leg)
	region.radius = 1.3*region.radius + 1
	for {
		started := time.Now()
		f, err := j.field(r, guard, region)
		if err != nil {
			return nil, err
		}
		route, needed, err := j.runMethod(ctx, f, req, guard)
		j.planTime += time.Since(started)
		atLimit := region.radius >= j.ground.limit()/2
		switch {
		case err == nil && route.Length > 1.001*j.ground.limit() && atLimit:
			return nil, &refusal{planner.NotFound, tooLong}
		case err == nil && (atLimit || j.holds(f.region, circle{region.center, needed / 2})):
			return &solution{OutageRoute: route, field: f}, nil
		case err == nil:
			region.radius = needed / 2
		default:
			err = j.unlessWalled(ctx, req.leg, err)
			if final, proofErr := j.isFinal(ctx, f, req, guard, err); final || atLimit || proofErr != nil {
				return nil, cmp.Or(proofErr, err)
			}
			region.radius *= 2
		}
		region.radius = min(region.radius, j.ground.limit()/2)
	}
}

// isFinal reports whether an error would stand in any wider region.
func (j *job) isFinal(ctx context.Context, f *field, req request, guard float64, err error) (bool, error) {
	noRoute, ok := errors.AsType[*planner.NoRouteError](err)
	if !ok || j.settings.Method == settings.MethodStraight || f.whole && (j.Planar() || j.fences.empty()) {
		return true, nil
	}
	switch noRoute.Cause {
	case planner.StartFenced, planner.GoalFenced:
		return true, nil
	case planner.StartUncovered, planner.GoalUncovered:
		return req.outage == 0 || f.region.radius > 2*j.around(req.leg).radius+j.tolerance(req.leg, req.outage).Distance, nil
	case planner.Disconnected:
		b, err := j.bottleneck(ctx, req.leg, j.settings.Margin+guard, j.tolerance(req.leg, req.outage).Distance)
		return b.level > j.level, err
	}
	return false, nil
}

// runMethod also returns the length that the region must allow for.
func (j *job) runMethod(ctx context.Context, f *field, req request, guard float64) (route planner.OutageRoute, needed float64, err error) {
	from, to := f.end(req.leg.Start, guard), f.end(req.leg.End, guard)
	switch method := j.settings.Method; {
	case method == settings.MethodStraight && req.outage > 0:
		route.Route = f.Serve([]planner.Point{from, to})
		if planner.Verify(f.disks, planner.Fences{}, j.tolerance(req.leg, req.outage), route.Path) != nil {
			err = &planner.NoRouteError{Cause: planner.NotFound}
		}
	case method == settings.MethodStraight:
		route.Route, err = f.Straight(ctx, from, to)
	case req.outage > 0:
		route, err = f.ShortestWithOutage(ctx, j.outageRequest(req, from, to, guard))
	case method == settings.MethodI:
		if route.Route, err = f.MethodI(ctx, from, to); err == nil {
			// Its choice of towers rests on the way through their centres.
			centers := []planner.Point{from}
			for _, i := range route.Serving {
				centers = append(centers, f.disks[i].Center)
			}
			needed = planner.Length(append(centers, to))
		}
	case method == settings.MethodII:
		route.Route, err = f.MethodII(ctx, from, to, j.settings.Q)
	case method == settings.MethodExhaustive:
		route.Route, err = f.Exhaustive(ctx, from, to)
		route.LowerBound, route.Optimal = route.Length, true
	default:
		route.Route, err = f.Shortest(ctx, from, to)
		route.LowerBound, route.Optimal = route.Length, true
	}
	if errors.Is(err, planner.ErrTooLarge) {
		err = InputError{fmt.Errorf("--method %s: %w", j.settings.Method, err)}
	}
	return route, max(needed, route.Length), err
}

// outageRequest leaves room for rounding to stretch a gap or shorten a recovery.
func (j *job) outageRequest(req request, from, to planner.Point, guard float64) planner.OutageRequest {
	o, speed := j.tolerance(req.leg, req.outage), j.speed(req.leg)
	o.Distance = max(0, o.Distance-2*guard)
	if o.Recovery > 0 {
		o.Recovery += 2 * guard
	}
	return planner.OutageRequest{From: from, To: to, Outage: o, Before: req.before * speed, After: req.after * speed}
}
