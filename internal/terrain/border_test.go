package terrain

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
	"github.com/cellpath/cellpath/planner"
)

const arcSecond = 1.0 / 3600

// slope is a plane in degrees about a place, which any grid gives back exactly.
func slope(about geo.Position) terraintest.Ground {
	return func(p geo.Position) float64 {
		return 2000 + 9000*(p.Lat-about.Lat) + 5000*math.Remainder(p.Lon-about.Lon, 360)
	}
}

// corners returns the corners of the four Copernicus tiles that meet at a place,
// north-west first. A tile has samples on its north and west edges only.
func corners(at geo.Position, northStep, southStep float64, ground terraintest.Ground) (tiles []terraintest.TIFF) {
	for i, step := range []float64{northStep, northStep, southStep, southStep} {
		corner := geo.Position{Lat: at.Lat + float64(1-i/2)*90*arcSecond, Lon: math.Remainder(at.Lon+float64(i%2-1)*180*arcSecond, 360)}
		tile := terraintest.Degrees(corner, arcSecond, step*arcSecond, int(180/step), 90, ground)
		tile.Tile = 64
		tiles = append(tiles, tile)
	}
	return tiles
}

func TestSeamsLeaveNoGap(t *testing.T) {
	type seam struct {
		at    geo.Position
		files []terraintest.TIFF
		// within allows for a corner that only a pixel's own square covers.
		within float64
	}
	copernicus := func(lat, lon, northStep, southStep, within float64) seam {
		at := geo.Position{Lat: lat, Lon: lon}
		return seam{at, corners(at, northStep, southStep, slope(at)), within}
	}
	zurich, fiji := geo.Position{Lat: 47.4, Lon: 8.5}, geo.Position{Lat: -17, Lon: 180}
	squares := func(steps ...float64) (files []terraintest.TIFF) {
		for i, step := range steps {
			x, y, _ := systemOf(t, 32632).Forward(zurich)
			files = append(files, placed(t, 32632, x+600*float64(i%2-1), y+600*float64(1-i/2), step, int(600/step), slope(zurich)))
		}
		return files
	}
	world := terraintest.Degrees(geo.Position{Lat: -16, Lon: -180}, 0.1, 0.1, 3600, 21, slope(fiji))
	for name, c := range map[string]seam{
		"equal tiles":             copernicus(47, 8, 1, 1, 1e-3),
		"wider columns northward": copernicus(50, 8, 1.5, 1, 1),
		"wider columns southward": copernicus(-50, -73, 1, 1.5, 1),
		"at 80 degrees":           copernicus(80, 20, 5, 3, 3),
		"the antimeridian":        copernicus(-17, 180, 1, 1, 1e-3),
		"projected squares":       {zurich, squares(10, 10, 10, 10), 1e-3},
		"mixed squares":           {zurich, squares(5, 30, 60, 10), 4},
		"a file round the globe":  {fiji, []terraintest.TIFF{world}, 1e-3},
	} {
		m, plane, ground := openTIFFs(t, c.files...), geo.NewPlane(c.at), slope(c.at)
		heights := make([]float32, 81*81)
		if err := m.Sample(plane, planner.Point{X: -80, Y: -80}, 2, 81, 81, heights); err != nil {
			t.Fatal(err)
		}
		for i, h := range heights {
			p := plane.Position(planner.Point{X: float64(i%81*2 - 80), Y: float64(i/81*2 - 80)})
			if got := height(t, m, p); !(math.Abs(got-ground(p)) <= c.within && math.Abs(float64(h)-ground(p)) <= c.within) {
				t.Fatalf("%s at %v: Height %g and Sample %g, want %g", name, p, got, h, ground(p))
			}
		}
		for _, margin := range []float64{0, 15, 200} {
			for _, end := range []planner.Point{{X: 300}, {Y: 300}, {X: 200, Y: 200}, {X: 200, Y: -130}} {
				s := geo.Segment{Start: plane.Position(planner.Point{X: -end.X, Y: -end.Y}), End: plane.Position(end)}
				if why := m.Unknown(s, margin); why != nil || math.IsNaN(corridor(t, m, s, margin, 1000)[0].Highest) {
					t.Errorf("%s, margin %g: %v", name, margin, why)
				}
			}
		}
	}
}

func TestACoarseBorderDoesNotBridgeAFinerFilesVoid(t *testing.T) {
	at := func(north, east float64) geo.Position {
		return geo.Position{Lat: 47 + north*arcSecond, Lon: 8 + east*arcSecond}
	}
	fine := terraintest.Degrees(at(60, 0), arcSecond, arcSecond, 61, 61, nil)
	fine.Value = func(col, row int) float64 {
		return map[bool]float64{true: math.NaN(), false: 500}[col == 2 && row == 27]
	}
	m := openTIFFs(t, fine, terraintest.Degrees(at(60, -60), 6*arcSecond, 6*arcSecond, 11, 11, level(500)))
	if why := unknownAt(t, m, at(33.2, 2.2)); why.File == "" {
		t.Errorf("%v names no void", why)
	}
}
