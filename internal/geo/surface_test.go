package geo

import "testing"

func TestPairsAreLatLonOnTheGlobeAndXYWhenFlat(t *testing.T) {
	for s, want := range map[Surface]Position{Globe: {Lat: 3, Lon: 4}, Flat: XY(3, 4)} {
		if got := s.Position(Pair{3, 4}); got != want || s.Pair(got) != (Pair{3, 4}) {
			t.Errorf("surface %d: got %v", s, got)
		}
	}
	if d, text := Flat.Distance(XY(0, 0), XY(3, 4)), Flat.Format(XY(3, 4)); d != 5 || text != "3.0,4.0" {
		t.Errorf("%v m to %s", d, text)
	}
}
