package planner

import (
	"context"
	"errors"
)

// This file holds what the methods of the paper share: S. Zhang, Y. Zeng and
// R. Zhang, "Cellular-Enabled UAV Communication: A Connectivity-Constrained
// Trajectory Optimization Perspective". None of them knows the Map's fences.

// ErrTooLarge matches, through errors.Is, the refusal of a request that is past
// the stated limit of MethodII or Exhaustive.
var ErrTooLarge = errors.New("too large for this method")

// coveredEnds refuses a request that is malformed, cancelled or has an end
// outside coverage. It reports whether one disk holds both ends.
func (m *Map) coveredEnds(ctx context.Context, from, to Point) (oneDisk bool, err error) {
	if err := checkEnds(from, to); err != nil {
		return false, err
	}
	if err := ctx.Err(); err != nil {
		return false, err
	}
	first := m.index.within(from, 0, nil)
	if len(first) == 0 {
		return false, &NoRouteError{StartUncovered}
	}
	if m.index.deepest(to) < 0 {
		return false, &NoRouteError{GoalUncovered}
	}
	for _, i := range first {
		oneDisk = oneDisk || m.disks[i].Contains(to)
	}
	return oneDisk, nil
}

// sequenceRoute makes a Route of a tower sequence and a polyline that holds the
// start, each handover point and the goal. Handovers that lie within a
// millimetre of a covered straight line are not bends, and stay out of Path.
func (m *Map) sequenceRoute(serving []int, points []Point) Route {
	const straightEnough = 1e-3
	r := Route{Path: []Point{points[0]}, Serving: serving}
	for i := 1; i < len(points); i++ {
		last, p := r.Path[len(r.Path)-1], points[i]
		along := r.Length + last.Dist(p)
		if i < len(points)-1 {
			r.Handovers = append(r.Handovers, Handover{p, along})
			if next := points[i+1]; p.distToSegment(last, next) < straightEnough && m.index.covers(last, next) {
				continue
			}
		}
		r.Path, r.Length = append(r.Path, p), along
	}
	// Handovers that coincide can be a rounding error out of order.
	for i, limit := len(r.Handovers)-1, r.Length; i >= 0; i-- {
		limit = min(limit, r.Handovers[i].Along)
		r.Handovers[i].Along = limit
	}
	return r
}

func (m *Map) disksOf(indices []int) []Disk {
	disks := make([]Disk, len(indices))
	for k, i := range indices {
		disks[k] = m.disks[i]
	}
	return disks
}
