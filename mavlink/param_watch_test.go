package mavlink_test

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

func TestOnlyAChangeToAParameterThatWasReadIsAnEdit(t *testing.T) {
	onEach(t, func(r *rig) {
		r.autopilot.SetParam("READ", 1)
		_, err := r.Params(r.Context(), "READ", "ADDED_LATER")
		r.must(err)
		for _, c := range []struct {
			name  string
			value float64
			edits int
		}{{"NEVER_READ", 5, 0}, {"READ", 1, 0}, {"READ", 2, 1}, {"ADDED_LATER", 0, 2}} {
			r.autopilot.SetParam(c.name, c.value)
			if pause(0); r.State().ParamEdits != c.edits {
				r.Errorf("%d edits after %+v", r.State().ParamEdits, c)
			}
		}
		if got, err := r.Param(r.Context(), "ADDED_LATER"); got != 0 || err != nil {
			r.Errorf("a name that was absent reads %v, %v", got, err)
		}
	})
}

func TestAChangeThatPX4DoesNotAnnounceShowsInItsHash(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		_, err := r.Param(r.Context(), "GF_MAX_HOR_DIST")
		r.must(err)
		r.outbound(func(m mavlink.Message) bool {
			value, ok := m.(*mavlink.ParamValue)
			return !ok || value.ParamID != "GF_MAX_HOR_DIST"
		})
		r.autopilot.SetParam("GF_MAX_HOR_DIST", 500)
		for _, wait := range []time.Duration{3 * time.Second, time.Minute} {
			if pause(wait); r.State().ParamEdits != 1 {
				r.Errorf("%d edits after %v", r.State().ParamEdits, wait)
			}
		}
	})
}
