package crs

import (
	"math"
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
