package towers

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

const (
	sampleGeoJSON = `{"type": "FeatureCollection", "crs": {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}, "features": [
{"type": "Feature", "properties": {"height": 30, "lat": 9, "lon": 9}, "geometry": {"type": "Point", "coordinates": [2.25, 48.5, 120]}},
{"type": "Feature", "properties": null, "geometry": {"type": "MultiPoint", "coordinates": [[4, 3]]}}]}`
	sampleKML = `<?xml version="1.0" encoding="UTF-16"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name>A&nbsp;1</name><ExtendedData><Data name="height"><value>30</value></Data></ExtendedData>
<Point><coordinates> 2.25, 48.5,120 </coordinates></Point></Placemark></Folder>
<Placemark><MultiGeometry><Point><coordinates>4,3</coordinates></Point></MultiGeometry></Placemark></Document></kml>`
	sampleOSM = `<osm><node id="1" lat="48.5" lon="2.25"><tag k="man_made" v="mast"/><tag k="height" v="30 m"/></node>
<node id="2" lat="7" lon="7"/><way id="3"><center lat="3" lon="4"/><tag k="communication:mobile_phone" v="yes"/></way></osm>`
)

func TestFeatureFormats(t *testing.T) {
	for name, text := range map[string]string{
		"GeoJSON": sampleGeoJSON, "KML": sampleKML, "OSM": sampleOSM,
		"one to a line": `{"type":"Feature","properties":{"height":"30"},"geometry":{"type":"Point","coordinates":[2.25,48.5]}}
			{"type":"Point","coordinates":[4,3]}`,
		"plain objects": `[{"latitude":"48,5","lng":2.25,"height":30},{"location":{"lat":3,"lon":4}}]`,
		"ArcGIS":        `{"spatialReference":{"wkid":4326},"features":[{"attributes":{"HEIGHT":30},"geometry":{"x":2.25,"y":48.5}},{"geometry":{"x":4,"y":3}}]}`,
		"Overpass": `{"elements":[{"type":"node","lat":48.5,"lon":2.25,"tags":{"man_made":"mast","height":"30"}},{"type":"node","lat":7,"lon":7},
			{"type":"way","center":{"lat":3,"lon":4},"tags":{"communication:lte":"yes"}}]}`,
	} {
		t.Run(name, func(t *testing.T) {
			db := mustLoad(t, text, Options{})
			if got := describe(db); got != "48.5 2.25 h30; 3 4" || db.Summary().Rows != 2 {
				t.Errorf("got %s from %+v", got, db.Summary())
			}
		})
	}
}

func TestUnusableFeaturesAreSkipped(t *testing.T) {
	db := mustLoad(t, `[{"geometry":{"type":"Point","coordinates":[2,1]}}, 7, {"geometry":null,"x":1,"y":2},
		{"geometry":{"type":"LineString","coordinates":[[1,2],[3,4]]}}, {"geometry":{"type":"Point","coordinates":[5]}},
		{"geometry":{"type":"Point","coordinates":[null,5]}}, {"radius":"far","geometry":{"type":"Point","coordinates":[5,5]}}]`, Options{})
	if s := db.Summary(); describe(db) != "1 2" || s.Skipped != 6 || !strings.Contains(fmt.Sprint(s.Skips), `record 4: "LineString"`) {
		t.Errorf("got %s, skipping %v", describe(db), s.Skips)
	}
}

func TestBrokenFeatureFilesAreRefused(t *testing.T) {
	const point = `{"geometry":{"type":"Point","coordinates":[2600000,1200000]}}`
	for text, want := range map[string]string{
		sampleGeoJSON[:len(sampleGeoJSON)-2]:                              "truncated",
		strings.Replace(sampleGeoJSON, "null", "nil", 1):                  "line 3: cannot read the JSON",
		strings.Replace(sampleGeoJSON, "OGC:1.3:CRS84", "EPSG::27700", 1): "British National Grid",
		sampleKML[:len(sampleKML)-6]:                                      "line 4: cannot read the XML: the file is truncated",
		"// towers\n" + sampleGeoJSON:                                     "line 1: cannot read the JSON",
		`{"features":[]}`:                                                 "no data rows",
		`[{"a":1,"b":2}]`:                                                 `among the columns "a", "b"`,
		`[{"lat":1,"lon":2},{"x":1000,"y":2}]`:                            "mixes",
		`{"features":[` + point + `]}`:                                    "--columns crs=",
		`{"features":[` + point + `],"crs":"EPSG:2056"}`:                  "only after its features",
		"<!DOCTYPE html><html><body>Sign in":                              "web page",
		`<osm><node lat="1" lon="2"/></osm>`:                              "is tagged as a cell site",
	} {
		wantRefusal(t, text, Options{}, want)
	}
}

func osmNode(lat int, tags string) string {
	text := fmt.Sprintf(`<node lat="%d" lon="1">`, lat)
	for tag := range strings.FieldsSeq(tags) {
		key, value, _ := strings.Cut(tag, "=")
		text += fmt.Sprintf(`<tag k="%s" v="%s"/>`, key, value)
	}
	return text + "</node>"
}

func TestOnlyCellSitesAreTakenFromAMap(t *testing.T) {
	for tags, want := range map[string]bool{
		"man_made=mast": true,
		"man_made=tower tower:type=communication":                          true,
		"man_made=chimney communication:mobile_phone=yes":                  true,
		"man_made=mast communication:television=yes communication:gsm=yes": true,
		"man_made=mast communication:television=yes":                       false,
		"man_made=mast communication:gsm-r=yes":                            false,
		"man_made=mast communication:mobile_phone=no":                      false,
		"man_made=mast tower:type=lighting":                                false,
		"man_made=mast disused=yes":                                        false,
		"demolished:man_made=mast tower:type=communication":                false,
		"man_made=water_tower":                                             false,
		"power=tower":                                                      false,
	} {
		db := mustLoad(t, "<osm>"+osmNode(1, "man_made=mast")+osmNode(2, tags)+"</osm>", Options{})
		if got := db.Len() == 2; got != want {
			t.Errorf("%s: taken %v", tags, got)
		}
	}
	list := "<osm>" + strings.Repeat(osmNode(1, "man_made=mast"), 20) + osmNode(2, "man_made=water_tower")
	wantWarning(t, mustLoad(t, list+"</osm>", Options{}), "water_tower counts as a cell site")
	if db := mustLoad(t, list+osmNode(3, "amenity=bench")+"</osm>", Options{}); db.Len() != 1 {
		t.Errorf("a map's water tower was taken: %s", describe(db))
	}
}

func TestSwissGrid(t *testing.T) {
	// The references are from Proj4js: Bern, and the ends of the country.
	for grid, want := range map[string]geo.Position{
		"2600000,1200000": {Lat: 46.9510828, Lon: 7.4386324},
		"2490000,1115000": {Lat: 46.1774627, Lon: 6.0141189},
		"2830000,1170000": {Lat: 46.6416001, Lon: 10.4433682},
		"2690000,1294000": {Lat: 47.7903458, Lon: 8.6396920},
		"2722000,1077000": {Lat: 45.8336606, Lon: 9.0086887},
	} {
		db := mustLoad(t, `{"crs":{"properties":{"name":"EPSG:2056"}},"features":[{"geometry":{"type":"Point","coordinates":[`+grid+`]}}]}`, Options{})
		if d := geo.Distance(db.Position(0), want); d > 5 || !strings.Contains(db.Summary().CRS, "LV95") {
			t.Errorf("%s: %.1f m off, in %q", grid, d, db.Summary().CRS)
		}
	}
}
