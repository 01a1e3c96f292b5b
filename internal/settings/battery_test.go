package settings

import "testing"

func TestEndurance(t *testing.T) {
	for text, want := range map[string]float64{"25m": 1500, "25 min": 1500, "1 hour 10 minutes": 4200, "90s": 90, "1500": 1500, "25": 0, "0": 0, "-5m": 0, "long": 0} {
		var got float64
		if err := endurance(&got).set([]string{text}); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q is %g s, %v", text, got, err)
		}
	}
}
