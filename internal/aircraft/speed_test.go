package aircraft

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

func TestTheSpeedsOfALeg(t *testing.T) {
	px4 := New(mission.PX4, copter, Parameters{"MPC_XY_CRUISE": 5, "MPC_XY_VEL_MAX": 12, "MPC_Z_V_AUTO_DN": 1.5}, 10, false)
	ardu := New(mission.ArduPilot, copter, Parameters{"WPNAV_SPEED": 800, "RTL_SPEED": 300}, 10, false)
	wing := arduPlane(90, 17, 45, 22)
	quad := New(mission.ArduPilot, vtol, Parameters{"AIRSPEED_CRUISE": 25, "Q_WP_SPEED": 400}, 10, false)
	home := mission.Leg{Kind: mission.LegReturn, Speed: 15, OwnSpeed: true}
	wingedHome := home
	wingedHome.OnWings = true
	steep := mission.Leg{Speed: 10, End: geo.Position{Lon: 100.0 / 111_319.5}, StartAltitude: mission.Altitude{Metres: 60}}
	for name, c := range map[string]struct {
		model            Model
		wind             float64
		leg              mission.Leg
		slowest, fastest float64
	}{
		"no vehicle":               {New(0, copter, nil, 10, false), 0, mission.Leg{}, 10, 10},
		"PX4's own":                {px4, 0, mission.Leg{}, 5, 5},
		"the mission's":            {px4, 0, mission.Leg{Speed: 8, TopSpeed: 9}, 8, 9},
		"past the limit":           {px4, 0, mission.Leg{Speed: 20}, 12, 12},
		"PX4's return":             {px4, 0, home, 5, 12},
		"a steep descent":          {px4, 0, steep, 2.5, 10},
		"a wind that is held":      {px4, 4, mission.Leg{}, 5, 5},
		"a wind that slows":        {px4, 8, mission.Leg{Speed: 10}, 2, 10},
		"ArduCopter's own":         {ardu, 0, mission.Leg{}, 8, 8},
		"ArduCopter's return":      {ardu, 0, home, 3, 3},
		"a detour on that":         {ardu, 0, ardu.Detour(home), 3, 15},
		"wings in a wind":          {wing, 8, mission.Leg{OnWings: true}, 14, 30},
		"wings at a set speed":     {wing, 0, mission.Leg{OnWings: true, Speed: 15}, 15, 15},
		"a least ground speed":     {wing, 0, mission.Leg{OnWings: true, MinGroundSpeed: 26}, 22, 26},
		"ArduPlane's return":       {wing, 0, wingedHome, 22, 22},
		"a landing":                {wing, 0, mission.Leg{OnWings: true, TouchesDown: true}, 10, 22},
		"a QuadPlane's rotors":     {quad, 0, mission.Leg{}, 4, 4},
		"both firmwares' defaults": {New(0, plane, nil, 10, false), 0, mission.Leg{OnWings: true}, 12, 22},
		"a speed that was given":   {New(0, plane, nil, 25, true), 0, mission.Leg{OnWings: true}, 25, 25},
	} {
		c.model.Wind = c.wind
		if low, high := c.model.Slowest(c.leg), c.model.Fastest(c.leg); math.Abs(low-c.slowest) > 0.01 || math.Abs(high-c.fastest) > 0.01 {
			t.Errorf("%s: from %.2f to %.2f m/s, want %v to %v", name, low, high, c.slowest, c.fastest)
		}
	}
}
