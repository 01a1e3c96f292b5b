package planner

import (
	"context"
	"math"
)

// fan is the family of rays by which a path can leave a bend: from a point, or
// along the tangents of a circle that it is turning round.
type fan struct {
	center Point
	// radius is positive when the path turns left round the circle, negative
	// when it turns right, and 0 for a point.
	radius float64
}

// base returns where the ray with a unit heading begins.
func (f fan) base(heading Point) Point { return f.center.sub(heading.turnedLeft().scale(f.radius)) }

// aim returns the heading of the ray through the point at an offset from the
// centre, and the distance along it. A point within the circle gives false.
func (f fan) aim(offset Point) (heading Point, dist float64, ok bool) {
	squared := offset.dot(offset)
	if squared == 0 {
		return Point{1, 0}, 0, f.radius == 0
	}
	if f.radius == 0 {
		dist = math.Sqrt(squared)
		return offset.scale(1 / dist), dist, true
	}
	if tangent := squared - f.radius*f.radius; tangent > 0 {
		dist = math.Sqrt(tangent)
		return offset.scale(dist / squared).add(offset.turnedLeft().scale(f.radius / squared)), dist, true
	}
	heading = offset.turnedLeft().scale(math.Copysign(1, f.radius)).direction()
	return heading, 0, math.Sqrt(squared) >= math.Abs(f.radius)-Tolerance
}

// sector is the headings from right anticlockwise to left, a quarter turn at most.
type sector struct{ right, left Point }

// thinnestSector is the angle below which a sector is dropped. Nothing is lost:
// whatever pinched it is a bend in sight, which looks on straight ahead.
const thinnestSector = 1e-13

func (c sector) isOpen() bool { return c.right.cross(c.left) > thinnestSector }

// sees reports whether the point at a distance along a heading is in the
// sector, or off to one side by no more than rounding.
func (c sector) sees(heading Point, dist float64) bool {
	slack := roundingSlack / dist
	return c.right.cross(heading) >= -slack && heading.cross(c.left) >= -slack && heading.dot(c.right.add(c.left)) > -slack
}

// beam is a sector of a fan whose rays are all covered until they leave a disk.
type beam struct {
	fan
	sector
	near       float64 // all that is closer to the fan's centre has been seen
	from       int32   // the visit
	disk, last int32   // the disk to cross, and the one before it
	hops       int32
	fenced     bool // whether a fence reaches into a disk that it has crossed
}

// cast starts a beam between two headings, given in the order of the turn.
func (s *exactSearch) cast(from int32, f fan, disk int32, first, last Point, turn float64) {
	if turn < 0 {
		first, last = last, first
	}
	s.active = append(s.active, beam{fan: f, sector: sector{first, last}, from: from, disk: disk, last: exposed})
}

// cross offers every bend that the beam sees in its disk, and passes it on.
func (s *exactSearch) cross(ctx context.Context, b *beam) {
	d, r := s.disk(b.disk), s.rim(b.disk)
	center, fenced := d.Center.sub(b.center), s.hasFences(b.disk)
	if s.flooded != nil && !fenced && s.flood(b) {
		return
	}
	b.fenced = b.fenced || fenced
	if d.holds(s.goal.inside, roundingSlack) {
		if heading, dist, ok := b.aim(s.goal.inside.sub(b.center)); ok && b.sees(heading, dist) {
			s.offerGoal(b, heading, dist)
		}
	}
	for i := r.firstCorner; i < r.endCorner; i++ {
		at := s.corners[i].at
		if heading, dist, ok := b.aim(center.add(at)); ok && b.sees(heading, dist) {
			s.offerCorner(b, i, d.Center.add(at), heading, dist)
		}
	}
	arcs := s.arcs[r.firstArc:r.endArc]
	if !fenced {
		s.divide(b, b.sector, d, arcs, s.corners[r.firstCorner:r.endCorner])
		return
	}
	for _, open := range s.sweepFences(ctx, b, d) {
		s.divide(b, open, d, arcs, nil)
	}
}

// rayExit is where a ray leaves a disk.
type rayExit struct {
	heading Point
	at      Point   // from the disk's centre
	dist    float64 // along the ray
}

// exit follows a ray out of a disk, whose centre is given as an offset from the fan's.
func (f fan) exit(heading, center Point, radius float64) rayExit {
	left, base := -heading.cross(center)-f.radius, -heading.dot(center)
	ahead := math.Sqrt(larger(0, (radius-left)*(radius+left)))
	ahead = larger(ahead, base)
	return rayExit{heading, heading.scale(ahead).add(heading.turnedLeft().scale(left)), ahead - base}
}

// divide parts a sector of the beam among the arcs by which it leaves its disk,
// and passes on each part that none of the rival corners overtakes.
func (s *exactSearch) divide(b *beam, c sector, d Disk, arcs []rimArc, rivals []rimCorner) {
	center := d.Center.sub(b.center)
	right, left := b.exit(c.right, center, d.Radius), b.exit(c.left, center, d.Radius)
	angle := right.at.pseudoAngle()
	span := turnFrom(angle, left.at.pseudoAngle())
	if span > fullTurn-0.5 {
		span = 0 // rounding has swapped the edges of a thin beam
	}
	passOn := func(left *rayExit, disk int32) {
		if disk != exposed && !s.overtaken(b, &right, left, rivals) {
			s.passOn(b, sector{right.heading, left.heading}, disk)
		}
	}
	i := arcAt(arcs, angle)
	for range len(arcs) {
		next := i + 1
		if next == len(arcs) {
			next = 0
		}
		if ahead := turnFrom(angle, arcs[next].angle); next == i || ahead > span || ahead == 0 {
			break
		}
		edge := rayExit{at: arcs[next].start}
		if edge.heading, edge.dist, _ = b.aim(center.add(edge.at)); edge.heading.cross(c.left) <= 0 {
			break
		}
		if right.heading.cross(edge.heading) > 0 {
			passOn(&edge, arcs[i].beyond)
			right = edge
		}
		i = next
	}
	passOn(&left, arcs[i].beyond)
}

// overtaken reports whether every ray between two is beaten, within the disk,
// by a way through one of its corners. The points that a corner reaches first
// lie inside a hyperbola, which is convex, so the outer rays speak for all.
func (s *exactSearch) overtaken(b *beam, right, left *rayExit, rivals []rimCorner) bool {
	if near := 2 * math.Abs(b.radius); right.dist < near || left.dist < near {
		return false // the rays between may begin beyond the line that joins the exits
	}
	length := s.visits[b.from].length
	for i := range rivals {
		corner := &rivals[i]
		// From a circle, the rays are no shorter than from its centre, less its radius.
		lag := larger(0, corner.least-length+math.Abs(b.radius))
		if corner.isWithin(right.dist-lag, right.at) && corner.isWithin(left.dist-lag, left.at) {
			return true
		}
	}
	return false
}

// turnFrom returns the anticlockwise difference between two pseudo-angles.
func turnFrom(from, to float64) float64 {
	if to < from {
		return to - from + fullTurn
	}
	return to - from
}

// eagerHops is how many disks a beam crosses before it is worth asking whether it can wait.
const eagerHops = 2

// passOn continues a sector of the beam in the next disk. If no path through it
// can be as short as the queue's best, it waits in the queue.
func (s *exactSearch) passOn(b *beam, c sector, disk int32) {
	// A ray never re-enters a disk that it has left; only rounding says otherwise.
	if disk == b.last || int(b.hops) > len(s.rims) || !c.isOpen() {
		return
	}
	next := beam{b.fan, c, b.near, b.from, disk, b.disk, b.hops + 1, b.fenced}
	if next.hops >= eagerHops {
		d := s.disk(disk)
		next.near = max(next.near, d.Center.Dist(b.center)-d.Radius)
		if bound := s.visits[b.from].length + next.leastTo(s.goal.inside); bound > s.level+Tolerance {
			s.postpone(bound, &next)
			return
		}
	}
	s.active = append(s.active, next)
}

// leastTo bounds from below the length of a path that follows the beam beyond
// what has been seen and then goes to the goal.
func (b *beam) leastTo(goal Point) float64 {
	offset, radius := goal.sub(b.center), math.Abs(b.radius)
	heading, run := b.right, max(0, b.near-radius)
	if b.right.cross(offset) >= 0 && offset.cross(b.left) >= 0 {
		heading = offset.direction()
	} else if b.left.dot(offset) > b.right.dot(offset) {
		heading = b.left
	}
	return run + offset.Dist(heading.scale(run)) - radius
}

func (s *exactSearch) postpone(bound float64, b *beam) {
	if bound >= s.best {
		return
	}
	i := int32(len(s.waiting))
	if n := len(s.vacant) - 1; n >= 0 {
		i, s.vacant = s.vacant[n], s.vacant[:n]
		s.waiting[i] = *b
	} else {
		s.waiting = append(s.waiting, *b)
	}
	s.queue.push(bound, ^i)
}
