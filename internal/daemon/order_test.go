package daemon

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

func TestKeepsADestinationPlannedAndUploaded(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(northField, toDestination(1400, 0))
		r.start()
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 0)
		r.restart()
		r.leavesAlone()

		r.configure(southField, toDestination(1400, 0))
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 0)

		r.upload(nil)
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 0)

		r.autopilot.SetHome(mission.Home{Position: at(1400, 0), Altitude: 400})
		r.leavesAlone()
	})
}

func TestAPilotsUploadDisplacesTheSettingsDestinationUntilThatChanges(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(northField, toDestination(1400, 0))
		r.start()
		r.settles(Rerouted)
		pilots := r.upload(nearby())
		r.settles(Covered)
		r.restart()
		r.leavesAlone()

		r.configure(northField, toDestination(1400, 5))
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 5)
		_, err := r.d.Restore(r.ctx)
		must(r, err)
		r.holds(pilots)
		r.leavesAlone()
	})
}

func TestKeepsAMissionFilePlannedAndUploaded(t *testing.T) {
	on(t, func(r *rig) {
		path := filepath.Join(r.TempDir(), "job.plan")
		for tag := range 2 {
			data, err := (&mission.Mission{Home: &home, Items: across(tag)}).Encode(mission.FormatPlan)
			must(r, err)
			must(r, os.WriteFile(path, data, 0o644))
			if r.configure(northField, func(s *settings.Settings) { s.Mission = path }); tag == 0 {
				r.start()
			}
			r.settles(Rerouted)
			r.holdsDetourOf(across(tag))
		}
		r.restart()
		r.leavesAlone()
	})
}
