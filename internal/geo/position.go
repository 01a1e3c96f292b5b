// Package geo holds positions on the WGS84 ellipsoid, the distances between
// them, and the local plane in which routes are planned.
package geo

import (
	"fmt"
	"math"
)

// The WGS84 ellipsoid.
const (
	equatorialRadius = 6378137.0
	flattening       = 1 / 298.257223563
	eccentricity2    = flattening * (2 - flattening)
)

const radian = math.Pi / 180

// Position is a WGS84 latitude and longitude, in degrees.
type Position struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// Valid reports whether both coordinates are in range.
func (p Position) Valid() bool { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180 }

// Round returns p as MAVLink carries it, in steps of 1e-7 degrees.
func (p Position) Round() Position {
	return Position{math.Round(p.Lat*1e7) / 1e7, math.Round(p.Lon*1e7) / 1e7}
}

// String returns "LAT,LON", as the command line takes it.
func (p Position) String() string { return fmt.Sprintf("%.6f,%.6f", p.Lat, p.Lon) }

// Distance returns the length of the geodesic from a to b, in metres. It bends
// the chord by the ellipsoid's curvature in that direction, which is good to a
// millimetre up to 300 km and to one percent anywhere.
func Distance(a, b Position) float64 {
	va, vb := a.vector(), b.vector()
	chord := vb.sub(va)
	length := math.Sqrt(chord.dot(chord))
	if length < 100 {
		return length
	}
	mid := va.add(vb).scale(0.5).position()
	_, north, _ := mid.axes()
	meridian, normal := mid.curvatureRadii()
	cos := chord.dot(north) / length
	radius := 1 / (cos*cos/meridian + (1-cos*cos)/normal)
	if length > equatorialRadius {
		// So long a chord says little about local curvature: use a sphere.
		_, _, ua := a.axes()
		_, _, ub := b.axes()
		return equatorialRadius * (1 - flattening/3) * math.Acos(max(-1, ua.dot(ub)))
	}
	return 2 * radius * math.Asin(length/(2*radius))
}

// Between returns the point on the geodesic from a to b that lies above
// fraction t of their chord.
func Between(a, b Position, t float64) Position {
	switch t {
	case 0:
		return a
	case 1:
		return b
	}
	return a.vector().scale(1 - t).add(b.vector().scale(t)).position()
}

// curvatureRadii returns the radii of curvature north-south and east-west.
func (p Position) curvatureRadii() (meridian, normal float64) {
	sin := math.Sin(p.Lat * radian)
	w2 := 1 - eccentricity2*sin*sin
	normal = equatorialRadius / math.Sqrt(w2)
	return normal * (1 - eccentricity2) / w2, normal
}
