package planner

import (
	"math"
	"slices"
)

// pathTo turns the chain of visits that ends at the goal into a path of real
// bends on the true rims, and tests it leg by leg.
func (s *exactSearch) pathTo(last int32) ([]Point, error) {
	grown, snapped, onMargin := s.bendsTo(last)
	path := snapped
	if !s.allowsPath(snapped) {
		// Where disks only just touch, a corner moves by centimetres, which can
		// swing a leg into something. Move those that can be moved.
		path = grown
		for i := 1; i < len(path)-1; i++ {
			if s.allowsLeg(path[i-1], snapped[i]) && s.allowsLeg(snapped[i], path[i+1]) {
				path[i] = snapped[i]
			}
		}
		if !s.allowsPath(path) {
			return nil, &NoRouteError{NotFound}
		}
	}
	return s.withoutFalseBends(s.mergeMarginBends(path, onMargin)), nil
}

// bendsTo lists the bends up to a visit, with corners on the grown and on the
// true rims, and says which of them go round the margin of a fence's vertex.
func (s *exactSearch) bendsTo(last int32) (grown, snapped []Point, onMargin []bool) {
	var chain []visit
	for i := last; i >= 0; i = s.visits[i].previous {
		chain = append(chain, s.visits[i])
	}
	slices.Reverse(chain)
	for i, v := range chain {
		switch v.kind {
		case atStart:
			grown = append(grown, s.start.given)
		case atGoal:
			grown = append(grown, s.goal.given)
		case atPivot:
			grown, _ = s.wrap(grown, s.fences.pivots[v.place].fan, v.heading, chain[i+1].heading)
		case atCorner:
			grown, snapped = append(grown, v.at), append(snapped, s.trueCorner(v))
		}
		snapped = append(snapped, grown[len(snapped):]...)
		margin := v.kind == atPivot && s.fences.margin > 0 && math.Abs(s.fences.pivots[v.place].radius) == s.fences.margin
		for len(onMargin) < len(grown) {
			onMargin = append(onMargin, margin)
		}
	}
	return grown, snapped, onMargin
}

// trueCorner returns where the true rims cross at a corner of the grown ones.
func (s *exactSearch) trueCorner(v visit) Point {
	corner := s.corners[v.place]
	first, last, ok := s.index.disks[v.disk].rimCrossings(s.index.disks[corner.into])
	switch {
	case !ok:
		return v.at
	case corner.turn > 0:
		return last
	default:
		return first
	}
}

func (s *exactSearch) allowsPath(path []Point) bool {
	for i := 1; i < len(path); i++ {
		if !s.allowsLeg(path[i-1], path[i]) {
			return false
		}
	}
	return true
}

// withoutFalseBends drops the points that the path only grazes.
func (s *exactSearch) withoutFalseBends(path []Point) []Point {
	kept := path[:1]
	for _, p := range path[1:] {
		for n := len(kept); n > 1 && kept[n-1].distToSegment(kept[n-2], p) < grazingReach && s.allowsLeg(kept[n-2], p); n-- {
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	return kept
}
