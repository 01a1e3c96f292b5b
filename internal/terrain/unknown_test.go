package terrain

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

func TestAMissingTileIsNamedAlsoInTheSeamBeforeIt(t *testing.T) {
	for _, c := range []struct {
		at    geo.Position
		tiles [4]string
	}{
		{geo.Position{Lat: 47, Lon: 8}, [4]string{"N47E007", "N47E008", "N46E007", "N46E008"}},
		{geo.Position{}, [4]string{"N00W001", "N00E000", "S01W001", "S01E000"}},
		{geo.Position{Lat: -17, Lon: 180}, [4]string{"S17E179", "S17W180", "S18E179", "S18W180"}},
	} {
		for missing, want := range c.tiles {
			m := openTIFFs(t, slices.Delete(corners(c.at, 1, 1, level(500)), missing, missing+1)...)
			near := func(north, east float64) geo.Position {
				return geo.Position{Lat: c.at.Lat + north*arcSecond, Lon: math.Remainder(c.at.Lon+east*arcSecond, 360)}
			}
			north, east := float64(1-2*(missing/2)), float64(2*(missing%2)-1)
			for _, why := range []*UnknownError{
				unknownAt(t, m, near(20*north, 20*east)), unknownAt(t, m, near(0.4, -0.4)),
				unknownAt(t, m, near(0.4, 20*east)), unknownAt(t, m, near(20*north, -0.4)),
				m.Unknown(geo.Segment{Start: near(20*north, -20*east), End: near(20*north, -2*east)}, 100),
			} {
				if why == nil || why.Tile != want || why.File != "" || !strings.Contains(why.Error(), "_"+want[:3]+"_00_"+want[3:]+"_00_DEM.tif") {
					t.Errorf("got %v, want tile %s", why, want)
				}
			}
		}
	}
}

func TestNothingIsInterpolatedThroughAVoid(t *testing.T) {
	heights := slices.Repeat([]float32{100}, 49)
	heights[3*7+3] = void
	m := FromGrid("holed.tif", geo.Position{Lat: 47.5, Lon: 8.5}, arcSecond, arcSecond, 7, heights)
	at := func(u, v float64) geo.Position { return geo.Position{Lat: 47.5 + v*arcSecond, Lon: 8.5 + u*arcSecond} }
	for _, p := range []geo.Position{at(3, 3), at(2.01, 2.01), at(3.99, 3)} {
		if why := unknownAt(t, m, p); !strings.Contains(why.Error(), "holed.tif has a void") || m.Spacing(p) != 0 {
			t.Errorf("got %v, with a spacing of %g", why, m.Spacing(p))
		}
	}
	for _, p := range []geo.Position{at(2, 2), at(2, 3.5), at(4, 3), at(0, 0), at(6, 6)} {
		if got := height(t, m, p); got != 100 {
			t.Errorf("at %v: %g", p, got)
		}
	}
	past := geo.Segment{Start: at(1.5, 1.5), End: at(4.5, 1.5)}
	if clear, touching := m.Unknown(past, 12), m.Unknown(past, 16); clear != nil || touching == nil || touching.File != "holed.tif" {
		t.Errorf("15 m from the void: %v, and with a wider margin %v", clear, touching)
	}
	for _, p := range []geo.Position{{Lat: 90}, {Lat: math.NaN()}, {Lon: math.Inf(1)}} {
		_ = unknownAt(t, m, p)
	}
}
