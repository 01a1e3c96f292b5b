package planner

import (
	"context"
	"errors"
	"math"
)

// ShortestWithOutage is Map.ShortestWithOutage for a region. The route is never
// longer than that of Shortest, but need not be the optimum, and its LowerBound
// allows for the fences alone.
//
// The search steps from cell to cell, so it can miss a route that needs nearly all
// of the outage, or a gate in a fence that is narrower than a cell. Without a route,
// the error's cause is the one that Shortest gives.
func (r *Region) ShortestWithOutage(ctx context.Context, req OutageRequest) (OutageRoute, error) {
	p, err := r.newOutageProblem(req)
	if err != nil {
		return OutageRoute{}, err
	}
	covered, noRoute := r.Shortest(ctx, req.From, req.To)
	if req.Outage.Distance == 0 || noRoute != nil && !errors.Is(noRoute, ErrNoRoute) {
		return OutageRoute{covered, covered.Length, noRoute == nil}, noRoute
	}
	free, err := p.pastFences(ctx)
	if err != nil {
		return OutageRoute{}, err
	}
	best := covered.Path
	if noRoute != nil || !p.valid(best) {
		best = nil
	}
	if !p.valid(free) {
		if best, err = r.crossGaps(ctx, p, free, best); err != nil {
			return OutageRoute{}, err
		}
	} else if best == nil || Length(free) < Length(best) {
		best = free
	}
	switch {
	case best != nil:
		length := Length(best)
		return OutageRoute{Route{Path: best, Length: length}, min(length, Length(free)), length <= Length(free)+Tolerance}, nil
	case noRoute == nil:
		return OutageRoute{}, &NoRouteError{NotFound}
	}
	return OutageRoute{}, r.causeWithOutage(p, noRoute)
}

// causeWithOutage does not blame an uncovered end that is near enough to coverage.
func (r *Region) causeWithOutage(p *outageProblem, noRoute error) error {
	stranded := func(end Point, spent float64) bool {
		return !r.Covers(end, end) && !r.cells.coversNear(end, p.Outage.Distance-spent)
	}
	switch {
	case stranded(p.From, p.Before):
		return &NoRouteError{StartUncovered}
	case stranded(p.To, p.After):
		return &NoRouteError{GoalUncovered}
	case !r.Covers(p.From, p.From) || !r.Covers(p.To, p.To):
		return &NoRouteError{Disconnected}
	}
	return noRoute
}

// coversNear reports whether a covered cell is within some metres of p, less the margin.
func (c *cellRuns) coversNear(p Point, metres float64) bool {
	at, reach := c.toCells(p), (metres-c.margin)/c.size
	first, last := c.rowsNear(cellLeg{from: at}, reach)
	for y := first; y <= last && reach >= 0; y++ {
		for i, end := c.firstRun(y, at.X-reach); i < end && float64(c.runs[i].from) <= at.X+reach; i++ {
			if (box{Point{float64(c.runs[i].from), float64(y)}, Point{float64(c.runs[i].to), float64(y + 1)}}).distTo(at) <= reach {
				return true
			}
		}
	}
	return false
}

// LeastOutage returns the least Outage.Distance with which ShortestWithOutage is sure to
// find a route at the given Recovery, or +Inf if the fences allow none. It also returns
// a path with no longer an outage, which shows where the gap is, but need not be short.
func (r *Region) LeastOutage(ctx context.Context, from, to Point, recovery float64) (float64, []Point, error) {
	p, err := r.newOutageProblem(OutageRequest{From: from, To: to, Outage: Outage{Recovery: recovery}})
	if err != nil {
		return 0, nil, err
	}
	if covered, err := r.Shortest(ctx, from, to); !errors.Is(err, ErrNoRoute) {
		return 0, covered.Path, err
	}
	free, err := p.pastFences(ctx)
	if errors.Is(err, ErrNoRoute) {
		return math.Inf(1), nil, nil
	} else if err != nil {
		return 0, nil, err
	}
	p.Outage.Distance = p.Outage.Longest(r.Uncovered(free)) + Tolerance
	path, least, err := newGapSearch(r.cells, p, free).leastOutage(ctx)
	if path == nil {
		path = free
	}
	return max(least, Tolerance), path, err
}

func (r *Region) newOutageProblem(req OutageRequest) (*outageProblem, error) {
	p, err := r.fences.newOutageProblem(req)
	if err == nil {
		p.coverage = r.cells
	}
	return p, err
}

// crossGaps returns a valid path that is no longer than the best so far, which may be nil.
func (r *Region) crossGaps(ctx context.Context, p *outageProblem, free, best []Point) ([]Point, error) {
	limit := math.Inf(1)
	if best != nil {
		limit = gapSearchExcess*Length(best) + 2*r.cells.size
	}
	found, err := newGapSearch(r.cells, p, free).shortest(ctx, limit)
	if found == nil && best == nil && err == nil {
		// Short ways may have crowded out the only one that gets through.
		found, _, err = newGapSearch(r.cells, p, free).leastOutage(ctx)
	}
	for _, path := range [][]Point{found, best} {
		if path == nil || err != nil {
			continue
		}
		if path, err = p.tighten(ctx, path); err == nil && (best == nil || Length(path) < Length(best)) {
			best = path
		}
	}
	return best, err
}
