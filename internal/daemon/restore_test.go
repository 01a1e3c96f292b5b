package daemon

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestRestorePutsTheOriginalBackAndItIsLeftAlone(t *testing.T) {
	on(t, func(r *rig) {
		original := r.rerouted()
		for _, written := range []bool{true, false} {
			if got, err := r.d.Restore(r.ctx); err != nil || got != (Restored{len(original), written}) {
				r.Fatalf("Restore gave %+v, %v", got, err)
			}
		}
		r.holds(original)
		r.wasTold(mavlink.SeverityWarning, "NOT covered (restored)")
		r.configure(southField)
		r.leavesAlone()
		r.restart()
		r.leavesAlone()

		must(r, r.d.Replan(r.ctx))
		r.holdsDetourOf(original)
		_, err := r.d.Restore(r.ctx)
		must(r, err)
		next := r.upload(across(3))
		r.settles(Rerouted)
		r.holdsDetourOf(next)
	})
}

func TestRestoreKeepsAMissionThatThePilotHasJustUploaded(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		newer := r.upload(across(5))
		_, err := r.d.Restore(r.ctx)
		must(r, err)
		r.holds(newer)
		r.leavesAlone()
	})
}
