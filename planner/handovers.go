package planner

import (
	"context"
	"errors"
	"fmt"
)

const (
	promisedGap = 1e-3 // metres
	soughtGap   = promisedGap / 10
)

// PlaceHandovers solves the convex step of Method I: the shortest path from one
// point to another that is served by the given disks in turn. It returns the
// start, each handover point and the goal. The first disk must hold the start,
// the last must hold the goal, and each must touch the next.
//
// gap is the duality gap, at most 1 mm: it is proved that no path for this
// sequence is shorter by more than that. Tangent disks share a single point.
func PlaceHandovers(ctx context.Context, sequence []Disk, from, to Point) (path []Point, gap float64, err error) {
	if len(sequence) == 0 || !sequence[0].Contains(from) || !sequence[len(sequence)-1].Contains(to) {
		return nil, 0, errors.New("the first disk must hold the start, and the last the goal")
	}
	lenses := []lens{{origin: from, axis: Point{1, 0}}}
	for i, d := range sequence {
		if !d.Center.inRange() || !(d.Radius >= 0 && d.Radius <= maxExtent) {
			return nil, 0, fmt.Errorf("disk %d of the sequence is empty, not finite or too large", i)
		}
		if i == 0 {
			continue
		}
		if !d.holds(sequence[i-1].Center, sequence[i-1].Radius+Tolerance+roundingSlack) {
			return nil, 0, fmt.Errorf("disks %d and %d of the sequence do not touch", i-1, i)
		}
		lenses = append(lenses, newLens(sequence[i-1], d))
	}
	if len(sequence) == 1 {
		return []Point{from, to}, 0, nil
	}
	b := newBarrier(append(lenses, lens{origin: to, axis: Point{1, 0}}))
	if gap, err = b.solve(ctx); err != nil {
		return nil, 0, err
	}
	for i, l := range b.lenses {
		path = append(path, l.origin.add(l.world(b.points[i])))
	}
	return path, gap, nil
}
