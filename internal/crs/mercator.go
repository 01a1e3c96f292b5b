package crs

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// webMercator is the projection of web maps, which takes the Earth for a sphere.
type webMercator struct{}

func (webMercator) forward(p geo.Position) (east, north float64) {
	return p.Lon / degreesPerRadian * equatorialRadius, math.Asinh(math.Tan(p.Lat/degreesPerRadian)) * equatorialRadius
}

func (webMercator) inverse(east, north float64) geo.Position {
	return geo.Position{
		Lat: math.Atan(math.Sinh(north/equatorialRadius)) * degreesPerRadian,
		Lon: max(-180, min(180, east/equatorialRadius*degreesPerRadian)),
	}
}
