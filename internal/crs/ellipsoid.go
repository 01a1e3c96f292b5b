package crs

import "math"

const degreesPerRadian = 180 / math.Pi

// The ellipsoid of WGS84. That of GRS80 differs from it by 0.1 mm.
const (
	equatorialRadius = 6378137
	flattening       = 1 / 298.257223563
	thirdFlattening  = flattening / (2 - flattening)
)

var eccentricity = math.Sqrt(flattening * (2 - flattening))

// isometric returns the isometric latitude of a latitude in degrees: the
// northing of Mercator's projection of the ellipsoid, in equatorial radii.
func isometric(lat float64) float64 {
	sin := math.Sin(lat / degreesPerRadian)
	return math.Atanh(sin) - eccentricity*math.Atanh(eccentricity*sin)
}

// fromIsometric is the inverse of isometric. Each round divides the error by 150.
func fromIsometric(psi float64) float64 {
	sphere := psi
	for range 5 {
		sphere = psi + eccentricity*math.Atanh(eccentricity*math.Tanh(sphere))
	}
	return math.Atan(math.Sinh(sphere)) * degreesPerRadian
}
