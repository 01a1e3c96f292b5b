package crs

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

func TestBothDirections(t *testing.T) {
	for _, c := range []struct {
		code                          int
		lat, lon, east, north, metres float64
	}{
		{4326, 47, 8, 8, 47, 0},
		{3857, 45, 1, 111319.490793, 5621521.486192, 0.001},
		{2056, 46.9510828, 7.4386324, 2600000, 1200000, 1},
		{2056, 46.6416001, 10.4433682, 2830000, 1170000, 5},
		{21781, 46.1774627, 6.0141189, 490000, 115000, 5},
		// From GDAL 3.6.
		{32632, 47.4, 8.54, 465290.122, 5249718.783, 0.003},
		{32755, -35.363261, 149.16523, 696719.245, 6084519.587, 0.003},
		{32601, 65, 179.5, 335017.681, 7213023.486, 0.003},
		{32717, 0.8, -77.7, 867376.286, 10088571.935, 0.003},
		{25833, 70.4, 31.1, 1096588.060, 7890085.812, 0.003},
		{25830, 39.9, 4.3, 1124333.308, 4442246.515, 0.003},
		{2154, 48.4, -4.8, 123608.948, 6839569.969, 0.003},
		{2154, 41.4, 9.2, 1219451.840, 6053535.878, 0.003},
		{2193, -45.9, 170.5, 1406072.634, 4914023.865, 0.003},
		{4647, 52.4, 9.7, 32547625.587, 5805759.373, 0.003},
	} {
		s, err := ByCode(c.code)
		if err != nil {
			t.Fatal(err)
		}
		want := geo.Position{Lat: c.lat, Lon: c.lon}
		if p, ok := s.Inverse(c.east, c.north); !ok || geo.Distance(p, want) > c.metres {
			t.Errorf("%s: got %v, want %v", s.Name, p, want)
		}
		if east, north, ok := s.Forward(want); !ok || math.Hypot(east-c.east, north-c.north) > c.metres {
			t.Errorf("%s: got %.3f, %.3f for %v", s.Name, east, north, want)
		}
	}
}

func TestOutsideTheArea(t *testing.T) {
	s, _ := ByCode(2056)
	_, inverse := s.Inverse(600_000, 200_000)
	_, _, forward := s.Forward(geo.Position{Lat: 52, Lon: 13})
	if inverse || forward {
		t.Errorf("converted: inverse %v, forward %v", inverse, forward)
	}
}

// TestAgainstGDAL tries seeded points all over the area of each kind of system.
func TestAgainstGDAL(t *testing.T) {
	if _, err := exec.LookPath("gdaltransform"); err != nil {
		t.Skip("GDAL's gdaltransform is not on the PATH")
	}
	codes := []int{2154, 9794, 3006, 3067, 4647, 5650, 2193}
	for _, u := range utmSeries {
		codes = append(codes, u.base+u.last)
	}
	random := rand.New(rand.NewPCG(1, 2))
	worst := 0.0
	for _, code := range codes {
		s, _ := ByCode(code)
		var grid [200][2]float64
		var input strings.Builder
		for i := range grid {
			a := s.area
			grid[i] = [2]float64{a.west + 1 + random.Float64()*(a.east-a.west-2), a.south + 1 + random.Float64()*(a.north-a.south-2)}
			fmt.Fprintf(&input, "%f %f\n", grid[i][0], grid[i][1])
		}
		gdal := exec.CommandContext(t.Context(), "gdaltransform", "-s_srs", fmt.Sprint("EPSG:", code), "-t_srs", "+proj=longlat +ellps=WGS84", "-output_xy")
		gdal.Stdin = strings.NewReader(input.String())
		out, err := gdal.Output()
		if err != nil {
			t.Fatalf("%s: %v", s.Name, err)
		}
		answers := bytes.NewReader(out)
		for _, xy := range grid {
			var want geo.Position
			if _, err := fmt.Fscan(answers, &want.Lon, &want.Lat); err != nil {
				t.Fatalf("%s: %v", s.Name, err)
			}
			p, _ := s.Inverse(xy[0], xy[1])
			east, north, _ := s.Forward(want)
			off := max(geo.Distance(p, want), math.Hypot(east-xy[0], north-xy[1]))
			if worst = max(worst, off); !(off < 0.002) {
				t.Fatalf("%s: %v is %g m off", s.Name, xy, off)
			}
		}
	}
	t.Logf("at most %.2g m off", worst)
}
