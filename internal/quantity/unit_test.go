package quantity

import (
	"errors"
	"math"
	"testing"
)

func TestUnitsConvert(t *testing.T) {
	for text, want := range map[string]struct {
		value     float64
		dimension Dimension
	}{
		"2": {2, 0}, "2 km": {2000, Length}, "100'": {30.48, Length}, "2NM": {3704, Length}, "1 mile": {1609.344, Length},
		"3.5 GHz": {3500, Frequency}, "800000 kHz": {800, Frequency}, "10 W": {40, Power}, "13 dBW": {43, Power}, "1 kW": {60, Power},
	} {
		number, u := SplitUnit(text)
		v, err := Parse(number, DecimalPoint)
		if err != nil || math.Abs(u.Convert(v)-want.value) > 1e-9 || u.Dimension() != want.dimension {
			t.Errorf("%s: got %v %s, %v", text, v, u, err)
		}
	}
}

func TestRead(t *testing.T) {
	for _, c := range []struct {
		text, unit string
		want       float64
		err        error
	}{
		{"2", "Nautical Miles", 3704, nil},
		{"2 km", "FT", 2000, nil},
		{"100", "[ft AGL]", 30.48, nil},
		{"100 yards", "n/a", 91.44, nil},
		{"1.500", "m", 0, ErrAmbiguous},
		{"5", "MHz", 0, ErrUnit},
		{"5 furlongs", "m", 0, ErrNotNumber},
	} {
		u, _ := ParseUnit(c.unit)
		if got, err := Read(c.text, 0, Length, u); math.Abs(got-c.want) > 1e-9 || !errors.Is(err, c.err) {
			t.Errorf("%s in %s: got %v, %v", c.text, c.unit, got, err)
		}
	}
	for _, text := range []string{"furlongs", "m AMSL", "3"} {
		if u, err := ParseUnit(text); !errors.Is(err, ErrUnit) {
			t.Errorf("%s: got %q", text, u)
		}
	}
}
