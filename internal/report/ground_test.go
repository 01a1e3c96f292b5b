package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
	"github.com/cellpath/cellpath/mission"
)

// hills has a hill 200 m high at (2000,0), a hollow at (0,-2000), and a void at (0,2000).
func hills(p geo.Position) float64 {
	if geo.Distance(p, at(0, 2000)) < 200 {
		return math.NaN()
	}
	return terraintest.Hill(500, at(2000, 0), 200, 400)(p) + terraintest.Hill(0, at(0, -2000), -60, 200)(p)
}

// overHills covers all of the hills with a radio map, so that only the ground matters.
func overHills(t *testing.T) *planning.Service {
	return amongHills(t, settings.RadioMap{
		Path: terraintest.Write(t, at(2000, 0), 5000, 100, func(geo.Position) float64 { return 20 }), Heights: &radio.Band{High: 1000},
	})
}

// amongHills has one tower, on the top.
func amongHills(t *testing.T, maps ...settings.RadioMap) *planning.Service {
	return service(t, fmt.Sprintf("lat,lon\n%v\n", at(2000, 0)), 5, func(p *settings.Planning) {
		p.Terrain, p.RadioMaps = []string{terraintest.Write(t, at(2000, 0), 3500, 50, hills)}, maps
	})
}

func checked(t *testing.T, s *planning.Service, altitude float64, path ...geo.Position) *planning.Result {
	t.Helper()
	r, err := s.Check(t.Context(), mission.New(append([]geo.Position{at(0, 0)}, path...), altitude, 10), planning.Conditions{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheHeadlineAndTheSummaryTellOfTheGround(t *testing.T) {
	s := overHills(t)
	for _, c := range []struct {
		result           *planning.Result
		headline, ground string
	}{
		{checked(t, s, 90, at(0, -500)), "The mission is covered as it is", "90 m above it; the limits are 30 and 120 m"},
		{checked(t, s, 90, at(4000, 0)), "The mission flies INTO THE GROUND", "-110 to 90 m above it;"},
		{checked(t, s, 90, at(4000, 0), at(40_000, 0)), "The mission is NOT covered, and flies INTO THE GROUND", "where it is known"},
		{checked(t, s, 20, at(0, -500)), "The mission is covered as it is, but TOO LOW in places", "20 m above it"},
		{checked(t, s, 90, at(0, -3000), at(0, 3000)), "The mission is covered as it is, but TOO HIGH in places, with 1 thing NOT checked", "to 150 m above it, where"},
		{route(t, s, at(0, 0), at(0, 2000)), "There is NO route over known ground", ""},
	} {
		facts, ground := Summarize(c.result), ""
		if i := slices.IndexFunc(facts, func(f Fact) bool { return f.Label == "Ground" }); i >= 0 {
			ground = facts[i].Text
		}
		if got := Headline(c.result); got != c.headline || !strings.Contains(ground, c.ground) {
			t.Errorf("got %q and %q, want %q and %q", got, ground, c.headline, c.ground)
		}
	}
	r := checked(t, s, 90, at(4000, 0))
	if legs := Legs(r); legs.Head[4] != "above ground" || legs.Rows[0].Cells[4] != "up to 90 m" || legs.Rows[1].Cells[4] != "-110 to 90 m" {
		t.Errorf("the legs are %v", legs)
	}
	if got := record(r); !slices.Contains(got, Fact{"Terrain", "ground.tif: 1 file, with samples 50 m apart"}) {
		t.Errorf("the record is %v", got)
	}
}
