package towers

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
)

// crs is a coordinate reference system whose positions can be used.
type crs struct {
	name string
	// The rest is for projected systems only.
	inverse  func(east, north float64) (lon, lat float64)
	area     box
	accuracy string
}

var epsgCode = regexp.MustCompile(`(?i)^(?:.*epsg(?:.*\D)?)?(\d{4,6})$`)

// parseCRS takes an EPSG code, bare or in a name or URN. For a system that it
// cannot convert, its error says how to.
func parseCRS(text string) (*crs, error) {
	code := 0
	if m := epsgCode.FindStringSubmatch(strings.TrimSpace(text)); m != nil {
		code, _ = strconv.Atoi(m[1]) // few digits
	}
	switch name := squash(text); {
	case strings.HasSuffix(name, "crs84") || strings.HasSuffix(name, "crs84h") || name == "wgs84":
		code = 4326
	case name == "lv95":
		code = 2056
	}
	c := &crs{name: fmt.Sprintf("EPSG:%d", code)}
	switch code {
	case 4326, 4979, 4258, 4269, 6318, 4617, 4283, 7844, 4167, 4171, 4674, 4612, 6668, 4490:
		// WGS84, and national datums that are within two metres or so of it.
	case 2056:
		c.name += " (Swiss LV95)"
		c.inverse, c.area, c.accuracy = fromLV95, lv95Area(), "about 3 m"
	case 21781:
		c.name += " (Swiss LV03)"
		c.inverse = func(east, north float64) (float64, float64) { return fromLV95(east+2e6, north+1e6) }
		c.area, c.accuracy = box{50_000, 460_000, 320_000, 860_000}, "about 5 m"
	case 3857, 900913, 102100:
		const edge = math.Pi * mercatorRadius
		c.name += " (Web Mercator)"
		c.inverse, c.area, c.accuracy = fromWebMercator, box{-edge, -edge, edge, edge}, "a millimetre"
	case 0:
		return nil, unsupportedCRS(textfile.Quote(text), "EPSG:CODE")
	default:
		return nil, unsupportedCRS(c.name+gridName(code), c.name)
	}
	return c, nil
}

func unsupportedCRS(name, source string) error {
	return fmt.Errorf("the coordinate system %s is not supported: %s", name, strings.Replace(howToConvert, "EPSG:CODE", source, 1))
}

const howToConvert = "convert the file to WGS84 with `ogr2ogr -s_srs EPSG:CODE -t_srs EPSG:4326 out.geojson FILE`" +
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

func (c *crs) projected() bool { return c != nil && c.inverse != nil }

// toDegrees converts r, unless it lies outside the system's area.
func (c *crs) toDegrees(r *row) bool {
	if !c.area.holds(box{r.y, r.x, r.y, r.x}) {
		return false
	}
	r.x, r.y = c.inverse(r.x, r.y)
	return true
}

func (b box) holds(inner box) bool {
	return b.south <= inner.south && inner.north <= b.north && b.west <= inner.west && inner.east <= b.east
}

func lv95Area() box { return box{1_050_000, 2_460_000, 1_320_000, 2_860_000} }

// fromLV95 is swisstopo's approximate formula for the Swiss grid.
func fromLV95(east, north float64) (lon, lat float64) {
	y, x := (east-2_600_000)/1e6, (north-1_200_000)/1e6
	lon = 2.6779094 + 4.728982*y + 0.791484*y*x + 0.1306*y*x*x - 0.0436*y*y*y
	lat = 16.9023892 + 3.238272*x - 0.270978*y*y - 0.002528*x*x - 0.0447*y*y*x - 0.0140*x*x*x
	return lon * 100 / 36, lat * 100 / 36 // from units of 10,000 seconds
}

const mercatorRadius = 6378137

func fromWebMercator(east, north float64) (lon, lat float64) {
	return max(-180, min(180, east/mercatorRadius*degreesPerRadian)), math.Atan(math.Sinh(north/mercatorRadius)) * degreesPerRadian
}
