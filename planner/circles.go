package planner

import "math"

// commonChord locates the chord that two crossing circles share, given the
// square of the distance between their centres. The chord's middle is at that
// fraction of the way from the first centre to the second, and halfSquared is
// the square of half its length as such a fraction: negative if they do not cross.
func commonChord(r1, r2, distSquared float64) (fraction, halfSquared float64) {
	// Heron's formula stays accurate when one circle is tiny beside the other.
	sum, diff, inverse := r1+r2, r1-r2, 0.5/distSquared
	return 0.5 + sum*diff*inverse, (sum*sum - distSquared) * inverse * (distSquared - diff*diff) * inverse
}

// rimCrossings returns the ends of the arc of d's rim that lies in e, in
// anticlockwise order about d. Rims that touch, to within Tolerance, give the
// same point twice. It reports false for rims that do not meet, or coincide.
func (d Disk) rimCrossings(e Disk) (first, last Point, ok bool) {
	offset := e.Center.sub(d.Center)
	dist := offset.norm()
	if dist == 0 || dist > d.Radius+e.Radius+2*rimGrowth || dist < math.Abs(d.Radius-e.Radius)-Tolerance {
		return Point{}, Point{}, false
	}
	fraction, halfSquared := commonChord(d.Radius, e.Radius, offset.dot(offset))
	if halfSquared <= 0 {
		fraction = math.Copysign(d.Radius+max(0, dist-d.Radius-e.Radius)/2, fraction) / dist
	}
	middle, half := offset.scale(fraction), offset.turnedLeft().scale(math.Sqrt(max(0, halfSquared)))
	return d.Center.add(middle.sub(half)), d.Center.add(middle.add(half)), true
}

// lineSpan returns the distances, along the line through a point in a unit
// direction, between which the line is in the disk grown by slack.
func (d Disk) lineSpan(through, dir Point, slack float64) (enter, leave float64, ok bool) {
	center := d.Center.sub(through)
	radius, offset := d.Radius+slack, math.Abs(center.cross(dir))
	if offset > radius {
		return 0, 0, false
	}
	foot, half := center.dot(dir), math.Sqrt((radius-offset)*(radius+offset))
	return foot - half, foot + half, true
}

// holds is Contains with any slack, and without a square root.
func (d Disk) holds(p Point, slack float64) bool {
	offset, radius := p.sub(d.Center), d.Radius+slack
	return offset.dot(offset) <= radius*radius
}

// nearestOnSegment returns the point of the segment ab that is nearest to p.
func (p Point) nearestOnSegment(a, b Point) Point {
	ab := b.sub(a)
	switch along := p.sub(a).dot(ab); {
	case along <= 0:
		return a
	case along >= ab.dot(ab):
		return b
	default:
		return a.add(ab.scale(along / ab.dot(ab)))
	}
}

func (p Point) distToSegment(a, b Point) float64 { return p.Dist(p.nearestOnSegment(a, b)) }

// lineCrossings is lineSpan for the rim itself, except that a line that misses
// it by no more than Tolerance touches it at one point.
func (d Disk) lineCrossings(through, dir Point) (enter, leave float64, ok bool) {
	if enter, leave, ok = d.lineSpan(through, dir, 0); ok {
		return enter, leave, true
	}
	enter, leave, ok = d.lineSpan(through, dir, Tolerance)
	return (enter + leave) / 2, (enter + leave) / 2, ok
}
