package planner

import "math"

// mergeMarginBends thins out runs of slight bends round a fence's margin, such
// as a circle drawn with hundreds of vertices gives. It replaces a run with the
// point where the legs before and after it meet, if that is no more than
// bendExcess longer than the optimum.
func (s *exactSearch) mergeMarginBends(path []Point, onMargin []bool) []Point {
	merged := []Point{path[0]}
	for first := 1; first < len(path); {
		bend, last := path[first], first
		candidates := s.mergedBends(path, onMargin, first)
		for n := len(candidates); n > 0; n /= 2 {
			if p := candidates[n-1]; s.allowsLeg(merged[len(merged)-1], p) && s.allowsLeg(p, path[first+n+1]) {
				bend, last = p, first+n
				break
			}
		}
		merged, first = append(merged, bend), last+1
	}
	return merged
}

// mergedBends returns the points that could replace two, three and more bends from the first on.
func (s *exactSearch) mergedBends(path []Point, onMargin []bool, first int) []Point {
	var candidates []Point
	var replaced float64 // the length of the optimum along the run
	a, in := path[first], path[first].sub(path[first-1]).direction()
	heading := in
	for last := first; onMargin[last]; last++ {
		b, out := path[last], path[last+1].sub(path[last]).direction()
		turn := math.Abs(heading.angleTo(out))
		replaced -= s.fences.margin * (2*math.Tan(turn/2) - turn)
		if heading = out; last == first {
			continue
		}
		replaced += path[last-1].Dist(b)
		before, after := b.sub(a).cross(out)/in.cross(out), in.cross(b.sub(a))/in.cross(out)
		if !(before > 0 && after > 0 && before+after-replaced <= bendExcess) {
			break
		}
		candidates = append(candidates, a.add(in.scale(before)))
	}
	return candidates
}
