package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
)

func scene(t *testing.T, r *planning.Result) *Scene {
	t.Helper()
	s, err := NewScene(t.Context(), r, at(0, 0))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTheSideViewShowsTheWorstThatTheVerifierFound(t *testing.T) {
	r := route(t, overHills(t), at(0, 0), at(4000, 0))
	view := scene(t, r).SideView
	for name, c := range map[string]struct {
		points  []SidePoint
		figures func() (least, greatest float64)
	}{"route": {view.Route, r.Flight.Clearance}, "original": {view.Original, r.Original.Clearance}} {
		least, greatest := math.Inf(1), math.Inf(-1)
		for _, p := range c.points {
			least, greatest = min(least, float64(p.Low-p.Highest)), max(greatest, float64(p.High-p.Lowest))
			if want := hills(geo.Position{Lat: p.At[0], Lon: p.At[1]}); math.Abs(float64(p.Ground)-want) > 1.5 {
				t.Fatalf("%s: %+v, but the ground is at %g", name, p, want)
			}
			if under := p.Low < p.Highest-1; under && p.Breach != intoGround || name == "route" && p.Breach != noBreach {
				t.Fatalf("%s: %+v is wrongly marked", name, p)
			}
		}
		if wantLeast, wantGreatest := c.figures(); math.Abs(least-wantLeast) > 1 || math.Abs(greatest-wantGreatest) > 1 || len(c.points) > 3*sideViewSpans {
			t.Errorf("%s: %d points from %g to %g m, want %g to %g", name, len(c.points), least, greatest, wantLeast, wantGreatest)
		}
	}
	if scene(t, rerouted(t)).SideView != nil {
		t.Error("there is a side view without terrain")
	}
}

func TestUnknownGroundIsNullAndNeverZero(t *testing.T) {
	points := scene(t, checked(t, overHills(t), 90, at(0, 3000))).SideView.Route
	unknown := slices.DeleteFunc(points, func(p SidePoint) bool { return !math.IsNaN(float64(p.Highest)) })
	if len(unknown) == 0 || math.Abs(float64(unknown[0].Metres)-1750) > 60 || math.Abs(float64(unknown[len(unknown)-1].Metres)-2250) > 60 {
		t.Fatalf("unknown: %v", unknown)
	}
	if data, err := json.Marshal(unknown[len(unknown)/2]); err != nil || !strings.Contains(string(data), `"ground":null,"lowest":null,"highest":null,"low":590,`) {
		t.Errorf("got %s, %v", data, err)
	}
}

func TestKMLHasAltitudesAboveTheSea(t *testing.T) {
	end := at(0, -500)
	got := texts(t, encode(t, "map.kml", checked(t, overHills(t), 90, end), Options{}))
	if want := fmt.Sprintf("%.7f,%.7f,590.0", end.Lon, end.Lat); !slices.Contains(got["altitudeMode"], "absolute") || !strings.Contains(strings.Join(got["coordinates"], " "), want) {
		t.Errorf("the KML lacks %s", want)
	}
}
