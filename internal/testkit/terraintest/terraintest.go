// Package terraintest makes elevation files for tests.
package terraintest

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

// Ground gives the height at a place, in metres above the sea. NaN is a void.
type Ground func(geo.Position) float64

// Hill returns level ground at base, with a bell-shaped hill on it. The hill
// has half its height radius metres from its top.
func Hill(base float64, top geo.Position, height, radius float64) Ground {
	return func(p geo.Position) float64 {
		d := geo.Distance(p, top) / radius
		return base + height*math.Exp2(-d*d)
	}
}

// Write writes a GeoTIFF that reaches so many metres each way from centre, with
// samples spacing metres apart and one on the centre. It returns the file's path.
func Write(t testing.TB, centre geo.Position, reach, spacing float64, ground Ground) string {
	t.Helper()
	half, latStep := math.Ceil(reach/spacing), spacing/111_200
	lonStep := latStep / math.Cos(centre.Lat*math.Pi/180)
	f := Degrees(geo.Position{Lat: centre.Lat + half*latStep, Lon: centre.Lon - half*lonStep}, latStep, lonStep, 2*int(half)+1, 2*int(half)+1, ground)
	return Save(t, filepath.Join(t.TempDir(), "ground.tif"), f.Bytes())
}

// Degrees returns a GeoTIFF in WGS84 whose first sample is at northWest.
func Degrees(northWest geo.Position, latStep, lonStep float64, cols, rows int, ground Ground) TIFF {
	return TIFF{
		Cols: cols, Rows: rows, X: northWest.Lon, Y: northWest.Lat, StepX: lonStep, StepY: latStep,
		Keys: map[uint16]uint16{1024: 2, 1025: 2, 2048: 4326},
		Value: func(col, row int) float64 {
			return ground(geo.Position{Lat: northWest.Lat - float64(row)*latStep, Lon: math.Remainder(northWest.Lon+float64(col)*lonStep, 360)})
		},
	}
}

// HGT returns the contents of an SRTM tile with side samples each way.
func HGT(southWest geo.Position, side int, ground Ground) []byte {
	data := make([]byte, 0, 2*side*side)
	for row := range side {
		for col := range side {
			height := ground(geo.Position{Lat: southWest.Lat + 1 - float64(row)/float64(side-1), Lon: southWest.Lon + float64(col)/float64(side-1)})
			if math.IsNaN(height) {
				height = math.MinInt16
			}
			data = binary.BigEndian.AppendUint16(data, uint16(int16(math.Round(height))))
		}
	}
	return data
}

// Save writes a file, making its folder if need be, and returns its path.
func Save(t testing.TB, path string, data []byte) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
