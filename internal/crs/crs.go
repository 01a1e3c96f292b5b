// Package crs converts between WGS84 and the coordinate reference systems that
// files come in, which it knows by their EPSG codes.
package crs

import (
	"fmt"
	"math"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
)

// System is a coordinate reference system whose positions can be used. The nil
// System is WGS84 in degrees.
type System struct {
	Code int
	Name string
	// Accuracy says in words how closely a projected system is converted.
	Accuracy string

	projection projection // nil for degrees
	area       area
}

// projection maps positions to metres and back.
type projection interface {
	forward(geo.Position) (east, north float64)
	inverse(east, north float64) geo.Position
}

// area is the metres within which a projected system is used.
type area struct{ west, south, east, north float64 }

func (a area) holds(east, north float64) bool {
	return a.west <= east && east <= a.east && a.south <= north && north <= a.north
}

// ByCode returns the system with an EPSG code. For one that it cannot convert,
// its error says how to.
func ByCode(code int) (*System, error) {
	s := &System{Code: code, Name: fmt.Sprintf("EPSG:%d", code)}
	switch code {
	case 4326, 4979, 4258, 4937, 4269, 6318, 4617, 4283, 7844, 4167, 4171, 4674, 4612, 6668, 4490:
		// WGS84, and national datums that are within two metres or so of it.
	case 2056:
		s.Name += " (Swiss LV95)"
		s.projection, s.area, s.Accuracy = swiss{2_600_000, 1_200_000}, area{2_460_000, 1_050_000, 2_860_000, 1_320_000}, "about 3 m"
	case 21781:
		s.Name += " (Swiss LV03)"
		s.projection, s.area, s.Accuracy = swiss{600_000, 200_000}, area{460_000, 50_000, 860_000, 320_000}, "about 5 m"
	case 3857, 900913, 102100:
		const edge = math.Pi * equatorialRadius
		s.Name += " (Web Mercator)"
		s.projection, s.area, s.Accuracy = webMercator{}, area{-edge, -edge, edge, edge}, "a millimetre"
	default:
		return nil, unsupported(s.Name+gridName(code), s.Name)
	}
	return s, nil
}

func unsupported(name, source string) error {
	return fmt.Errorf("the coordinate system %s is not supported: %s", name, strings.Replace(HowToConvert, "EPSG:CODE", source, 1))
}

// HowToConvert is the advice for a file in a system that is not built in.
const HowToConvert = "convert the file to WGS84 with `ogr2ogr -s_srs EPSG:CODE -t_srs EPSG:4326 out.geojson FILE`" +
	" (for a CSV, add `-oo X_POSSIBLE_NAMES=NAME -oo Y_POSSIBLE_NAMES=NAME`)"

func gridName(code int) string {
	switch family, zone := code/100, code%100; {
	case code == 2154:
		return " (Lambert-93)"
	case code == 27700:
		return " (British National Grid)"
	case code == 28992:
		return " (Dutch RD New)"
	case (family == 326 || family == 327 || family == 258) && 1 <= zone && zone <= 60:
		return fmt.Sprintf(" (UTM zone %d)", zone)
	}
	return ""
}

// Projected reports whether coordinates are metres, not degrees.
func (s *System) Projected() bool { return s != nil && s.projection != nil }

// Inverse returns the position at some coordinates, which for degrees are the
// longitude and the latitude. It reports false outside the system's area.
func (s *System) Inverse(east, north float64) (geo.Position, bool) {
	switch {
	case !s.Projected():
		p := geo.Position{Lat: north, Lon: east}
		return p, p.Valid()
	case !s.area.holds(east, north):
		return geo.Position{}, false
	}
	return s.projection.inverse(east, north), true
}

// Forward is the opposite of Inverse.
func (s *System) Forward(p geo.Position) (east, north float64, ok bool) {
	if !s.Projected() {
		return p.Lon, p.Lat, p.Valid()
	}
	east, north = s.projection.forward(p)
	return east, north, p.Valid() && s.area.holds(east, north)
}
