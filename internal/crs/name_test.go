package crs

import (
	"strings"
	"testing"
)

func TestNamesInJSON(t *testing.T) {
	for member, want := range map[string]int{
		`"UTM 55S"`:               32755,
		`"ETRS89 / UTM zone 32N"`: 25832,
		`"RGF93 / Lambert-93"`:    2154,
		`{"wkt":"PROJCS[\"NAD_1983_UTM_Zone_18N\",GEOGCS[\"GCS_North_American_1983\"]]"}`: 26918,
		`"EPSG:2056"`: 2056,
		`{"type":"name","properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}}`:            4326,
		`{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG:6.6:4258"}}`:            4258,
		`{"type":"EPSG","properties":{"code":4326}}`:                                       4326,
		`{"type":"link","properties":{"href":"http://example.org/ref/epsg/21781/proj4/"}}`: 21781,
		`{"wkid":102100,"latestWkid":3857}`:                                                3857,
	} {
		if s, err := Parse(NameInJSON([]byte(member))); err != nil || s.Code != want {
			t.Errorf("%s: got %+v, %v", member, s, err)
		}
	}
	if name := NameInJSON([]byte("null")); name != "" {
		t.Errorf("null names %q", name)
	}
}

func TestAnUnknownSystemIsRefusedWithAdvice(t *testing.T) {
	for text, want := range map[string]string{"27700": "ogr2ogr -s_srs EPSG:27700", "ED50 / UTM zone 30N": "not supported", "UTM 32": "not supported", "32661": "not supported", "local grid": `"local grid" is not supported`} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
