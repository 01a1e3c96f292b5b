package daemon

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func (r *rig) armsInMidUpload() (original []mission.Item) {
	r.faults.Delay = 100 * time.Millisecond
	r.spy = onSlot(1, func() { r.autopilot.SetArmed(true) })
	original = r.upload(long(20, 0))
	r.start()
	return original
}

func TestArmingDuringOurUploadLeavesPX4TheOriginal(t *testing.T) {
	on(t, func(r *rig) {
		original := r.armsInMidUpload()
		r.settles(NotCovered)
		r.holds(original)
		r.wasTold(mavlink.SeverityWarning, "NOT covered (armed)")
	}, px4, oldPX4)
}

func TestArmingDuringOurUploadFinishesArduPilotsAndSaysSo(t *testing.T) {
	on(t, func(r *rig) {
		original := r.armsInMidUpload()
		r.settles(Rerouted)
		r.holdsDetourOf(original)
		r.wasTold(mavlink.SeverityWarning, "armed during upload")
	}, arduPilot)
}

// The pilot's mission lands after each message that the daemon sends in turn:
// while it reads, plans, saves, opens its upload, and reads back.
func TestThePilotsNewerMissionAlwaysWins(t *testing.T) {
	t.Parallel()
	config := testConfig(t, northField)
	for _, kind := range []personality{px4, oldPX4, arduPilot} {
		t.Run(kind.name, func(t *testing.T) {
			for n, reached := 1, true; reached && !t.Failed(); n += stride {
				inRig(t, kind, config, func(r *rig) {
					var sent atomic.Int32
					var pilot sync.WaitGroup
					defer func() { r.kill(); pilot.Wait() }()
					r.faults.Delay = 5 * time.Millisecond
					r.spy = func(m mavlink.Message) {
						if _, beat := m.(*mavlink.Heartbeat); !beat && r.autopilot.Uploads() < 2 && int(sent.Add(1)) == n {
							pilot.Go(func() {
								for r.ctx.Err() == nil && !r.plainStation(2*time.Millisecond).send(across(7), -1) {
									time.Sleep(10 * time.Millisecond)
								}
							})
						}
					}
					r.upload(across(0))
					r.start()
					r.until("a verdict", time.Minute, func() bool { return r.verdict().Kind == Rerouted })
					if reached = int(sent.Load()) >= n; reached {
						pilot.Wait()
						r.settles(Rerouted)
						r.holdsDetourOf(across(7))
					}
				})
			}
		})
	}
}

func TestTheOriginalIsOnDiskBeforeTheFirstByte(t *testing.T) {
	on(t, func(r *rig) {
		original := r.upload(across(0))
		var checked atomic.Bool
		r.spy = func(m mavlink.Message) {
			if !writes(m) || checked.Swap(true) {
				return
			}
			j, err := mount{memory: r.disk}.load()
			r.disk.with(func() {
				if err != nil || j.Pending == nil || !equalItems(j.Original, original) || !equalItems(r.disk.kept[keptOriginal], original) {
					r.Errorf("at the first write the disk held %s (%v)", r.disk.state, err)
				}
			})
		}
		r.start()
		if r.settles(Rerouted); !checked.Load() {
			r.Fatal("nothing was written")
		}
	})
}

func TestAFullDiskMeansNoUpload(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.disk.full = true
		original := r.upload(across(0))
		r.start()
		r.leavesAlone()
		r.settles(UploadFailed)
		if r.wasTold(mavlink.SeverityError, "cannot save the original"); sent.Load() > 0 {
			r.Fatalf("%d writes", sent.Load())
		}
		r.disk.with(func() { r.disk.full = false })
		time.Sleep(lastRetry)
		r.holdsDetourOf(original)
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
