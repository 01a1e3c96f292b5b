package daemon

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestADamagedStateFileIsAnnouncedAndTheDaemonGoesOn(t *testing.T) {
	on(t, func(r *rig) {
		r.disk.state = []byte(`{"version":1,"crc`)
		r.rerouted()
		r.wasTold(mavlink.SeverityWarning, "state was lost")
		r.upload(nearby())
		if r.settles(Covered); len(r.d.Status().Warnings) > 0 {
			r.Fatal(r.d.Status().Warnings)
		}
	})
}

func TestADamagedStateFileCastsNoDoubtOnALaterMission(t *testing.T) {
	on(t, func(r *rig) {
		r.disk.state = []byte{0}
		r.start()
		r.settles(NoMission)
		r.upload(nearby())
		if r.settles(Covered); len(r.d.Status().Warnings) > 0 {
			r.Fatal(r.d.Status().Warnings)
		}
	}, px4)
}

func TestANewerStateFileIsKeptAndNothingIsWritten(t *testing.T) {
	on(t, func(r *rig) {
		const newer = `{"version":2,"journal":[]}`
		sent := r.countWrites()
		r.disk.state = []byte(newer)
		r.upload(across(0))
		r.start()
		r.settles(NotCovered)
		r.wasTold(mavlink.SeverityWarning, "state file unusable")
		if _, err := r.d.Restore(r.ctx); err == nil || sent.Load() > 0 || string(r.disk.state) != newer {
			r.Fatalf("%d writes, state %s, Restore gave %v", sent.Load(), r.disk.state, err)
		}
	})
}
