package planner

import "math"

// A bend that stands in for an arc may add this much to the length: so many
// metres, or that share of the arc if that is more.
const (
	bendExcess      = 0.25
	bendExcessShare = 0.001
)

// widestStep returns the angle of the longest arc that one bend may stand in
// for. The excess is r·(2·tan(α/2) − α): r·α³/12 for small angles, and a third
// more than that at a quarter turn.
func widestStep(radius float64) float64 {
	return min(math.Pi/2, max(math.Cbrt(9*bendExcess/radius), 0.99*math.Sqrt(12*bendExcessShare)))
}

// wrap appends the bends that take a path round the outside of a fan's circle,
// from one heading to another. It reports false if the arc itself is not free.
func (s *exactSearch) wrap(path []Point, f fan, first, last Point) ([]Point, bool) {
	if f.radius == 0 {
		return append(path, f.center), true
	}
	angle, ok := f.angleBetween(first, last), true
	steps := max(1, math.Ceil(angle/widestStep(math.Abs(f.radius))))
	step := math.Copysign(1, f.radius) * angle / steps
	for i := 0.0; ok && i < steps; i++ {
		path, ok = s.wrapStep(path, f, first.turnedBy(i*step), step)
	}
	return path, ok
}

// wrapStep puts one bend where the tangents at the ends of an arc meet. If that
// is not free it halves the arc, so a gap that admits the arc admits the path.
func (s *exactSearch) wrapStep(path []Point, f fan, heading Point, angle float64) ([]Point, bool) {
	from, to := f.base(heading), f.base(heading.turnedBy(angle))
	bend := from.add(heading.scale(f.radius * math.Tan(angle/2)))
	if s.allowsLeg(from, bend) && s.allowsLeg(bend, to) {
		return append(path, bend), true
	}
	if bulge := math.Abs(f.radius) * angle * angle / 8; bulge < Tolerance/4 {
		return path, false
	}
	path, ok := s.wrapStep(path, f, heading, angle/2)
	if !ok {
		return path, false
	}
	return s.wrapStep(path, f, heading.turnedBy(angle/2), angle/2)
}

func (s *exactSearch) canWrap(f fan, first, last Point) bool {
	var bends [8]Point
	_, ok := s.wrap(bends[:0], f, first, last)
	return ok
}
