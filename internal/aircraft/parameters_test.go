package aircraft

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

const (
	plane  mission.VehicleType = 1
	copter mission.VehicleType = 2
	vtol   mission.VehicleType = 22
)

func TestClimbAndDescentRates(t *testing.T) {
	for name, c := range map[string]struct {
		firmware       mission.Firmware
		vehicle        mission.VehicleType
		params         Parameters
		climb, descent float64
	}{
		"nothing known":      {0, 0, nil, 2.5, 1.5},
		"a plane, not read":  {0, plane, nil, 3, 2},
		"PX4 multicopter":    {mission.PX4, copter, Parameters{"MPC_Z_V_AUTO_UP": 4, "MPC_Z_V_AUTO_DN": 1}, 4, 1},
		"ArduCopter":         {mission.ArduPilot, copter, Parameters{"WPNAV_SPEED_UP": 500, "WPNAV_SPEED_DN": 200}, 5, 2},
		"ArduPlane":          {mission.ArduPilot, plane, Parameters{"AIRSPEED_CRUISE": 20, "TECS_CLMB_MAX": 6, "TECS_SINK_MIN": 2.5}, 6, 2.5},
		"a VTOL's lesser":    {mission.PX4, vtol, Parameters{"MPC_Z_V_AUTO_UP": 4, "MPC_Z_V_AUTO_DN": 1, "FW_T_CLMB_R_SP": 2, "FW_T_SINK_R_SP": 3}, 2, 1},
		"values of no sense": {mission.PX4, copter, Parameters{"MPC_Z_V_AUTO_UP": math.NaN(), "MPC_Z_V_AUTO_DN": 0}, 2.5, 1.5},
	} {
		if m := New(c.firmware, c.vehicle, c.params, 10, false); m.Climb != c.climb || m.Descent != c.descent {
			t.Errorf("%s: climbs at %v and descends at %v, want %v and %v", name, m.Climb, m.Descent, c.climb, c.descent)
		}
	}
}
