package terrain

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

// ramp rises a metre a sample northwards, and falls two eastwards.
var ramp = sync.OnceValue(func() []byte {
	return terraintest.HGT(geo.Position{}, 1201, func(p geo.Position) float64 { return 2300 + 1200*p.Lat - 2400*p.Lon })
})

func zipped(data []byte, names ...string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range names {
		member, _ := w.Create(name)
		_, _ = member.Write(data)
	}
	w.Close()
	return out.Bytes()
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	_, _ = w.Write(data)
	w.Close()
	return out.Bytes()
}

func TestTilesAreReadAsPeopleDownloadThem(t *testing.T) {
	for name, c := range map[string]struct {
		data     []byte
		lat, lon float64
	}{
		"N47E008.hgt":             {ramp(), 47, 8},
		"s01w001.HGT":             {ramp(), -1, -1},
		"N47E008 (1).hgt":         {ramp(), 47, 8},
		"Zürich_n47_e008.hgt":     {ramp(), 47, 8},
		"S17W180.hgt.gz":          {gzipped(ramp()), -17, -180},
		"N00E000.hgt.gz":          {ramp(), 0, 0}, // a browser has unpacked it
		"N47E008.SRTMGL3.hgt.zip": {zipped(ramp(), "N47E008.hgt"), 47, 8},
		"L32.zip":                 {zipped(ramp(), "L32/N44E008.hgt", "__MACOSX/L32/._N44E008.hgt", "L32/n47e008.hgt", "L32/n47e008.num"), 47, 8},
	} {
		dir := t.TempDir()
		terraintest.Save(t, filepath.Join(dir, name), c.data)
		m := open(t, dir)
		for _, d := range [][2]float64{{1, 0}, {1, 1}, {0.0001, 0.9999}, {0.31234, 0.71234}} {
			if got, want := height(t, m, geo.Position{Lat: c.lat + d[0], Lon: c.lon + d[1]}), 2300+1200*d[0]-2400*d[1]; math.Abs(got-want) > 1e-6 {
				t.Errorf("%s at %v: got %g, want %g", name, d, got, want)
			}
		}
	}
}

func TestOneArcSecondTiles(t *testing.T) {
	data := make([]byte, 2*3601*3601)
	data[2*(3600*3601+1800)+1] = 200
	m := open(t, terraintest.Save(t, filepath.Join(t.TempDir(), "N47E008.hgt.gz"), gzipped(data)))
	p := geo.Position{Lat: 47 + 0.25/3600, Lon: 8.5}
	if got, spacing := height(t, m, p), m.Spacing(p); math.Abs(got-150) > 1e-6 || math.Abs(spacing-30.9) > 0.1 {
		t.Errorf("%g m high, with samples %g m apart", got, spacing)
	}
	if used := chunkCacheSize - m.chunks.Free(); used > len(data)/5 {
		t.Errorf("the tile takes %d bytes", used)
	}
}

func TestRealTilesHaveTheirKnownSums(t *testing.T) {
	for name, want := range map[string][2]float64{"N43E007.hgt.zip": {1595, 227020613}, "S36E149.hgt.zip": {0, 1088545777}} {
		m, all := open(t, sharedtest.Path(t, "terrain/dem/"+name)), make([]float32, 1201*1201)
		if err := m.copyWindow(all, 1201, m.index.grids[0].raster, window{0, 0, 1201, 1201}); err != nil {
			t.Fatal(err)
		}
		var got [2]float64
		for _, h := range all {
			if math.IsNaN(float64(h)) {
				got[0]++
			} else {
				got[1] += float64(h)
			}
		}
		if got != want {
			t.Errorf("%s: got voids and sum %v, want %v", name, got, want)
		}
	}
}

func TestDamageInsideACompressedTileNamesTheFile(t *testing.T) {
	checksum, bomb := gzipped(ramp()), gzipped(slices.Concat(ramp(), ramp()))
	checksum[len(checksum)-6]++
	copy(bomb[len(bomb)-4:], checksum[len(checksum)-4:])
	for want, data := range map[string][]byte{"checksum": checksum, "more than a tile": bomb} {
		path := terraintest.Save(t, filepath.Join(t.TempDir(), "N47E008.hgt.gz"), data)
		if _, err := open(t, path).Height(geo.Position{Lat: 47.5, Lon: 8.5}); err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
