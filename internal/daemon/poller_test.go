package daemon

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestPX4sIDsSpareAllPolling(t *testing.T) {
	on(t, func(r *rig) {
		var reads atomic.Int32
		r.spy = func(m mavlink.Message) {
			if _, ok := m.(*mavlink.MissionRequestList); ok {
				reads.Add(1)
			}
		}
		r.rerouted()
		time.Sleep(5 * time.Second)
		reads.Store(0)
		if time.Sleep(time.Minute); reads.Load() > 0 {
			r.Fatalf("%d reads of an unchanged mission", reads.Load())
		}
	}, px4)
}

func TestCatchesAnEditThatKeepsTheItemCount(t *testing.T) {
	on(t, func(r *rig) {
		r.upload(long(20, 0)[:18])
		r.start()
		r.settles(Covered)
		edit := r.autopilot.Mission()
		edit[17] = edit[17].At(at(1400, 0))
		r.upload(edit)
		r.until("the upload", 10*time.Second, func() bool { return r.autopilot.Uploads() == 1 })
		r.holdsDetourOf(edit)
	})
}

func TestPollingStaysLightOnASlowLink(t *testing.T) {
	on(t, func(r *rig) {
		r.faults = sim.Faults{Baud: 57600, Delay: 20 * time.Millisecond}
		r.upload(long(100, 0)[:98])
		r.start()
		r.settles(Covered)
		before := r.wire.Count()
		const period, largest = 300, 50 // seconds; bytes in a mission item's frame
		time.Sleep(period * time.Second)
		if share := float64(r.wire.Count()-before) * largest / (period * 5760); share > 0.15 {
			r.Fatalf("the idle daemon's traffic may take %.0f %% of the link", 100*share)
		}
		edit := r.autopilot.Mission()
		edit[50] = edit[50].At(at(1400, 0))
		r.upload(edit)
		r.until("the upload", 3*time.Minute, func() bool { return r.verdict().Kind == Rerouted })
		r.holdsDetourOf(edit)
	}, oldPX4, arduPilot)
}

func TestPollingNeverFailsAPilotsTransfer(t *testing.T) {
	on(t, func(r *rig) {
		r.faults = sim.Faults{Delay: 30 * time.Millisecond}
		r.start()
		pilot := r.plainStation(10 * time.Millisecond)
		for i := range 50 {
			time.Sleep(time.Duration(i) * 53 * time.Millisecond)
			if !pilot.send(long(12, float64(i))[:10], -1) {
				r.Fatalf("upload %d failed", i)
			}
		}
	})
}

func TestNeverPlansFromADownloadThatMixesTwoMissions(t *testing.T) {
	on(t, func(r *rig) {
		r.upload(long(8, 0))
		var second []mission.Item
		r.spy = func(m mavlink.Message) {
			if q, ok := m.(*mavlink.MissionRequestInt); ok && q.Seq == 4 && second == nil {
				second = long(8, 40)
				must(r, r.autopilot.SetMission(second))
			}
		}
		r.start()
		r.settles(Rerouted)
		r.holdsDetourOf(long(8, 40))
		if c := r.d.Status().Counters; c.PilotMissions != 1 || c.Uploads != 1 {
			r.Fatalf("more than the second mission was seen: %+v", c)
		}
	})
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
