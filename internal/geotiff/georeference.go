package geotiff

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
)

// GeoKeys, and the values of them that matter here.
const (
	keyModelType     = 1024
	keyRasterType    = 1025
	keyGeographic    = 2048
	keyDatum         = 2050
	keyAngularUnits  = 2054
	keyProjected     = 3072
	keyProjection    = 3074
	keyLinearUnits   = 3076
	keyVertical      = 4096
	keyVerticalUnits = 4099

	modelProjected  = 1
	pixelIsPoint    = 2
	userDefined     = 32767
	datumWGS84      = 6326
	epsgWGS84       = 4326
	epsgWebMercator = 3857

	unitMetre      = 9001
	unitFoot       = 9002
	unitSurveyFoot = 9003
	unitDegree     = 9102
	unitDegreeAlso = 9122
)

const howToWarp = "convert it with `gdalwarp -t_srs EPSG:4326 -r bilinear -dstnodata -32768 -ot Float32 FILE new.tif`"

// Transform is an affine map. An image's takes a column and a row to
// coordinates, and whole numbers to the centre of a pixel.
type Transform struct{ X, XPerCol, XPerRow, Y, YPerCol, YPerRow float64 }

// Apply maps a point.
func (t Transform) Apply(col, row float64) (x, y float64) {
	return t.X + t.XPerCol*col + t.XPerRow*row, t.Y + t.YPerCol*col + t.YPerRow*row
}

// Invert is the opposite of Apply.
func (t Transform) Invert(x, y float64) (col, row float64) {
	x, y = x-t.X, y-t.Y
	area := t.area()
	return (x*t.YPerRow - y*t.XPerRow) / area, (y*t.XPerCol - x*t.YPerCol) / area
}

// From returns the transform whose origin is a given column and row of t.
func (t Transform) From(col, row float64) Transform {
	t.X, t.Y = t.Apply(col, row)
	return t
}

func (t Transform) area() float64 { return t.XPerCol*t.YPerRow - t.XPerRow*t.YPerCol }

// geoKeys holds the keys whose value is a code.
type geoKeys map[int]int

func readGeoKeys(d *directory) geoKeys {
	keys, table := geoKeys{}, d.numbers(tagGeoKeys)
	for i := 4; i+4 <= len(table); i += 4 {
		if table[i+1] == 0 {
			keys[int(table[i])] = int(table[i+3])
		}
	}
	// ArcGIS gives some projections only in words, beside the code of their datum.
	if text := d.text(tagGeoText); keys[keyProjected] == 0 && strings.Contains(text, "PROJCS[") {
		if keys[keyProjected] = userDefined; strings.Contains(text, `PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere"`) {
			keys[keyProjected] = epsgWebMercator
		}
	}
	return keys
}

func readTransform(d *directory, keys geoKeys) (Transform, error) {
	var t Transform
	switch scale, tie, m := d.numbers(tagPixelScale), d.numbers(tagTiepoint), d.numbers(tagTransformation); {
	case d.err != nil:
		return t, d.err
	case len(scale) >= 2 && len(tie) >= 6:
		// Some writers give a north-up image a negative scale, and GDAL reads it as north-up.
		t = Transform{X: tie[3], XPerCol: scale[0], Y: tie[4], YPerRow: -math.Abs(scale[1])}.From(-tie[0], -tie[1])
	case len(m) == 16:
		t = Transform{m[3], m[0], m[1], m[7], m[4], m[5]}
	case len(tie) > 6:
		return t, errors.New("it is placed by control points: " + howToWarp)
	default:
		return t, errors.New("it does not say where it lies: if a .tfw file beside it does, join them with `gdal_translate -a_srs EPSG:CODE FILE new.tif`")
	}
	if keys[keyRasterType] != pixelIsPoint {
		t = t.From(0.5, 0.5)
	}
	if area := math.Abs(t.area()); !(1e-20 < area && area < 1e20 && math.Abs(t.X)+math.Abs(t.Y) < 1e10) {
		return t, errors.New("the file is damaged: its pixels have no size or no place")
	}
	return t, nil
}

// system returns the coordinate system. t serves only to suggest one that is missing.
func (k geoKeys) system(t Transform) (*crs.System, error) {
	code, projected := k[keyGeographic], k[keyModelType] == modelProjected || k[keyProjected] != 0
	if (code == 0 || code == userDefined) && k[keyDatum] == datumWGS84 {
		code = epsgWGS84
	}
	if projected {
		base, utm := code, k[keyProjection]
		code = k[keyProjected]
		if (code == 0 || code == userDefined) && base == epsgWGS84 && 16001 <= utm && utm <= 16160 {
			code = 32600 + utm - 16000 // the UTM zones, north and then south, are numbered alike
		}
	}
	switch code {
	case 0:
		return nil, fmt.Errorf("it names no coordinate system%s", suggestSystem(t))
	case userDefined:
		return nil, errors.New("its coordinate system has no EPSG code: " + howToWarp)
	}
	system, err := crs.ByCode(code)
	if err != nil || system.Projected() != projected {
		return nil, fmt.Errorf("its coordinate system EPSG:%d is not supported: %s", code, howToWarp)
	}
	linear, angular := k[keyLinearUnits], k[keyAngularUnits]
	if projected && linear != 0 && linear != unitMetre || !projected && angular != 0 && angular != unitDegree && angular != unitDegreeAlso {
		return nil, errors.New("its coordinates are neither metres nor degrees: " + howToWarp)
	}
	return system, nil
}

func suggestSystem(t Transform) string {
	for _, code := range []int{epsgWGS84, 2056, 21781} {
		if system, err := crs.ByCode(code); err == nil {
			if _, ok := system.Inverse(t.X, t.Y); ok {
				return fmt.Sprintf(". Its numbers would fit %s: if that is right, say so with `gdal_translate -a_srs EPSG:%d FILE new.tif`", system.Name, code)
			}
		}
	}
	return ": give it one with `gdal_translate -a_srs EPSG:CODE FILE new.tif`"
}

// verticalUnit returns the unit of heights that the keys give, or "".
func (k geoKeys) verticalUnit() string {
	switch k[keyVerticalUnits] {
	case 0:
	case unitMetre:
		return "metre"
	case unitFoot:
		return "foot"
	case unitSurveyFoot:
		return "US survey foot"
	default:
		return fmt.Sprintf("EPSG:%d", k[keyVerticalUnits])
	}
	switch k[keyVertical] {
	case 5702, 6360, 8052: // NGVD29, NAVD88 and mean sea level
		return "US survey foot"
	case 5754, 6130, 6131, 6132, 8050, 8228: // Poolbeg, the Cayman Islands, mean sea level and NAVD88
		return "foot"
	}
	return ""
}

// ellipsoidal reports whether the keys put heights above an ellipsoid: by a
// three-dimensional system, or by one of GeoTIFF 1.0's codes for ellipsoids.
func (k geoKeys) ellipsoidal() bool {
	vertical := k[keyVertical]
	return vertical == 4979 || vertical == 4937 || k[keyGeographic] == 4979 || k[keyGeographic] == 4937 || 5001 <= vertical && vertical <= 5033
}
