package geo

import (
	"fmt"
	"math"

	"github.com/cellpath/cellpath/planner"
)

// MaxRoute is the longest route or leg on the globe, in metres.
const MaxRoute = 300_000

// Surface is what positions lie on. Code that may meet either surface reads a
// Position through these methods, and never as degrees.
type Surface uint8

const (
	// Globe is the WGS84 ellipsoid.
	Globe Surface = iota
	// Flat is the plane of an x,y tower file. Its positions come from XY.
	Flat
)

// XY returns the position on Flat that has the given coordinates, in metres.
func XY(x, y float64) Position { return Position{Lat: y, Lon: x} }

// Pair is a position as users type and read it: LAT,LON, or X,Y on Flat.
type Pair [2]float64

// Position reads a pair.
func (s Surface) Position(p Pair) Position {
	if s == Flat {
		return XY(p[0], p[1])
	}
	return Position{Lat: p[0], Lon: p[1]}
}

// Pair is the inverse of Position.
func (s Surface) Pair(p Position) Pair {
	if s == Flat {
		point := identity{}.Point(p)
		return Pair{point.X, point.Y}
	}
	return Pair{p.Lat, p.Lon}
}

// Format writes a position as the command line takes it.
func (s Surface) Format(p Position) string {
	if s == Flat {
		pair := s.Pair(p)
		return fmt.Sprintf("%.1f,%.1f", pair[0], pair[1])
	}
	return p.String()
}

// Distance returns the length of the shortest line from a to b, in metres.
func (s Surface) Distance(a, b Position) float64 {
	if s == Flat {
		return identity{}.Point(a).Dist(identity{}.Point(b))
	}
	return Distance(a, b)
}

// Between returns the point at fraction t of that line.
func (s Surface) Between(a, b Position, t float64) Position {
	if s == Flat {
		return identity{}.Position(identity{}.Point(a).Lerp(identity{}.Point(b), t))
	}
	return Between(a, b, t)
}

// Round returns p as a vehicle would be given it.
func (s Surface) Round(p Position) Position {
	if s == Flat {
		return p
	}
	return p.Round()
}

// MaxRoute returns the length of the longest route, in metres.
func (s Surface) MaxRoute() float64 {
	if s == Flat {
		return math.Inf(1)
	}
	return MaxRoute
}

// Projection maps a surface to the plane of the planner. Plane documents its methods.
type Projection interface {
	Point(Position) planner.Point
	Position(planner.Point) Position
	Scale(planner.Point) float64
	Disk(center planner.Point, metres float64) planner.Disk
}

// Project returns a projection that is true to scale at origin.
func (s Surface) Project(origin Position) Projection {
	if s == Flat {
		return identity{}
	}
	return NewPlane(origin)
}

// identity is the projection of Flat.
type identity struct{}

func (identity) Point(p Position) planner.Point    { return planner.Point{X: p.Lon, Y: p.Lat} }
func (identity) Position(p planner.Point) Position { return XY(p.X, p.Y) }
func (identity) Scale(planner.Point) float64       { return 1 }
func (identity) Disk(center planner.Point, metres float64) planner.Disk {
	return planner.Disk{Center: center, Radius: metres}
}

// FormatLength writes metres with the digits that their size deserves.
func FormatLength(m float64) string {
	switch {
	case m >= 10_000:
		return fmt.Sprintf("%.1f km", m/1000)
	case m >= 10 || m == math.Trunc(m):
		return fmt.Sprintf("%.0f m", m)
	case m >= 0.01:
		return fmt.Sprintf("%.2f m", m)
	}
	return "under 1 cm"
}
