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

func TestABatteryFigureMayHaveItsOwnUnitAndNoOther(t *testing.T) {
	s, err := load(t, "c.yaml", "reserve: 30%\nbattery: 90 Wh\n", "--cruise-power", "400w", "--max-detour", "20 %")
	if p := s.Planning; err != nil || p.Battery.Reserve != 30 || p.Battery.Capacity != 90 || p.Battery.CruisePower != 400 || *p.MaxDetour != 20 {
		t.Errorf("%+v, %v", p.Battery, err)
	}
	for _, text := range []string{"5000mAh", "1kWh"} {
		if _, err := load(t, "", "", "--battery", text); err == nil {
			t.Errorf("%s was taken for watt-hours", text)
		}
	}
}
