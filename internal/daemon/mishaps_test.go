package daemon

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestARefusedUploadIsNotRepeated(t *testing.T) {
	small := []personality{px4, arduPilot}
	small[0].Capacity, small[1].Capacity = 4, 5
	on(t, func(r *rig) {
		sent := r.countWrites()
		original := r.upload(across(0))
		r.start()
		r.settles(UploadFailed)
		r.wasTold(mavlink.SeverityError, "upload failed: too many waypoints")
		before := sent.Load()
		time.Sleep(2 * lastRetry)
		if r.holds(original); sent.Load() != before || !strings.Contains(r.verdict().Line, "--waypoints turns") {
			r.Fatalf("%d more writes; %s", sent.Load()-before, r.verdict().Line)
		}
	}, small...)
}

func TestAFailingUploadIsRetriedEverMoreSlowly(t *testing.T) {
	on(t, func(r *rig) {
		r.drop = writes
		original := r.upload(across(0))
		r.start()
		time.Sleep(20 * time.Minute)
		r.settles(UploadFailed)
		if r.holds(original); r.d.Status().Counters.UploadFailures < 3 || r.d.Status().Counters.UploadFailures > 10 {
			r.Fatalf("%d attempts in 20 minutes", r.d.Status().Counters.UploadFailures)
		}
		r.wasTold(mavlink.SeverityError, "upload failed: link trouble")
	})
}

func TestAMissionThatPX4RejectsIsTakenBack(t *testing.T) {
	on(t, func(r *rig) {
		// PX4 refuses a position before the takeoff, with or without a detour.
		original := r.upload(slices.Insert(across(0), 0, waypoint(10, 0)))
		r.start()
		r.settles(UploadFailed)
		r.holds(original)
		r.wasTold(mavlink.SeverityError, "autopilot refused it")
		r.leavesAlone()
	}, px4, oldPX4)
}

func TestAPilotsAbandonedUploadIsAnnounced(t *testing.T) {
	for name, c := range map[string]struct {
		items  []mission.Item
		stopAt int
	}{"without its landing": {long(20, 30), 15}, "with the old tail": {long(12, 30), 3}} {
		t.Run(name, func(t *testing.T) {
			on(t, func(r *rig) {
				r.configure(fullField)
				r.upload(long(12, 0))
				r.start()
				r.settles(Covered)
				r.plainStation(0).send(c.items, c.stopAt)
				time.Sleep(15 * time.Second)
				r.wasTold(mavlink.SeverityWarning, "cut short")
				r.restart()
				time.Sleep(5 * time.Second)
				r.wasTold(mavlink.SeverityWarning, "cut short")
				r.plainStation(0).send(c.items, -1)
				if r.settles(Covered); len(r.d.Status().Warnings) > 0 {
					r.Fatal(r.d.Status().Warnings)
				}
			}, arduPilot)
		})
	}
}

func TestAPilotsRunningUploadIsWaitedFor(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		r.configure(southField)
		if !r.plainStation(300*time.Millisecond).send(long(20, 5), -1) {
			time.Sleep(5 * time.Second)
			r.plainStation(300*time.Millisecond).send(long(20, 5), -1)
		}
		r.settles(Rerouted)
		if r.holdsDetourOf(long(20, 5)); r.d.Status().Counters.PilotMissions != 2 {
			r.Fatalf("%+v", r.d.Status().Counters)
		}
	})
}

func TestShutdownFinishesAnUploadUnderWay(t *testing.T) {
	on(t, func(r *rig) {
		r.faults = sim.Faults{Delay: 50 * time.Millisecond}
		r.spy = onSlot(3, func() { r.stop() })
		original := r.upload(long(20, 0))
		r.start()
		<-r.d.stopped
		r.holdsDetourOf(original)
		if j, err := (mount{memory: r.disk}).load(); err != nil || j.Pending != nil {
			r.Fatalf("the write is still pending (%v)", err)
		}
	})
}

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
