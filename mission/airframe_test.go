package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestWhichVehiclesTurnWide(t *testing.T) {
	for v, want := range map[mission.VehicleType]bool{0: false, plane: true, quadcopter: false, 4: false, tiltrotor: true} {
		if v.TurnsWide() != want || build(0, v, takeoff(9)).TurnsWide() != want {
			t.Errorf("%v: want %v", v, want)
		}
	}
	if !build(0, 0, inPlace(mission.CmdVTOLTakeoff, 9)).TurnsWide() {
		t.Error("an unknown vehicle with a VTOL takeoff should turn wide")
	}
}
