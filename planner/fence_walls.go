package planner

import (
	"math"
	"slices"
)

// partOutline is what a part of a fence adds to the outline of forbidden ground.
type partOutline struct {
	walls []wall
	// pivots are those at the ends of the walls, once hasPivots is set.
	pivots    []int32
	hasPivots bool
}

// wall is a piece of a fence's outline, with forbidden ground on its left. It
// is straight, or a clockwise arc of a keep-in circle, a quarter turn at most.
type wall struct {
	from, to      Point
	start, finish Point // the headings at its ends
	circle        Disk  // of an arc, else of radius 0
}

func (w wall) isArc() bool { return w.circle.Radius > 0 }

// within reports whether the segment ab comes closer to the wall than reach.
func (w wall) within(a, b Point, reach float64) bool {
	if !w.isArc() {
		return segmentsWithin(a, b, w.from, w.to, reach)
	}
	if min(w.from.distToSegment(a, b), w.to.distToSegment(a, b)) < reach {
		return true
	}
	// Otherwise the nearest point is abreast of the arc.
	a, b = a.sub(w.circle.Center), b.sub(w.circle.Center)
	for _, inward := range [...]Point{w.start, w.finish.scale(-1)} {
		switch depthA, depthB := a.dot(inward), b.dot(inward); {
		case depthA < 0 && depthB < 0:
			return false
		case depthA < 0:
			a = a.Lerp(b, depthA/(depthA-depthB))
		case depthB < 0:
			b = a.Lerp(b, depthA/(depthA-depthB))
		}
	}
	return max(a.norm(), b.norm()) > w.circle.Radius-reach && Point{}.distToSegment(a, b) < w.circle.Radius+reach
}

// segmentsWithin reports whether the segments ab and pq come closer than reach.
func segmentsWithin(a, b, p, q Point, reach float64) bool {
	ab, pq := b.sub(a), q.sub(p)
	sideP, sideQ := ab.cross(p.sub(a)), ab.cross(q.sub(a))
	if sideP*sideQ > 0 && min(sideP*sideP, sideQ*sideQ) > reach*reach*ab.dot(ab) {
		return false
	}
	if sideP*sideQ < 0 && pq.cross(a.sub(p))*pq.cross(b.sub(p)) < 0 {
		// For segments in one line those signs are noise, so measure.
		if p.Lerp(q, sideP/(sideP-sideQ)).distToSegment(a, b) < reach {
			return true
		}
	}
	return min(p.distToSegment(a, b), q.distToSegment(a, b), a.distToSegment(p, q), b.distToSegment(p, q)) < reach
}

func (f *fenceArea) outlineOf(part *fencePart) *partOutline {
	if part.known == nil {
		part.known = &partOutline{}
		if !part.isCircle() {
			part.known.walls = f.edgeWalls(part.a, part.b)
		} else if f.keepIn {
			part.known.walls = f.circleWalls(part.circle())
		}
	}
	return part.known
}

// edgeWalls returns the pieces of an edge that part allowed from forbidden ground.
func (f *fenceArea) edgeWalls(a, b Point) []wall {
	var walls []wall
	dir, cuts := b.sub(a).direction(), f.cutsAlong(a, b)
	side, back := dir.turnedLeft().scale(fenceProbe), dir.scale(-1)
	for i := 1; i < len(cuts); i++ {
		if !isPiece(cuts[i] - cuts[i-1]) {
			continue
		}
		from, to := a.add(dir.scale(cuts[i-1])), a.add(dir.scale(cuts[i]))
		if i == len(cuts)-1 {
			to = b
		}
		middle := from.Lerp(to, 0.5)
		left, right := f.forbids(middle.add(side)), f.forbids(middle.sub(side))
		// A keep-out polygon with no width still has a margin, on both sides.
		hairline := !left && !right && !f.keepIn && f.margin > Tolerance
		if left && !right || hairline {
			walls = append(walls, wall{from: from, to: to, start: dir, finish: dir})
		}
		if right && !left || hairline {
			walls = append(walls, wall{from: to, to: from, start: back, finish: back})
		}
	}
	return walls
}

// circleWalls returns the arcs of a keep-in circle that have forbidden ground outside them.
func (f *fenceArea) circleWalls(c Disk) []wall {
	var walls []wall
	cuts := f.cutsRound(c)
	outward := func(angle float64) Point { return Point{1, 0}.turnedBy(angle) }
	for i := 1; i < len(cuts); i++ {
		probe := c.Center.add(outward((cuts[i-1] + cuts[i]) / 2).scale(c.Radius + fenceProbe))
		if isPiece((cuts[i]-cuts[i-1])*c.Radius) && f.forbids(probe) {
			from, to := outward(cuts[i]), outward(cuts[i-1])
			walls = append(walls, wall{
				c.Center.add(from.scale(c.Radius)), c.Center.add(to.scale(c.Radius)),
				from.turnedLeft().scale(-1), to.turnedLeft().scale(-1), c,
			})
		}
	}
	return walls
}

// cutsRound returns the sorted angles at which a circle meets other parts, and the quarter turns.
func (f *fenceArea) cutsRound(c Disk) []float64 {
	cuts := []float64{-math.Pi, -math.Pi / 2, 0, math.Pi / 2, math.Pi}
	cut := func(p Point) { cuts = append(cuts, Point{1, 0}.angleTo(p.sub(c.Center))) }
	for begin, end := range f.tree.inBox(boxAround(c.Center, c.Radius+fenceTouch)) {
		for _, part := range f.parts[begin:end] {
			if part.isCircle() {
				if first, last, ok := c.rimCrossings(part.circle()); ok {
					cut(first)
					cut(last)
				}
				continue
			}
			dir := part.b.sub(part.a).direction()
			enter, leave, ok := c.lineCrossings(part.a, dir)
			for _, along := range [...]float64{enter, leave} {
				if ok && along > -fenceTouch && along < part.a.Dist(part.b)+fenceTouch {
					cut(part.a.add(dir.scale(along)))
				}
			}
		}
	}
	slices.Sort(cuts)
	return cuts
}

// headingsAfter returns the headings of the walls that begin where one ends.
func (f *fenceArea) headingsAfter(w wall) []Point {
	var headings []Point
	for begin, end := range f.tree.inBox(boxAround(w.to, fenceTouch)) {
		for i := begin; i < end; i++ {
			if part := &f.parts[i]; f.distance(part, w.to) <= fenceTouch {
				for _, next := range f.outlineOf(part).walls {
					if next.from.Dist(w.to) <= fenceTouch && next != w {
						headings = append(headings, next.start)
					}
				}
			}
		}
	}
	return headings
}
