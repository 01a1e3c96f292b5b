package route

import (
	"context"
	"math"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/planner"
)

// Sufficient is a target, and a tolerated outage, with either of which a leg has a
// route over level ground. They may be a little more than it needs.
type Sufficient struct {
	Target coverage.Signal
	Outage float64
	// InLimit says that those routes are surely no longer than the limit.
	InLimit bool
}

// FindSufficient returns what would do for a segment among disks, where the fence
// has so many edges that trials would take long. It is nil for any other coverage
// or fence, and if nothing is found.
func FindSufficient(ctx context.Context, router Router, s coverage.Segment, recovery float64) (*Sufficient, error) {
	if over, ok := router.(terrainRouter); ok {
		router = over.planarRouter
	}
	if r, ok := router.(*diskRouter); ok {
		return r.sufficient(ctx, s, recovery)
	}
	return nil, nil
}

// manyEdges is the number of fence edges from which trying out targets and outages
// takes too long. A circle counts as 32.
const manyEdges = 400

func edgesOf(f planner.Fences) (count int) {
	for _, area := range append([]planner.Area{f.KeepOut}, f.KeepIn...) {
		count += 32 * len(area.Circles)
		for _, polygon := range area.Polygons {
			count += len(polygon.Outer)
			for _, hole := range polygon.Holes {
				count += len(hole)
			}
		}
	}
	return count
}

func (r *diskRouter) sufficient(ctx context.Context, s coverage.Segment, recovery float64) (*Sufficient, error) {
	if r.fence.Empty() || r.options.Method != MethodExact {
		return nil, nil
	}
	req := Request{Segment: s, Outage: planner.Outage{Recovery: recovery}, Allowance: Allowances(r.surface)[0]}
	m, err := r.mapOf(r.firstRegion(req), s.Heights, req.Allowance)
	if err != nil || edgesOf(m.fences) < manyEdges {
		return nil, err
	}
	from, to := m.ends(req)
	within := m.Disk(m.Point(m.region.Center), min(m.region.Radius, 1e9))
	found, err := m.Sufficient(ctx, m.sites.Growth(r.options.Margin+req.Allowance, 0), from, to, req.cautiousOutage().Recovery, within)
	if err != nil || math.IsInf(found.Level, 1) || math.IsInf(found.Outage, 1) {
		return nil, err
	}
	return &Sufficient{coverage.TargetOf(found.Level), found.Outage + 2*req.Allowance, found.Length <= r.surface.MaxRoute()}, nil
}
