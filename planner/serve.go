package planner

import (
	"math"
	"slices"
)

// Serve returns the path as a Route, with the shortest sequence of disks that
// serves it. Each handover is on the rim of the disk being left. Stretches
// without coverage are skipped: the handover is then where coverage ends.
func (m *Map) Serve(path []Point) Route {
	route := Route{Path: slices.Clone(path), Length: Length(path)}
	if len(path) == 0 || slices.ContainsFunc(path, func(p Point) bool { return !p.inRange() }) {
		return route
	}
	w := newPathWalk(m.index, path)
	serving := int32(-1)
	for at := (pathPlace{}); ; {
		// Always taking the disk that reaches furthest gives the fewest.
		slot, until := w.furthest(at, serving < 0)
		lost := at
		if slot < 0 {
			if at, slot = w.nextCovered(at); slot < 0 {
				return route
			}
			until = at
			if better, further := w.furthest(at, false); better >= 0 {
				slot, until = better, further
			}
		}
		if slot != serving {
			route.Serving = append(route.Serving, int(m.index.ids[slot]))
			if serving >= 0 {
				route.Handovers = append(route.Handovers, w.handover(lost, serving, slot))
			}
		}
		if serving, at = slot, until; !at.before(w.end()) {
			return route
		}
	}
}

// serveSlack is the verifier's allowance, so that no path that it passes has a gap here.
const serveSlack = Tolerance + verifySlack

// pathPlace is a point of a path: a distance along one of its legs.
type pathPlace struct {
	leg   int
	along float64
}

func (p pathPlace) before(q pathPlace) bool {
	return p.leg < q.leg || p.leg == q.leg && p.along < q.along
}

type walkLeg struct {
	from, to, dir  Point
	before, length float64
}

// pathWalk follows a path through the disks.
type pathWalk struct {
	index *diskIndex
	legs  []walkLeg
}

func newPathWalk(index *diskIndex, path []Point) pathWalk {
	w := pathWalk{index: index}
	var before float64
	for i := range max(1, len(path)-1) {
		a, b := path[i], path[min(i+1, len(path)-1)]
		w.legs = append(w.legs, walkLeg{a, b, b.sub(a).direction(), before, a.Dist(b)})
		before += a.Dist(b)
	}
	return w
}

func (w pathWalk) end() pathPlace { return pathPlace{len(w.legs) - 1, w.legs[len(w.legs)-1].length} }

func (w pathWalk) point(at pathPlace) Point {
	return w.legs[at.leg].from.add(w.legs[at.leg].dir.scale(at.along))
}

// furthest returns the disk that serves the path furthest from a place on, and
// how far. Unless any will do, it returns -1 if none gets past that place.
func (w pathWalk) furthest(at pathPlace, anyWillDo bool) (best int32, until pathPlace) {
	best, until = -1, at
	p := w.point(at)
	for begin, end := range w.index.tree.inBox(box{p, p}) {
		for slot := begin; slot < end; slot++ {
			if d := w.index.disks[slot]; d.holds(p, 2*Tolerance) {
				if leave, ok := w.leaves(d, at); ok && (until.before(leave) || anyWillDo && best < 0) {
					best, until = slot, leave
				}
			}
		}
	}
	return best, until
}

// leaves returns where the path next leaves a disk, if it is in it at that place.
func (w pathWalk) leaves(d Disk, at pathPlace) (pathPlace, bool) {
	leg := &w.legs[at.leg]
	enter, leave, ok := d.lineSpan(leg.from, leg.dir, serveSlack)
	if !ok || enter > at.along || leave < at.along {
		return at, false
	}
	for leave >= leg.length && at.leg+1 < len(w.legs) {
		at.leg++
		leg = &w.legs[at.leg]
		_, leave, _ = d.lineSpan(leg.from, leg.dir, serveSlack)
	}
	return pathPlace{at.leg, min(max(leave, 0), leg.length)}, true
}

// nextCovered returns where coverage resumes after a place, and a disk there or -1.
func (w pathWalk) nextCovered(after pathPlace) (pathPlace, int32) {
	for i := after.leg; i < len(w.legs); i++ {
		leg, first, best := w.legs[i], math.Inf(1), int32(-1)
		for slot := range w.index.tree.nearSegment(leg.from, leg.to, 0) {
			enter, leave, ok := w.index.disks[slot].lineSpan(leg.from, leg.dir, serveSlack)
			enter = max(enter, 0)
			if ok && enter <= min(leave, leg.length) && enter < first && after.before(pathPlace{i, enter}) {
				first, best = enter, slot
			}
		}
		if best >= 0 {
			return pathPlace{i, first}, best
		}
	}
	return after, -1
}

// handover moves the place where the path leaves one disk, allowing for slack,
// back to a bend on its rim or to the rim itself, as far as the next disk allows.
func (w pathWalk) handover(at pathPlace, leaving, entering int32) Handover {
	old, next, leg := w.index.disks[leaving], w.index.disks[entering], w.legs[at.leg]
	if old.Center.Dist(leg.from) >= old.Radius-Tolerance && at.along < grazingReach && next.Contains(leg.from) {
		return Handover{leg.from, leg.before}
	}
	for _, slack := range [...]float64{0, rimGrowth, Tolerance - roundingSlack} {
		_, leave, ok := old.lineSpan(leg.from, leg.dir, slack)
		if p := leg.from.add(leg.dir.scale(leave)); ok && leave >= 0 && next.Contains(p) {
			return Handover{p, leg.before + leave}
		}
	}
	return Handover{w.point(at), leg.before + at.along}
}

// grazingReach is about how far a line can run along a rim of a few kilometres
// while it stays within Tolerance of it.
const grazingReach = 0.2
