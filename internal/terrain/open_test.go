package terrain

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

var middle = geo.Position{Lat: 47.499, Lon: 8.501}

// flat returns a small level file about middle.
func flat(height float64) terraintest.TIFF {
	return terraintest.Degrees(geo.Position{Lat: 47.5, Lon: 8.5}, arcSecond, arcSecond, 8, 8, level(height))
}

func changed(change func(*terraintest.TIFF)) []byte {
	f := flat(1000)
	change(&f)
	return f.Bytes()
}

func unit(name string) []byte {
	return changed(func(f *terraintest.TIFF) {
		f.Texts = map[uint16]string{42112: `<GDALMetadata><Item name="UNITTYPE" sample="0" role="unittype">` + name + `</Item></GDALMetadata>`}
	})
}

func TestAFolderMayHoldOtherThings(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "Höhen [neu]")
	for name, data := range map[string][]byte{
		"README.txt": []byte("text"), "._dem.tif": []byte("resource fork"), ".Trash/old.tif": flat(1).Bytes(), "a.tif.part": flat(2).Bytes(),
		"AUXFILES/N47_00_E008_00_HEM.tif": flat(3).Bytes(), "photos.zip": zipped(nil, "a.jpg"), "N46E008.hgt": ramp()[:1000], "DEM/dem.TIFF": flat(500).Bytes(),
	} {
		terraintest.Save(t, filepath.Join(dir, name), data)
	}
	if err := os.Symlink(dir, filepath.Join(dir, "DEM", "loop")); err != nil {
		t.Fatal(err)
	}
	m := open(t, dir)
	if s := m.Summary(); height(t, m, middle) != 500 || s.Files != 1 || s.Finest != 31 || len(s.Skipped) != 1 || !strings.Contains(s.Skipped[0].Error(), "N46E008.hgt: it has 1000 bytes") {
		t.Errorf("%g m, from %+v", height(t, m, middle), s)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Open(ctx, []string{dir}); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func TestUnusableFilesSayWhy(t *testing.T) {
	refused := func(path, want string) {
		t.Helper()
		if _, err := Open(t.Context(), []string{path}); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"zurich.hgt":      {ramp(), "name it for its south-west corner"},
		"N95E008.hgt":     {ramp(), "name it for its south-west corner"},
		"N47E008.hgt":     {nil, "it has 0 bytes"},
		"N47E008.hgt.gz":  {gzipped(make([]byte, 1<<22)), "it has 4194304 bytes"},
		"N47E008.hgt.zip": {[]byte("\n<!DOCTYPE html>Log in"), "needs a login"},
		"cut.zip":         {zipped(ramp(), "N47E008.hgt")[:2000], "cut short"},
		"tiff.zip":        {zipped(nil, "dem.tif"), "unzip it"},
		"dem.asc":         {[]byte("ncols 4\nnrows 4\nxllcorner 0\n"), "gdal_translate"},
		"cut.tif":         {flat(1).Bytes()[:300], "cut short"},
		"slope.tif":       {unit("degrees"), "not a unit of height"},
		"gps.tif":         {changed(func(f *terraintest.TIFF) { f.Keys[4096] = 4979 }), "above the ellipsoid"},
		"shade.tif":       {changed(func(f *terraintest.TIFF) { f.Numbers = map[uint16][]uint32{258: {8}, 339: {1}} }), "like a picture"},
		"photo.tif":       {changed(func(f *terraintest.TIFF) { f.Numbers = map[uint16][]uint32{277: {3}} }), "3 bands"},
		"metres.tif":      {changed(func(f *terraintest.TIFF) { f.X, f.Y = 2_600_000, 1_200_000 }), "outside the area"},
		"coarse.tif":      {changed(func(f *terraintest.TIFF) { f.StepX, f.StepY = 1, 1 }), "must be between"},
	} {
		refused(terraintest.Save(t, filepath.Join(t.TempDir(), name), c.data), c.want)
	}
	refused(t.TempDir(), "holds no elevation file")
	refused(filepath.Join(t.TempDir(), "absent"), "no such file")
	refused(filepath.Dir(terraintest.Save(t, filepath.Join(t.TempDir(), "empty.tif"), nil)), "empty.tif")
	refused(sharedtest.Path(t, "terrain/dem/zurich-25m-no-crs.tif"), "-a_srs EPSG:21781")
}

func TestHeightsBecomeMetres(t *testing.T) {
	for i, c := range []struct {
		data []byte
		want float64
	}{
		{unit("Meters"), 1000}, {unit("ft"), 304.8}, {unit("US survey foot"), 304.8006}, {unit("cm"), 10},
		{changed(func(f *terraintest.TIFF) { f.Keys[4099] = 9002 }), 304.8},
		{changed(func(f *terraintest.TIFF) { f.Keys[4096] = 6360 }), 304.8006},
		{changed(func(f *terraintest.TIFF) { f.Keys[4096] = 3855 }), 1000},
		{changed(func(f *terraintest.TIFF) { f.X += 360 }), 1000},
		{flat(-430).Bytes(), -430}, {flat(-9999).Bytes(), math.NaN()}, {flat(math.Inf(1)).Bytes(), math.NaN()},
	} {
		got, _ := open(t, terraintest.Save(t, filepath.Join(t.TempDir(), "dem"), c.data)).Height(middle)
		if math.IsNaN(got) != math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-4 {
			t.Errorf("case %d: got %g, want %g", i, got, c.want)
		}
	}
}

func TestAFileThatChangesOrGoesIsAnErrorAndNotUnknownGround(t *testing.T) {
	for want, change := range map[string]func(string) error{"no such file": os.Remove, "has changed": func(path string) error { return os.Truncate(path, 500) }} {
		path := terraintest.Save(t, filepath.Join(t.TempDir(), "dem.tif"), flat(500).Bytes())
		m := open(t, path)
		if err := change(path); err != nil {
			t.Fatal(err)
		}
		_, fromHeight := m.Height(middle)
		_, fromCorridor := m.Corridor(t.Context(), geo.Segment{Start: middle, End: middle}, 5, 5)
		plane := geo.NewPlane(middle)
		for _, err := range []error{fromHeight, fromCorridor, m.Sample(plane, plane.Point(middle), 1, 1, 1, []float32{0})} {
			if err == nil || !strings.Contains(err.Error(), path+": ") || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func FuzzOpen(f *testing.F) {
	tiled := flat(500)
	tiled.Tile = 4
	utm := changed(func(f *terraintest.TIFF) {
		f.X, f.Y, f.StepX, f.StepY, f.Keys = 5e5, 5e6, 30, 30, map[uint16]uint16{3072: 32632}
	})
	for _, seed := range [][]byte{flat(500).Bytes(), tiled.Bytes(), utm, unit("ft"), zipped(make([]byte, 2*1201*1201), "N47E008.hgt"), gzipped(make([]byte, 2*1201*1201))} {
		f.Add(seed)
	}
	path := filepath.Join(f.TempDir(), "N47E008")
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Open(t.Context(), []string{terraintest.Save(t, path, data)})
		if err != nil {
			return
		}
		at := m.index.grids[0].middle
		h, err := m.Height(at)
		sections, _ := m.Corridor(t.Context(), geo.Segment{Start: at, End: at}, 1, 1)
		if err == nil && (h < lowestGround || h > highestGround || len(sections) > 0 && (h < sections[0].Lowest-1e-6 || h > sections[0].Highest+1e-6)) {
			t.Errorf("the ground is %g m, in %v", h, sections)
		}
	})
}
