package terrain

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

func open(t testing.TB, paths ...string) *Model {
	t.Helper()
	m, err := Open(t.Context(), paths)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func openTIFFs(t *testing.T, files ...terraintest.TIFF) *Model {
	t.Helper()
	dir := t.TempDir()
	for i, f := range files {
		terraintest.Save(t, filepath.Join(dir, fmt.Sprintf("%d.tif", i)), f.Bytes())
	}
	m := open(t, dir)
	if skipped := m.Summary().Skipped; len(skipped) > 0 {
		t.Fatal(skipped)
	}
	return m
}

// projected returns a square file whose first pixel has its corner at northWest.
func projected(t *testing.T, code int, northWest geo.Position, step float64, side int, ground terraintest.Ground) terraintest.TIFF {
	x, y, _ := systemOf(t, code).Forward(northWest)
	return placed(t, code, x, y, step, side, ground)
}

func systemOf(t *testing.T, code int) *crs.System {
	system, err := crs.ByCode(code)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func placed(t *testing.T, code int, x, y, step float64, side int, ground terraintest.Ground) terraintest.TIFF {
	system := systemOf(t, code)
	return terraintest.TIFF{
		Cols: side, Rows: side, X: x, Y: y, StepX: step, StepY: step, Keys: map[uint16]uint16{1024: 1, 3072: uint16(code)},
		Value: func(col, row int) float64 {
			p, _ := system.Inverse(x+(float64(col)+0.5)*step, y-(float64(row)+0.5)*step)
			return ground(p)
		},
	}
}

func level(height float64) terraintest.Ground { return func(geo.Position) float64 { return height } }

func height(t testing.TB, m *Model, p geo.Position) float64 {
	t.Helper()
	h, err := m.Height(p)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func unknownAt(t *testing.T, m *Model, p geo.Position) *UnknownError {
	t.Helper()
	h, err := m.Height(p)
	unknown, ok := errors.AsType[*UnknownError](err)
	if !ok || !math.IsNaN(h) {
		t.Fatalf("at %v: got %g, %v; want unknown ground", p, h, err)
	}
	return unknown
}

func TestRealFilesGiveTheirKnownHeights(t *testing.T) {
	canberra := geo.Position{Lat: -35.363261, Lon: 149.16523}
	for _, c := range []struct {
		file                  string
		at                    geo.Position
		want, within, spacing float64
	}{
		{"S36E149.hgt.zip", canberra, 584.85, 0.01, 92.5},
		{"canberra-cog-float32.tif", canberra, 584.85, 0.01, 92.5},
		{"canberra-utm55s-lzw.tif", canberra, 584.85, 1, 90},
		{"N43E007.hgt.zip", geo.Position{Lat: 44 - 100.0/1200, Lon: 7 + 200.0/1200}, 299, 1e-6, 92.6},
		{"zurich-25m-lv95.tif", geo.Position{Lat: 47.397742, Lon: 8.545594}, 486.7, 0.3, 25},
	} {
		m := open(t, sharedtest.Path(t, "terrain/dem/"+c.file))
		if got, spacing := height(t, m, c.at), m.Spacing(c.at); math.Abs(got-c.want) > c.within || math.Abs(spacing-c.spacing) > 0.1 {
			t.Errorf("%s: %g m high, samples %g m apart; want %g and %g", c.file, got, spacing, c.want, c.spacing)
		}
	}
}

func TestTheFinestFileThatKnowsAPlaceCounts(t *testing.T) {
	corner, hole := geo.Position{Lat: 47.5, Lon: 8.5}, geo.Position{Lat: 47.495, Lon: 8.505}
	m := openTIFFs(t,
		terraintest.Degrees(corner, 3*arcSecond, 3*arcSecond, 40, 40, level(100)),
		terraintest.Degrees(corner, arcSecond, arcSecond, 40, 40, func(p geo.Position) float64 {
			return map[bool]float64{true: math.NaN(), false: 200}[geo.Distance(p, hole) < 50]
		}),
		flat(300),
	)
	for p, want := range map[geo.Position][2]float64{middle: {200, 31}, hole: {100, 93}, {Lat: 47.48, Lon: 8.52}: {100, 93}} {
		if got := [2]float64{height(t, m, p), math.Round(m.Spacing(p))}; got != want {
			t.Errorf("at %v: got height and spacing %v, want %v", p, got, want)
		}
	}
}
