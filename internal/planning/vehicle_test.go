package planning_test

import (
	"testing"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

func TestTheSettingsNameTheVehicleUnlessOneIsOnTheLink(t *testing.T) {
	w := archWorld(t)
	far := w.waypoint(4000, 0)
	m := w.mission(far, command(mission.CmdReturnToLaunch))
	m.Firmware, m.Vehicle, m.Items[0].Params[0] = 0, 0, 15
	if r := w.check(t, m); !hasCode(r, "vehicle-guessed") || !r.Flight.Legs[1].OnWings {
		t.Errorf("a takeoff pitch gives %v", r.Findings)
	}
	w.settings.Vehicle, w.settings.Autopilot = 2, mission.ArduPilot
	r := w.reroute(t, m)
	if hasCode(r, "vehicle-guessed") || r.Mission.Vehicle != 2 || r.Mission.Firmware != mission.ArduPilot || r.Mission.Items[len(r.Mission.Items)-2].Z != 90 {
		t.Errorf("as a multicopter: %+v with %v", r.Mission, r.Findings)
	}
	r = must(t)(newService(t, w.settings).Check(t.Context(), m, planning.Conditions{Firmware: mission.ArduPilot, Vehicle: 1}))
	if !hasCode(r, "setting-unused") || !r.Flight.Legs[1].OnWings {
		t.Errorf("with a plane on the link: %v", r.Findings)
	}
}

func TestTheVehiclesParametersChooseTheReturn(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(500, 1500), w.waypoint(2000, 2000), w.waypoint(3500, 1500), w.waypoint(4000, 0), command(mission.CmdReturnToLaunch))
	for returnType, detour := range map[float64]bool{0: true, 2: false} {
		c := planning.Conditions{Params: map[string]float64{"RTL_RETURN_ALT": 30, "RTL_TYPE": returnType}}
		if r := must(t)(newService(t, w.settings).Reroute(t.Context(), m, c)); !r.Feasible || len(r.Inserted) > 0 != detour {
			t.Errorf("RTL_TYPE %v: inserted %v: %s", returnType, r.Inserted, r.Reason)
		}
	}
}
