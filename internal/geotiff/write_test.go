package geotiff

import (
	"bytes"
	"math"
	"path/filepath"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

func TestWhatIsWrittenReadsBackHereAndInGDAL(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {37, 41}} {
		r := Raster{West: 179.5, South: -17, East: 180.5, North: -16.5, Cols: size[0], Rows: size[1], Unit: "dBm", Description: "a <b> & Zürich"}
		for i := range r.Cols * r.Rows {
			r.Values = append(r.Values, map[bool]float32{true: float32(math.NaN()), false: -float32(i) / 8}[i%7 == 3])
		}
		data, err := r.Encode()
		if err != nil {
			t.Fatal(err)
		}
		path := terraintest.Save(t, filepath.Join(t.TempDir(), "map.tif"), data)
		m, got := decodeFile(t, path)
		for i, want := range r.Values {
			if got[i] != want && i%7 != 3 || math.IsNaN(float64(got[i])) != (i%7 == 3) {
				t.Fatalf("value %d is %g, want %g", i, got[i], want)
			}
		}
		if x, y := m.Transform.Apply(float64(r.Cols)-0.5, float64(r.Rows)-0.5); math.Hypot(x-r.East, y-r.South) > 1e-12 || m.Unit != "dBm" {
			t.Errorf("it ends at %g, %g, and is in %q", x, y, m.Unit)
		}
		if r.Cols > 1 {
			compareWithGDAL(t, path)
			if info := gdal(t, "gdalinfo", path); !bytes.Contains(info, []byte("Unit Type: dBm")) || !bytes.Contains(info, []byte("WGS 84")) {
				t.Errorf("GDAL says:\n%s", info)
			}
		}
	}
}
