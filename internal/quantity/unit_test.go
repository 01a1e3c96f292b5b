package quantity

import (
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
