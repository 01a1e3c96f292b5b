package crs

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// lambertConic is Lambert's conformal conic projection with two standard
// parallels, in the northern hemisphere.
type lambertConic struct {
	meridian float64
	// A parallel is an arc of radius equator·exp(−cone·ψ) about the pole, where ψ
	// is its isometric latitude. An angle of longitude shrinks by the factor cone.
	cone, equator       float64
	poleEast, poleNorth float64
}

// lambert93 is the grid of France.
func lambert93() lambertConic {
	const south, north, origin = 44, 49, 46.5
	parallel := func(lat float64) float64 {
		sin, cos := math.Sincos(lat / degreesPerRadian)
		return equatorialRadius * cos / math.Sqrt(1-eccentricity*eccentricity*sin*sin)
	}
	l := lambertConic{meridian: 3, poleEast: 700_000}
	l.cone = math.Log(parallel(south)/parallel(north)) / (isometric(north) - isometric(south))
	l.equator = parallel(south) / l.cone * math.Exp(l.cone*isometric(south))
	l.poleNorth = 6_600_000 + l.radius(origin)
	return l
}

func (l lambertConic) radius(lat float64) float64 {
	return l.equator * math.Exp(-l.cone*isometric(lat))
}

func (l lambertConic) forward(p geo.Position) (east, north float64) {
	radius := l.radius(p.Lat)
	sin, cos := math.Sincos(l.cone * (p.Lon - l.meridian) / degreesPerRadian)
	return l.poleEast + radius*sin, l.poleNorth - radius*cos
}

func (l lambertConic) inverse(east, north float64) geo.Position {
	x, y := east-l.poleEast, l.poleNorth-north
	return geo.Position{
		Lat: fromIsometric(math.Log(l.equator/math.Hypot(x, y)) / l.cone),
		Lon: l.meridian + math.Atan2(x, y)/l.cone*degreesPerRadian,
	}
}
