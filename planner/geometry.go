package planner

import "math"

// Tolerance is the one tolerance of this package, in metres. Disks are closed:
// a point this far outside a disk is still in it, and two disks whose rims are
// this far apart still touch.
const Tolerance = 1e-6

// Point is a position in the plane, in metres.
type Point struct{ X, Y float64 }

// Dist returns the distance from p to q.
func (p Point) Dist(q Point) float64 { return p.sub(q).norm() }

// Lerp returns the point at fraction t of the way from p to q.
func (p Point) Lerp(q Point, t float64) Point { return p.add(q.sub(p).scale(t)) }

func (p Point) add(q Point) Point     { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) sub(q Point) Point     { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) scale(k float64) Point { return Point{p.X * k, p.Y * k} }
func (p Point) norm() float64         { return math.Sqrt(p.dot(p)) }

// The conversions stop the compiler from fusing a multiplication with the sum,
// which on arm64 it would do differently at each call. The same points must
// always give the same result, to the last bit.
func (p Point) dot(q Point) float64   { return float64(p.X*q.X) + float64(p.Y*q.Y) }
func (p Point) cross(q Point) float64 { return float64(p.X*q.Y) - float64(p.Y*q.X) }

// Disk is the closed area that one tower covers. A disk with a negative radius
// covers nothing, which lets callers keep one disk per tower.
type Disk struct {
	Center Point
	Radius float64
}

// Contains reports whether p is in the disk, to within Tolerance.
func (d Disk) Contains(p Point) bool {
	return d.Radius >= 0 && d.Center.Dist(p) <= d.Radius+Tolerance
}

// Length returns the length of a polyline.
func Length(path []Point) float64 {
	var sum float64
	for i := 1; i < len(path); i++ {
		sum += path[i-1].Dist(path[i])
	}
	return sum
}
