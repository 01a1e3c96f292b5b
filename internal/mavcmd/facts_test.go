package mavcmd

import "testing"

func TestFactsAgreeWithEachOther(t *testing.T) {
	for c, f := range table {
		if (f.Takeoff || f.Landing || f.Loiter || f.HoldParam > 0) && !f.Destination ||
			f.Destination && !f.Navigation || f.Loiter != (f.RadiusParam > 0) ||
			f.Steers() && (f.Anywhere || f.Jump || f.Entry) || f.PlainXY && f.Destination {
			t.Errorf("command %d: %+v", c, *f)
		}
		if Of(c) != f {
			t.Errorf("command %d is looked up as %+v", c, *Of(c))
		}
	}
}

func TestUnknownCommandsAreJudgedByTheirNumber(t *testing.T) {
	for c, want := range map[uint16]Facts{34: {Navigation: true}, NavLast: {Navigation: true}, 96: {}, UserFirst: {}} {
		if got := *Of(c); got != want {
			t.Errorf("command %d: got %+v, want %+v", c, got, want)
		}
	}
	if Of(uint16(NavROI)).Navigation {
		t.Error("a region of interest is not flown to, whatever its number")
	}
}
