// Package crs converts between WGS84 and the coordinate reference systems that
// files come in, which it knows by their EPSG codes.
package crs

import (
	"fmt"
	"math"
	"slices"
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
	series     *zoneSeries // nil unless it is a UTM zone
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
	case 4326, 4979, 4258, 4937, 4269, 6318, 4617, 4283, 7844, 4167, 4171, 4674, 4612, 6668, 4490, 9777:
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
	case 2154, 9794:
		s.Name += " (Lambert-93)"
		s.projection, s.area, s.Accuracy = lambert93(), area{0, 6_000_000, 1_350_000, 7_200_000}, nearWGS84
	case 3006:
		s.setTransverse("SWEREF99 TM", utm(33, false))
	case 3067:
		s.setTransverse("TM35FIN", utm(35, false))
	case 4647:
		s.setTransverse("ETRS89 / UTM zone 32N, zone before easting", transverseMercator{9, 32_500_000, 0})
	case 5650:
		s.setTransverse("ETRS89 / UTM zone 33N, zone before easting", transverseMercator{15, 33_500_000, 0})
	case 2193:
		s.setTransverse("NZTM2000", transverseMercator{173, 1_600_000, 10_000_000})
	default:
		i := slices.IndexFunc(utmSeries, func(u zoneSeries) bool { return u.has(code - u.base) })
		if i < 0 {
			return nil, unsupported(s.Name+gridName(code), s.Name)
		}
		return utmSeries[i].system(code - utmSeries[i].base), nil
	}
	return s, nil
}

// nearWGS84 is the accuracy in a datum that is taken for WGS84, from which its
// continent has drifted.
const nearWGS84 = "2 m"

func (s *System) setTransverse(name string, t transverseMercator) {
	s.Name += " (" + name + ")"
	s.projection, s.area, s.Accuracy = t, t.area(), nearWGS84
}

func unsupported(name, source string) error {
	return fmt.Errorf("the coordinate system %s is not supported: %s", name, strings.Replace(HowToConvert, "EPSG:CODE", source, 1))
}

// HowToConvert is the advice for a file in a system that is not built in.
const HowToConvert = "convert the file to WGS84 with `ogr2ogr -s_srs EPSG:CODE -t_srs EPSG:4326 out.geojson FILE`" +
	" (for a CSV, add `-oo X_POSSIBLE_NAMES=NAME -oo Y_POSSIBLE_NAMES=NAME`)"

func gridName(code int) string {
	switch code {
	case 27700:
		return " (British National Grid)"
	case 28992:
		return " (Dutch RD New)"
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
