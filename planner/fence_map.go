package planner

import "slices"

// fenceMap holds the fences as the search needs them. It fills in its outline
// and pivots as they are asked for, so it is not safe for concurrent use.
type fenceMap struct {
	areas  []*fenceArea
	margin float64
	pivots []pivot
	shapes map[pivotShape]bool // so that stacked zones do not multiply pivots
}

// pivot is a place where a fence can bend a taut path in one direction: a
// convex vertex of forbidden ground with the margin round it, or a keep-out circle.
type pivot struct {
	pivotShape
	visits []int32 // by the current search
}

type pivotShape struct {
	fan
	turn float64 // 1 if the path turns left here, -1 if right
	// The path's heading turns from first to last, half a turn at most, unless
	// it can go all the way round.
	first, last Point
	allRound    bool
}

// admits reports whether a path can touch the pivot with a heading, give or take an angle.
func (p *pivotShape) admits(heading Point, slack float64) bool {
	if p.allRound {
		return true
	}
	if p.turn*p.first.cross(heading) < -slack || p.turn*heading.cross(p.last) < -slack {
		return false
	}
	middle := p.first.add(p.last).add(p.first.sub(p.last).turnedLeft().scale(p.turn))
	return heading.dot(middle) > -4*slack
}

func newFenceMap(f Fences) *fenceMap {
	m := &fenceMap{margin: f.Margin, shapes: map[pivotShape]bool{}}
	if out := newFenceArea(f.KeepOut, false, f.Margin); len(out.parts) > 0 {
		m.areas = append(m.areas, out)
	}
	for _, area := range f.KeepIn {
		m.areas = append(m.areas, newFenceArea(area, true, f.Margin))
	}
	return m
}

func (m *fenceMap) empty() bool { return len(m.areas) == 0 }

func (m *fenceMap) allowsPoint(p Point) bool {
	return !slices.ContainsFunc(m.areas, func(f *fenceArea) bool { return !f.allowsPoint(p) })
}

// allowsLeg reports whether a path that is at an allowed point may go on to b.
func (m *fenceMap) allowsLeg(a, b Point) bool {
	return !slices.ContainsFunc(m.areas, func(f *fenceArea) bool { return !f.allowsLeg(a, b) })
}

// fenceClearance is the least that clears keeps from an edge.
const fenceClearance = 10 * fenceTouch

// clears is an allowsLeg that errs towards no: it keeps clear of every edge of a keep-out zone,
// which spares working out their common outline.
func (m *fenceMap) clears(a, b Point) bool {
	for _, area := range m.areas {
		if area.keepIn {
			if !area.allowsLeg(a, b) {
				return false
			}
			continue
		}
		reach := max(area.margin, fenceClearance)
		for slot := range area.tree.nearSegment(a, b, reach) {
			if part := &area.parts[slot]; segmentsWithin(a, b, part.a, part.b, reach+part.radius) {
				return false
			}
		}
	}
	return true
}

func (m *fenceMap) isNear(d Disk) bool {
	return slices.ContainsFunc(m.areas, func(f *fenceArea) bool { return f.isNear(d) })
}

// straightOn is the angle within which a vertex counts as convex. A needless
// pivot costs only time, since every leg is tested against the true fences.
const straightOn = 1e-6

// outlineOf returns a part's outline, complete with pivots.
func (m *fenceMap) outlineOf(f *fenceArea, part *fencePart) *partOutline {
	o := f.outlineOf(part)
	if o.hasPivots {
		return o
	}
	o.hasPivots = true
	if f.isSolid(part) {
		m.addPivots(o, pivotShape{fan: fan{part.a, part.radius + f.margin}, allRound: true})
	}
	for _, w := range o.walls {
		vertex, headings := fan{w.to, f.margin}, f.headingsAfter(w)
		if len(headings) == 0 {
			m.addPivots(o, pivotShape{fan: vertex, allRound: true})
		}
		for _, heading := range headings {
			if w.finish.cross(heading) > -straightOn {
				m.addPivots(o, pivotShape{fan: vertex, first: w.finish, last: heading})
			}
		}
	}
	return o
}

// addPivots adds a pivot for turning left, and its twin for the way back.
func (m *fenceMap) addPivots(o *partOutline, left pivotShape) {
	if left.turn = 1; m.shapes[left] {
		return
	}
	m.shapes[left] = true
	right := pivotShape{fan{left.center, -left.radius}, -1, left.last.scale(-1), left.first.scale(-1), left.allRound}
	o.pivots = append(o.pivots, int32(len(m.pivots)), int32(len(m.pivots)+1))
	m.pivots = append(m.pivots, pivot{pivotShape: left}, pivot{pivotShape: right})
}
