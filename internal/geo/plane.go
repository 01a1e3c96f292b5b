package geo

import (
	"math"

	"github.com/cellpath/cellpath/planner"
)

// Plane is a stereographic projection about an origin, with X east and Y north.
// It keeps circles round, so a tower's coverage stays a disk, and geodesics
// through the origin straight. 150 km from the origin a circle is out of round
// by 2 mm per kilometre of radius.
type Plane struct {
	origin, east, north, up vector
	diameter                float64
}

// NewPlane returns the projection about origin.
func NewPlane(origin Position) Plane {
	meridian, normal := origin.curvatureRadii()
	p := Plane{origin: origin.vector(), diameter: 2 * math.Sqrt(meridian*normal)}
	p.east, p.north, p.up = origin.axes()
	return p
}

// Point projects a position.
func (p Plane) Point(pos Position) planner.Point {
	v := pos.vector().sub(p.origin)
	k := p.diameter / (p.diameter + v.dot(p.up))
	return planner.Point{X: k * v.dot(p.east), Y: k * v.dot(p.north)}
}

// Position is the inverse of Point.
func (p Plane) Position(pt planner.Point) Position {
	// Go from the point towards the centre of projection until the ellipsoid
	// is met. Stretching z turns the ellipsoid into a sphere.
	offset := p.east.scale(pt.X).add(p.north.scale(pt.Y))
	start, dir := p.origin.add(offset), p.up.scale(-p.diameter).sub(offset)
	s, d := start, dir
	s.z /= 1 - flattening
	d.z /= 1 - flattening
	b, c := s.dot(d), s.dot(s)-equatorialRadius*equatorialRadius
	t := c / (-b + math.Sqrt(max(0, b*b-d.dot(d)*c)))
	return start.add(dir.scale(t)).position()
}

// Scale returns the metres in the plane per metre on the ground at pt.
func (p Plane) Scale(pt planner.Point) float64 {
	return 1 + (pt.X*pt.X+pt.Y*pt.Y)/(p.diameter*p.diameter)
}

// Disk returns the image of a circle on the ground about the projected centre.
func (p Plane) Disk(center planner.Point, metres float64) planner.Disk {
	// Distances from the origin map through a tangent, so the tangent's
	// addition formula places the circle's nearest and farthest points.
	t2, u := p.Scale(center)-1, math.Tan(metres/p.diameter)
	k := 1 / (1 - t2*u*u)
	shift := (1 + u*u) * k
	return planner.Disk{
		Center: planner.Point{X: center.X * shift, Y: center.Y * shift},
		Radius: p.diameter * u * (1 + t2) * k,
	}
}
