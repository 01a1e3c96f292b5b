package planning_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

func TestAPlaneIsRefusedADestination(t *testing.T) {
	w := archWorld(t)
	_, err := newService(t, w.settings).Route(t.Context(), w.at(0, 0), w.at(4000, 0), planning.Conditions{Firmware: mission.ArduPilot, Vehicle: 1})
	if _, ok := errors.AsType[planning.InputError](err); !ok || !strings.Contains(err.Error(), "landing approach") {
		t.Errorf("got %v", err)
	}
}

func TestAVTOLGetsItsOwnTakeoffAndLanding(t *testing.T) {
	w := archWorld(t)
	for name, c := range map[string]planning.Conditions{
		"PX4":       {Firmware: mission.PX4, Vehicle: 22},
		"QuadPlane": {Firmware: mission.ArduPilot, Vehicle: 1, Params: map[string]float64{"Q_ENABLE": 1}},
	} {
		r := w.route(t, w.at(0, 0), w.at(4000, 0), c)
		if !r.Feasible {
			t.Fatalf("%s: %s", name, r.Reason)
		}
		items := r.Mission.Items
		first, approach, last := items[0], items[len(items)-2], items[len(items)-1]
		if first.Command != mission.CmdVTOLTakeoff || last.Command != mission.CmdVTOLLand || last.Position() != w.at(4000, 0) ||
			geo.Distance(approach.Position(), last.Position()) < 100 || (first.Position() == w.at(0, 0)) == (c.Firmware == mission.PX4) ||
			slices.ContainsFunc(items, func(it mission.Item) bool { return it.Command == mission.CmdChangeSpeed }) {
			t.Errorf("%s gets %+v", name, items)
		}
		if r.Request != planning.RequestRoute || w.longestGap(t, r.Mission, 5) > 0 {
			t.Errorf("%s: the route is not covered", name)
		}
	}
}
