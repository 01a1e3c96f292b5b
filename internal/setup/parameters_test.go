package setup

import (
	"slices"
	"testing"
	"testing/synctest"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

var testHome = mission.Home{Position: mission.Position{Lat: 47.3977, Lon: 8.5456}, Altitude: 488}

// withVehicle runs test on a fake clock, against a stand-in whose link can be cut.
func withVehicle(t *testing.T, c sim.Config, test func(*testing.T, *sim.Autopilot, *mavlink.Vehicle, *sim.Cut)) {
	synctest.Test(t, func(t *testing.T) {
		c.Home = &testHome
		near, far := mavlink.Pipe()
		autopilot, cut := sim.New(c), sim.CutAfter(near, -1)
		go func() { _ = autopilot.Serve(t.Context(), far) }()
		v, err := mavlink.Connect(t.Context(), cut, mavlink.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer v.Close()
		test(t, autopilot, v, cut)
	})
}

func TestEveryAirframesParametersAreRead(t *testing.T) {
	for _, c := range []struct {
		firmware       mission.Firmware
		vehicle        mission.VehicleType
		returnAltitude float64
	}{
		{mission.PX4, 2, 30}, {mission.PX4, 1, 100}, {mission.PX4, 22, 60},
		{mission.ArduPilot, 2, 15}, {mission.ArduPilot, 1, 100}, {mission.ArduPilot, 22, 100},
	} {
		withVehicle(t, sim.Config{Firmware: c.firmware, Vehicle: c.vehicle}, func(t *testing.T, _ *sim.Autopilot, v *mavlink.Vehicle, _ *sim.Cut) {
			params, err := ReadParameters(t.Context(), v)
			if err != nil || len(params.Unanswered) > 0 || v.State().LimitsFrom(params).ReturnAltitude != c.returnAltitude {
				t.Errorf("%+v: %+v, %v", c, params, err)
			}
		})
	}
}

func TestUnreadParametersAreAnUncheckedFindingUntilTheyAreRead(t *testing.T) {
	withVehicle(t, sim.Config{}, func(t *testing.T, autopilot *sim.Autopilot, v *mavlink.Vehicle, cut *sim.Cut) {
		var params mavlink.Params
		refresh := func(when string, wantChanged, wantFinding bool) {
			var changed bool
			var err error
			if params, changed, err = RefreshParameters(t.Context(), v, params); err != nil {
				t.Fatal(err)
			}
			c, err := Conditions(v.State(), params, nil, nil)
			unread := slices.ContainsFunc(c.Findings.Of(finding.Unchecked), func(f finding.Finding) bool { return f.Code == "parameters-unread" })
			if err != nil || changed != wantChanged || unread != wantFinding {
				t.Errorf("%s: changed is %v, findings %v, %v", when, changed, c.Findings, err)
			}
		}
		cut.After(0)
		refresh("on a dead link", true, true)
		cut.Mend()
		refresh("once it works", true, false)
		refresh("again", false, false)
		cut.After(0)
		refresh("when it fails later", false, false)
		autopilot.SetParam("RTL_RETURN_ALT", 45)
		synctest.Wait()
		cut.Mend()
		refresh("after a change whose announcement was lost", true, false)
	})
}

func TestNextItemIsTheActiveOneUnlessTheMissionStartsOver(t *testing.T) {
	restart := mavlink.Params{Values: map[string]float64{"MIS_RESTART": 1}}
	for name, c := range map[string]struct {
		state  mavlink.State
		params mavlink.Params
		want   int
	}{
		"resumed":               {state: mavlink.State{Current: 5}, want: 5},
		"finished":              {state: mavlink.State{Current: 5, Finished: true}},
		"MIS_RESTART":           {state: mavlink.State{Current: 5}, params: restart},
		"MIS_RESTART in flight": {state: mavlink.State{Current: 5, Airborne: true}, params: restart, want: 5},
	} {
		if got := NextItem(c.state, c.params); got != c.want {
			t.Errorf("%s: item %d, want %d", name, got, c.want)
		}
	}
}
