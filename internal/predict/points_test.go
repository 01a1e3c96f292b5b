package predict

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

func read(t *testing.T, text string, surface geo.Surface) (Points, error) {
	path := filepath.Join(t.TempDir(), "points.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadPoints(t.Context(), path, surface, 60.96)
}

func TestTablesAreReadAsPeopleSaveThem(t *testing.T) {
	want := []Point{{geo.Position{Lat: 47.5, Lon: -8.25}, 60.96}, {geo.Position{}, 60.96}}
	for _, text := range []string{
		"lat,lon,altitude\n47.5,-8.25,60.96\n0,0,60.96\n",
		"47.5,-8.25,60.96\n0,0,60.96",
		"\ufeffMy points\r\n\r\nName;Länge;Breite;Höhe\r\na;-8,25;47,5;60,96\r\n;;;\r\nb;0;0;60,96\r\n",
		"Latitude\tLongitude\tElevation\tHeight AGL (ft)\n47°30'N\t8°15'W\t500\t200\n0\t0\t0\t60.96 m\n",
		"lat,lon\n47.5,-8.25\n0,0\n",
	} {
		got, err := read(t, text, geo.Globe)
		if err != nil || !slices.EqualFunc(got.List, want, func(a, b Point) bool { return a.Position == b.Position && math.Abs(a.Height-b.Height) < 1e-9 }) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	if got, err := read(t, "y,x (km),z\n5000,2,30\n", geo.Flat); err != nil || got.List[0] != (Point{geo.XY(2000, 5000), 30}) {
		t.Errorf("planar: got %v, %v", got, err)
	}
}

func TestNoRowIsSkipped(t *testing.T) {
	const start = "lat,lon,altitude\n47,8,90\n"
	for text, want := range map[string]string{
		start + "47,8,\n47,8,90\n":     `line 3: column "altitude"`,
		start + "47,8,-5\n":            "line 3: the altitude must be from 0",
		start + "147,8,90\n":           "swapped",
		start + "47,east,90\n1,1,1\n":  "line 3",
		"lat,lon,alt_amsl\n47,8,500\n": "above the sea",
		"lat,lon,altitude\n":           "no points",
		"x,y,altitude\n1,2,3\n":        "give it the header lat,lon,altitude",
		"":                             "empty",
	} {
		if _, err := read(t, text, geo.Globe); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "points.csv: ") {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzReadPoints(f *testing.F) {
	f.Add("lat;lon;alt (ft)\n47,5;8°15'W;200\n")
	f.Add("47,8,90\n")
	f.Fuzz(func(t *testing.T, text string) {
		points, _ := read(t, text, geo.Globe)
		for _, p := range points.List {
			if !p.Position.Valid() || !(p.Height >= 0 && p.Height <= maxHeight) {
				t.Errorf("got %v", p)
			}
		}
	})
}
