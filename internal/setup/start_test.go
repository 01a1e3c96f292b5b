package setup

import (
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestStartIsWhereTheVehicleIsAndTheItemThatRunsNext(t *testing.T) {
	home := mission.Position{Lat: 47, Lon: 8}
	near, far := mission.Position{Lat: 47.00001, Lon: 8}, mission.Position{Lat: 47.01, Lon: 8}
	items := []mission.Item{{Command: mission.CmdChangeSpeed}, {Command: mission.CmdTakeoff}, {Command: mission.CmdWaypoint}}
	for name, c := range map[string]struct {
		at      *mavlink.Fix
		current int
		want    mission.Start
	}{
		"no fix yet":                   {nil, 0, mission.Start{Position: home}},
		"a wandering fix":              {&mavlink.Fix{Position: near}, 2, mission.Start{Position: home, Item: 2}},
		"carried away":                 {&mavlink.Fix{Position: far}, 2, mission.Start{Position: far, Item: 2}},
		"the first navigation command": {nil, 1, mission.Start{Position: home}},
		"an item past the end":         {nil, 3, mission.Start{Position: home}},
	} {
		state := mavlink.State{Profile: mavlink.Profile{Home: &mission.Home{Position: home}}, Position: c.at, Current: c.current}
		if got := Start(state, mavlink.Params{}, items); *got != c.want {
			t.Errorf("%s: %+v", name, got)
		}
	}
	if got := Start(mavlink.State{}, mavlink.Params{}, items); got != nil {
		t.Errorf("with neither home nor position: %+v", got)
	}
}

func TestAStartAtTheLastItemIsInDoubtOnPX4(t *testing.T) {
	items := make([]mission.Item, 3)
	for _, c := range []struct {
		firmware       mission.Firmware
		item           int
		reported, want bool
	}{{mission.PX4, 1, true, false}, {mission.PX4, 2, true, true}, {mission.ArduPilot, 2, true, false}, {mission.ArduPilot, 0, false, true}} {
		if got := StartFindings(c.firmware, &mission.Start{Item: c.item}, items, c.reported); got.Has(finding.Unchecked) != c.want {
			t.Errorf("%+v: %v", c, got)
		}
	}
}
