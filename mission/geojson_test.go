package mission_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/geojson"

	"github.com/cellpath/cellpath/mission"
)

func drawing(t *testing.T, m *mission.Mission) (features []string) {
	t.Helper()
	collection, err := geojson.UnmarshalFeatureCollection(encode(t, m, mission.FormatGeoJSON))
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range collection.Features {
		features = append(features, fmt.Sprint(f.Properties["kind"], " ", wkt.MarshalString(f.Geometry)))
	}
	return features
}

func TestGeoJSONDrawsWhatIsFlown(t *testing.T) {
	want := []string{"route LINESTRING(8 47,8 47.01,8 47)", "home POINT(8 47)", "item POINT(8 47.01)"}
	if diff := cmp.Diff(want, drawing(t, parse(t, outAndBack))); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestGeoJSONIsCutAtTheAntimeridian(t *testing.T) {
	m := mission.New([]mission.Position{{Lat: 10, Lon: 179.5}, {Lat: 11, Lon: -179.5}}, 90, 0)
	m.Fence.KeepOut = []mission.Zone{{Outer: []mission.Position{{Lat: 0, Lon: 179}, {Lat: 2, Lon: 179}, {Lat: 0, Lon: -179}}}}
	got := drawing(t, m)
	want := []string{
		"route MULTILINESTRING((179.5 10,180 10.5),(-180 10.5,-179.5 11))",
		"keep-out MULTIPOLYGON(((179 0,180 0,180 1,179 2,179 0)),((-180 0,-179 0,-180 1,-180 0)))",
	}
	if diff := cmp.Diff(want, []string{got[0], got[len(got)-1]}); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
