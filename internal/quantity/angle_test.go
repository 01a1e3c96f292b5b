package quantity

import (
	"errors"
	"fmt"
	"testing"
)

func TestAngles(t *testing.T) {
	for _, text := range []string{`48°52'12"S`, "S48 52.2", "-48:52:12", "48-52-12.0s", "485212S", `48S52'12"`, "48º 52′ 12″ S", "48°52'12''S", "48,87 S"} {
		a, ok := ParseAngle(text)
		if v, f := a.Signed(Latitude); !ok || f != nil || fmt.Sprintf("%.9f", v) != "-48.870000000" {
			t.Errorf("%s: got %v, %v, %v", text, v, ok, f)
		}
	}
	if a, _ := ParseAngle(`-0°30'`); a.Degrees != -0.5 {
		t.Errorf("lost the sign of zero degrees: %v", a)
	}
}

func TestAnAngleThatContradictsItsAxis(t *testing.T) {
	for text, want := range map[string]error{"2E": ErrOtherAxis, "-1N": ErrSign, "-1S": nil} {
		a, _ := ParseAngle(text)
		if _, err := a.Signed(Latitude); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}
