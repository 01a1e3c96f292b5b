package planner

import (
	"math"
	"slices"
)

// offerPivot considers the way along the beam to where it touches a pivot.
func (s *exactSearch) offerPivot(b *beam, d Disk, index int32) {
	p := &s.fences.pivots[index]
	offset, relative := p.center.sub(b.center), fan{radius: b.radius - p.radius}
	heading, dist, ok := relative.aim(offset)
	if !ok || !p.admits(heading, straightOn+2*Tolerance/dist) || !s.sweep.sees(heading, dist) || offset.norm() < roundingSlack {
		return
	}
	v := visit{p.base(heading), heading, s.lengthOnLeaving(b, heading) + dist, b.from, atPivot, index, b.disk}
	if d.holds(v.at, Tolerance-rimGrowth) && v.length+v.at.Dist(s.goal.inside) < s.best &&
		!s.outdone(v, p.visits) && s.reaches(b, heading, v.at) {
		p.visits = append(p.visits, int32(len(s.visits)))
		s.enqueue(v)
	}
}

// outdone reports whether one of the other visits to a pivot gets to the same
// point of it as quickly, by going round it.
func (s *exactSearch) outdone(v visit, others []int32) bool {
	p := &s.fences.pivots[v.place]
	return slices.ContainsFunc(others, func(i int32) bool {
		first, last := s.visits[i].heading, v.heading
		lead := v.length - s.visits[i].length
		if lead < 0 || p.radius == 0 {
			return lead >= 0
		}
		angle := first.angleTo(last)
		if angle*p.radius < 0 {
			first, last = last, first
		}
		return math.Abs(angle*p.radius) <= lead && s.canWrap(p.fan, first, last)
	})
}

// leavePivot casts beams in the directions that keep the path taut, each from a
// stretch of the pivot's arc that lies in one disk.
func (s *exactSearch) leavePivot(i int32) {
	v := s.visits[i]
	p := &s.fences.pivots[v.place]
	if s.outdone(v, p.visits[slices.Index(p.visits, i)+1:]) {
		return
	}
	heading := func(turned float64) Point { return v.heading.turnedBy(p.turn * turned) }
	span := p.remainingTurn(v.heading) + beamOverlap
	for turned := -beamOverlap; turned < span; {
		// Look a little ahead, so as not to choose the disk that is being left.
		ahead := min(span, turned+min(1, beamOverlap+10*Tolerance/math.Abs(p.radius)))
		slot := s.index.deepest(p.base(heading(ahead)))
		if slot < 0 {
			return
		}
		until := min(span, turned+math.Pi/2, ahead+p.turnWithin(s.disk(slot), heading(ahead)))
		s.cast(i, p.fan, slot, heading(turned), heading(until), p.turn)
		turned = until
	}
}

// remainingTurn returns the angle through which a path with a heading can still turn on the pivot.
func (p *pivotShape) remainingTurn(heading Point) float64 {
	if p.allRound {
		return 2 * math.Pi
	}
	angle := p.turn * heading.angleTo(p.last)
	if angle < -math.Pi/2 {
		return math.Pi
	}
	return max(0, angle)
}

// turnWithin returns the angle through which a path on the fan's circle, with
// a heading, turns before it leaves a disk that it is in.
func (f fan) turnWithin(d Disk, heading Point) float64 {
	d.Radius += Tolerance
	first, last, ok := Disk{f.center, math.Abs(f.radius)}.rimCrossings(d)
	if !ok || first == last {
		return 2 * math.Pi
	}
	if f.radius < 0 {
		last = first
	}
	return max(0, f.angleBetween(heading, last.sub(f.center).turnedLeft().scale(f.radius)))
}

// angleBetween returns the angle through which a path turns on the fan's circle
// from one heading to another. One that is barely behind gives a little under 0.
func (f fan) angleBetween(first, last Point) float64 {
	angle := math.Copysign(1, f.radius) * first.angleTo(last)
	if angle < -100*beamOverlap {
		angle += 2 * math.Pi
	}
	return angle
}
