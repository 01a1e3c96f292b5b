package daemon

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestHomeCountsAsMovedFromWhereItWasLastPlannedFrom(t *testing.T) {
	config := testConfig(t, northField)
	var in inputs
	var state mavlink.State
	for _, step := range []struct {
		east, altitude float64
		moved          bool
	}{{0, 400, true}, {3, 400, false}, {6, 400, true}, {6, 404, false}, {6, 406, true}} {
		state.Home = &mission.Home{Position: at(step.east, 0), Altitude: step.altitude}
		if got := in.update(state, &config).home; got != step.moved {
			t.Errorf("%+v: moved is %v", step, got)
		}
	}
}
