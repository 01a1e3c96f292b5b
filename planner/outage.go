package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// OutageRequest asks for a route that may lose coverage for short stretches.
type OutageRequest struct {
	From, To Point
	Outage   Outage
	// Before is the length of an outage that is already running at From, and
	// After that of one that will run on from To. They let a caller chain legs.
	Before, After float64
}

// OutageRoute is a route with outages, and how far it can be from the best.
type OutageRoute struct {
	Route
	// LowerBound is a length that no route for the request can beat.
	LowerBound float64
	// Optimal is set only if Length meets LowerBound.
	Optimal bool
}

// ShortestWithOutage returns a short route that obeys the fences and on which
// no outage is longer than tolerated: the problem of Zhang and Zhang, arXiv
// 1901.04286. The ends need not be covered. The route is never longer than
// that of Shortest, but need not be the optimum.
//
// Without a route it returns a *NoRouteError. Every cause but NotFound proves
// that there is none. NotFound arises only with fences, or when Recovery is
// longer than the radius of a disk that the route needs.
func (m *Map) ShortestWithOutage(ctx context.Context, r OutageRequest) (OutageRoute, error) {
	p, err := m.newOutageProblem(r)
	if err != nil {
		return OutageRoute{}, err
	}
	guide, err := p.relax(ctx)
	if err != nil {
		return OutageRoute{}, err
	}
	path, err := p.solve(ctx, guide, true)
	if err != nil {
		return OutageRoute{}, err
	}
	route := m.Serve(path)
	bound := min(p.lowerBound(guide), route.Length)
	return OutageRoute{route, bound, route.Length <= bound+Tolerance}, nil
}

// outageProblem is one request on one map.
type outageProblem struct {
	OutageRequest
	m      *Map
	fences *fenceMap
	spans  []Stretch // scratch space
}

func (m *Map) newOutageProblem(r OutageRequest) (*outageProblem, error) {
	if !r.From.inRange() || !r.To.inRange() {
		return nil, fmt.Errorf("the start %v or the goal %v is not finite or is too far away", r.From, r.To)
	}
	for _, length := range []float64{r.Outage.Distance, r.Outage.Recovery, r.Before, r.After} {
		if !(length >= 0 && length <= maxExtent/4) {
			return nil, fmt.Errorf("an outage or recovery of %v m is negative, not finite or too large", length)
		}
	}
	return &outageProblem{OutageRequest: r, m: m, fences: newFenceMap(m.fences)}, nil
}

// relax returns the shortest path through disks grown by half the tolerated
// distance. Every point of a tolerated gap is that close to one of its ends, so
// those disks hold every valid route. The path itself may skirt coverage for
// far too long, and serves only as a guide.
func (p *outageProblem) relax(ctx context.Context) ([]Point, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if straight := []Point{p.From, p.To}; p.valid(straight) {
		return straight, nil
	}
	half := p.Outage.Distance / 2
	disks := make([]Disk, 0, len(p.m.disks)+2)
	for _, d := range p.m.disks {
		if d.Radius >= 0 {
			disks = append(disks, Disk{d.Center, d.Radius + half})
		}
	}
	// The first and last gaps have only one covered end, so the part of them
	// that is further from it needs a disk of its own.
	short := p.Before+p.From.Dist(p.To)+p.After <= p.Outage.Distance
	for _, end := range p.ends() {
		if end.reach < -Tolerance || !short && len(p.m.index.within(end.at, max(0, end.reach), nil)) == 0 {
			return nil, &NoRouteError{end.uncovered}
		}
		if p.m.index.deepest(end.at) < 0 {
			disks = append(disks, Disk{end.at, max(0, end.reach-half)})
		}
	}
	grown, err := NewMap(disks, p.m.fences)
	if err != nil {
		return nil, err
	}
	route, err := grown.Shortest(ctx, p.From, p.To)
	return route.Path, err
}

// outageEnd is the start or the goal, and how far from coverage it may be.
type outageEnd struct {
	at        Point
	reach     float64
	uncovered Cause
}

func (p *outageProblem) ends() [2]outageEnd {
	return [2]outageEnd{
		{p.From, p.Outage.Distance - p.Before, StartUncovered},
		{p.To, p.Outage.Distance - p.After, GoalUncovered},
	}
}

// lowerBound returns the guide's length, less the most that Shortest can have
// added by replacing arcs round fences with bends.
func (p *outageProblem) lowerBound(guide []Point) float64 {
	length := Length(guide)
	if p.fences.empty() || p.m.fences.Margin == 0 && len(p.m.fences.KeepOut.Circles) == 0 {
		return length
	}
	bound := length
	for i := 1; i+1 < len(guide); i++ {
		longestArc := 2 * min(guide[i].Dist(guide[i-1]), guide[i].Dist(guide[i+1]))
		bound -= max(bendExcess, bendExcessShare*longestArc)
	}
	return max(bound, p.From.Dist(p.To))
}

// The search widens until its route is within outageGoodEnough of the guide's
// length, unless it already has a route and would take in more than
// outageManyDisks.
const (
	outageGoodEnough = 1.01
	outageManyDisks  = 400
)

// solve searches ever wider tubes round the guide. Unless shorten is set, the
// first valid path will do.
func (p *outageProblem) solve(ctx context.Context, guide []Point, shorten bool) ([]Point, error) {
	if p.Outage.Distance == 0 || p.valid(guide) {
		return guide, nil
	}
	best, err := p.withoutOutage(ctx)
	if err != nil {
		return nil, err
	}
	tube := p.narrowestTube(guide)
	for first := true; shorten || best == nil; first = false {
		limit := math.Inf(1)
		if best != nil {
			limit = Length(best)
			if !first && (limit <= outageGoodEnough*Length(guide) || len(tube.disks) > outageManyDisks) {
				break
			}
		}
		path, err := p.search(ctx, tube, limit)
		if err != nil {
			return nil, err
		}
		if path != nil {
			best = path
		}
		if best != nil && shorten {
			if best, err = p.tighten(ctx, best); err != nil {
				return nil, err
			}
		}
		if !p.widen(tube, best) {
			break
		}
	}
	if best == nil {
		return nil, &NoRouteError{NotFound}
	}
	return best, nil
}

// withoutOutage returns the path of Shortest, or nil if there is none or it is
// too short to part the outages before and after it.
func (p *outageProblem) withoutOutage(ctx context.Context) ([]Point, error) {
	route, err := p.m.Shortest(ctx, p.From, p.To)
	if errors.Is(err, ErrNoRoute) || err == nil && p.Before > 0 && p.After > 0 && !p.valid(route.Path) {
		return nil, nil
	}
	return route.Path, err
}
