package route

import (
	"context"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

const (
	// worthSearching is how many times slower than over level ground a path must be
	// for another to be looked for.
	worthSearching = 1.005
	// stageLength is about the longest stretch, in metres, that one search spans.
	// It keeps the time of a long route in proportion to its length.
	stageLength = 20_000
)

// planarRouter is a Router for level ground.
type planarRouter interface {
	Router
	coverage() coverage.Map
	// area returns the coverage and the fence in a region, for a request.
	area(ctx context.Context, region geo.Circle, req Request) (area, error)
	// layers returns the heights at which a request's coverage holds, or nil if it
	// holds at all of them wherever it holds at one.
	layers(ctx context.Context, req Request) *layerSource
}

// area answers for single lines in a plane, margin included.
type area interface {
	geo.Projection
	// end returns the point from which an end of a leg is planned.
	end(p geo.Position, allowance float64) planner.Point
	Covers(a, b planner.Point) bool
	Permits(a, b planner.Point) bool
}

// terrainRouter adds the ground to a planarRouter, for requests that have a
// Vertical. It keeps that router's path if the ground neither blocks nor slows
// it, and otherwise searches a lattice. Vertical.Profile then picks the heights.
type terrainRouter struct {
	planarRouter
	options Options
}

func (r terrainRouter) WithTarget(target coverage.Signal) Router {
	r.planarRouter = r.planarRouter.WithTarget(target).(planarRouter)
	return r
}

func (r terrainRouter) Propose(ctx context.Context, req Request) (*Proposal, error) {
	if req.Straight {
		p, err := proposalAlong(r.coverage(), r.options, []geo.Position{req.Segment.Start, req.Segment.End}, req.Segment)
		if err == nil {
			p.LowerBound, p.Optimal, p.Vertical = p.Length, true, req.Vertical
		}
		return p, err
	}
	shortest, err := r.planarRouter.Propose(ctx, req)
	if err != nil || req.Vertical == nil {
		return shortest, err
	}
	v := new(*req.Vertical)
	req.Vertical, shortest.Vertical, v.layers = v, v, r.layers(ctx, req)
	if r.options.Method != MethodExact {
		return shortest, nil
	}
	m, err := newMask(ctx, v, shortest.Path)
	if err != nil {
		return nil, err
	}
	whole := stage{shortest.Path, band{v.Start, v.Start}, band{v.End, v.End}, req.Before, req.After}
	seconds, blocked := m.flightTime(whole.start, whole.end)
	shortest.Optimal = shortest.Optimal && seconds <= m.length()/v.Speed*(1+1e-9)
	if seconds <= worthSearching*m.length()/v.Speed {
		return shortest, nil
	}
	for _, end := range []int{0, len(m.stations) - 1} {
		if m.stations[end].allowed.empty() && (!m.stations[end].shadowed || req.Outage.Distance == 0) {
			return nil, m.refusal(end)
		}
	}
	if v.Quick && math.IsInf(seconds, 1) && m.blockedByShadow(blocked) {
		return nil, m.refusal(blocked)
	}
	search := terrainSearch{r.planarRouter, req}
	stages := m.split(whole)
	path, err := search.join(ctx, stages)
	if path == nil && err == nil && len(stages) > 1 {
		path, err = search.join(ctx, []stage{whole})
	}
	switch {
	case err != nil:
		return nil, err
	case path == nil && math.IsInf(seconds, 1):
		refusal := m.refusal(blocked)
		refusal.Text += ", and no way round was found"
		return nil, refusal
	case path == nil || slices.Equal(path, shortest.Path):
		return shortest, nil
	}
	p, err := proposalAlong(r.coverage(), r.options, path, req.Segment)
	if err == nil {
		p.LowerBound, p.Vertical = shortest.LowerBound, v
	}
	return p, err
}

// stage is a part of a route, with the altitudes and the outages at its ends.
type stage struct {
	path          []geo.Position
	start, end    band
	before, after float64
}

// split cuts a long path into stages, at stations where some altitude is allowed.
// A vehicle that cannot hover needs both stages to agree on the altitude there.
func (m *mask) split(whole stage) (stages []stage) {
	count := math.Round(m.length() / stageLength)
	next := stage{path: m.path[:1:1], start: whole.start, before: whole.before}
	segment, taken := 1, 1
	for i, s := range m.stations {
		due := float64(len(stages) + 1)
		if due >= count || s.along < m.length()*due/count || s.allowed.empty() || m.isVertex(i) {
			continue
		}
		var cut geo.Position
		cut, segment = m.position(i, segment)
		next.path, next.end = append(append(next.path, m.path[taken:segment]...), cut), anyAltitude
		if !m.vertical.Hovers {
			middle := s.allowed.middle()
			next.end = band{middle, middle}
		}
		stages, taken = append(stages, next), segment
		next = stage{path: []geo.Position{cut}, start: next.end}
	}
	next.path, next.end, next.after = append(next.path, m.path[taken:]...), whole.end, whole.after
	return append(stages, next)
}
