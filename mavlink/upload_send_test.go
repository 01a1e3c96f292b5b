package mavlink_test

import (
	"flag"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

var lossySeeds = flag.Int("seeds", 6, "how many lossy links each transfer test tries")

// onBadLinks runs test on links that lose a fifth of the packets each way, and
// duplicate, delay and reorder the rest.
func onBadLinks(t *testing.T, test func(r *rig, seed int)) {
	for name, c := range standIns {
		for seed := range *lossySeeds {
			f := sim.Faults{Loss: 0.2, Duplicate: 0.1, Seed: uint64(seed)}
			f.Delay = []time.Duration{0, 20, 100, 300}[(seed+seed/12)%4] * time.Millisecond
			f.Jitter = []time.Duration{0, 30, 200}[seed%3] * time.Millisecond
			t.Run(fmt.Sprint(name, " seed ", seed), func(t *testing.T) { withRig(t, c, f, func(r *rig) { test(r, seed) }) })
		}
	}
}

func TestUploadsCompleteOnBadLinks(t *testing.T) {
	onBadLinks(t, func(r *rig, seed int) {
		for variant, size := range []int{200 + seed%100, 2, 0, 20} {
			items := route(size, 2+variant)[:size]
			r.must(r.upload(items))
			r.wantStored(items)
			if r.autopilot.Current() != 0 {
				r.Errorf("item %d is active", r.autopilot.Current())
			}
		}
	})
}

func TestFailedUploadsAreUndoneOnBadLinks(t *testing.T) {
	onBadLinks(t, func(r *rig, _ int) {
		r.wantFailure(r.upload(append(route(12, 2), doItem(12345))), nil, mavlink.LeftUntouched, mavlink.LeftRestored)
		r.wantStored(r.old)
		if r.isPX4() {
			r.wantFailure(r.upload(infeasible()), mavlink.ErrInfeasible, mavlink.LeftRestored)
			r.wantStored(r.old)
		}
	})
}

func TestUploadsCompleteAt57600BaudBesideTelemetry(t *testing.T) {
	for name, c := range standIns {
		c.Telemetry = true
		withRig(t, c, sim.Faults{Baud: 57600}, func(r *rig) {
			items, start := route(200, 2), time.Now()
			r.must(r.upload(items))
			r.wantStored(items)
			r.Logf("%s: 200 items in %v", name, time.Since(start))
		})
	}
}

func TestAPilotsUploadJustBeforeOursSurvivesLostStatusReports(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		pilots := route(5, 7)
		var deafUntil atomic.Pointer[time.Time]
		r.inbound(func(m mavlink.Message) bool {
			if _, ok := m.(*mavlink.MissionCount); ok && deafUntil.CompareAndSwap(nil, new(time.Now().Add(8*time.Second))) {
				r.must(r.autopilot.SetMission(pilots))
			}
			return true
		})
		r.outbound(func(m mavlink.Message) bool {
			_, status := m.(*mavlink.MissionCurrent)
			until := deafUntil.Load()
			return !status || until == nil || time.Now().After(*until)
		})
		r.wantFailure(r.upload(route(5, 2)), mavlink.ErrChanged, mavlink.LeftReplaced)
		r.wantStored(pilots)
	})
}
