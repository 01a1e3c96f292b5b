package planner

import "math"

// lens is the overlap of two disks, in a frame of its own: the origin is the
// middle of the common chord, and the x axis runs through both centres. In that
// frame the depth of a point in either disk is found without cancellation, so
// an overlap of a nanometre is as easy as one of a kilometre.
type lens struct {
	origin, axis Point
	centers      [2]float64 // on the x axis
	half         float64    // of the chord
}

// leastLens is the radius of the disk that stands in for a single point, such
// as the one that tangent disks share.
const leastLens = Tolerance / 100

// newLens returns the overlap of two disks that touch.
func newLens(a, b Disk) lens {
	dist := a.Center.Dist(b.Center)
	if dist <= math.Abs(a.Radius-b.Radius) {
		if b.Radius < a.Radius {
			a = b
		}
		return lens{origin: a.Center, axis: Point{1, 0}, half: max(a.Radius, leastLens)}
	}
	axis := b.Center.sub(a.Center).direction()
	along, half := chordOf(a.Radius, b.Radius, dist)
	if overlap := a.Radius + b.Radius - dist; overlap <= 0 {
		return lens{origin: a.Center.add(axis.scale(a.Radius - overlap/2)), axis: axis, half: leastLens}
	}
	return lens{a.Center.add(axis.scale(along)), axis, [2]float64{-along, dist - along}, max(half, leastLens)}
}

// chordOf returns how far the common chord of two circles is from the first
// centre, and half its length: 0 if they do not cross. Heron's product keeps
// the length accurate where they barely do.
func chordOf(r1, r2, dist float64) (along, half float64) {
	sum, diff := r1+r2, r1-r2
	return (dist + diff*sum/dist) / 2, math.Sqrt(max(0, (sum-dist)*(sum+dist)*(dist-diff)*(dist+diff))) / (2 * dist)
}

// local and world turn a vector into the lens's frame and out of it.
func (l *lens) local(v Point) Point { return Point{l.axis.dot(v), l.axis.cross(v)} }
func (l *lens) world(v Point) Point { return l.axis.scale(v.X).add(l.axis.turnedLeft().scale(v.Y)) }

// depth returns r² − |p − centre|² for one of the disks: positive inside it.
func (l *lens) depth(disk int, p Point) float64 {
	return (l.half-p.Y)*(l.half+p.Y) + p.X*(2*l.centers[disk]-p.X)
}

// middle returns the point halfway across the lens.
func (l *lens) middle() Point {
	reach := func(center float64) float64 { // from the origin along +x
		radius := math.Hypot(center, l.half)
		if center < 0 {
			return l.half * l.half / (radius - center)
		}
		return radius + center
	}
	return Point{X: (reach(l.centers[0]) - reach(-l.centers[1])) / 2}
}

// support returns the greatest w·p over the lens. That is at an end of the
// chord, or on the first disk's rim at x ≥ 0, or on the second's at x ≤ 0.
func (l *lens) support(w Point) float64 {
	size := w.norm()
	for disk, center := range l.centers {
		radius := math.Hypot(center, l.half)
		if x := center*size + radius*w.X; disk == 0 && x >= 0 || disk == 1 && x <= 0 {
			return center*w.X + radius*size
		}
	}
	return l.half * math.Abs(w.Y)
}
