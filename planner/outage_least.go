package planner

import (
	"context"
	"errors"
	"math"
)

// LeastOutage returns the least Outage.Distance with which ShortestWithOutage
// finds a route at the given Recovery, or +Inf if the fences allow none.
//
// It is exact where the widest gap in coverage decides. Where fences or the
// recovery demand more, it is found by bisection, to 0.1 % or a centimetre.
func (m *Map) LeastOutage(ctx context.Context, from, to Point, recovery float64) (float64, error) {
	p, err := m.newOutageProblem(OutageRequest{From: from, To: to, Outage: Outage{Recovery: recovery}})
	if err != nil {
		return 0, err
	}
	low, err := p.widestGap(ctx)
	if err != nil {
		return 0, err
	}
	if ok, err := p.feasibleAt(ctx, low); ok || err != nil {
		return low, err
	}
	// An outage as long as the shortest way past the fences is always enough.
	free, err := p.pastFences(ctx)
	if errors.Is(err, ErrNoRoute) {
		return math.Inf(1), nil
	} else if err != nil {
		return 0, err
	}
	// Probes cost more the longer the outage, so come up from below.
	high := Length(free) + outageLeastStep
	for high-low > max(outageLeastStep, low/1000) {
		probe := min((low+high)/2, 1.5*low+recovery+10)
		ok, err := p.feasibleAt(ctx, probe)
		switch {
		case err != nil:
			return 0, err
		case ok:
			high = probe
		default:
			low = probe
		}
	}
	return high, nil
}

const outageLeastStep = 0.01

// widestGap returns the least outage in open space with no recovery. The ends
// count as disks of radius 0, since a gap may begin or end at them.
func (p *outageProblem) widestGap(ctx context.Context) (float64, error) {
	disks := append([]Disk{{Center: p.From}, {Center: p.To}}, p.m.index.disks...)
	growth := Growth{Radius: func(i int, outage float64) float64 {
		if outage < 0 {
			return -1
		}
		return disks[i].Radius + outage/2
	}}
	for _, d := range disks {
		growth.Centers = append(growth.Centers, d.Center)
	}
	b, err := LeastLevel(ctx, growth, p.From, p.To)
	return b.Level, err
}

func (p *outageProblem) feasibleAt(ctx context.Context, distance float64) (bool, error) {
	p.Outage.Distance = distance
	guide, err := p.relax(ctx)
	if err == nil && distance > 0 && !p.valid(guide.path) {
		_, err = p.firstRoute(ctx, p.newTube(guide))
	}
	if errors.Is(err, ErrNoRoute) {
		return false, nil
	}
	return err == nil, err
}

// pastFences returns the shortest path with coverage everywhere.
func (p *outageProblem) pastFences(ctx context.Context) ([]Point, error) {
	everywhere, err := NewMap([]Disk{{p.From, p.fenceReach()}}, p.m.fences)
	if err != nil {
		return nil, err
	}
	free, err := everywhere.Shortest(ctx, p.From, p.To)
	return free.Path, err
}

// fenceReach returns a radius about the start that holds the goal and every
// fence with room to go round.
func (p *outageProblem) fenceReach() float64 {
	reach := p.From.Dist(p.To)
	for _, area := range p.m.fences.areas() {
		for _, c := range area.Circles {
			reach = max(reach, p.From.Dist(c.Center)+c.Radius)
		}
		for _, polygon := range area.Polygons {
			for _, at := range polygon.Outer {
				reach = max(reach, p.From.Dist(at))
			}
		}
	}
	return min(maxExtent, 2*(reach+p.m.fences.widestMargin()+1))
}
