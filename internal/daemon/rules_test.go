package daemon

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// writes reports whether a message changes the vehicle.
func writes(m mavlink.Message) bool {
	switch m.(type) {
	case *mavlink.MissionCount, *mavlink.MissionItemInt, *mavlink.MissionClearAll, *mavlink.MissionSetCurrent:
		return true
	}
	return false
}

// countWrites has the daemons that start from now on counted.
func (r *rig) countWrites() *atomic.Int32 {
	var n atomic.Int32
	r.spy = func(m mavlink.Message) {
		if writes(m) {
			n.Add(1)
		}
	}
	return &n
}

func TestNeverWritesToAnArmedVehicle(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.start()
		r.settles(NoMission)
		original := r.upload(across(0))
		r.autopilot.SetArmed(true)
		r.settles(NotCovered)
		r.wasTold(mavlink.SeverityWarning, "NOT covered (armed)")
		preview, err := r.d.Preview(r.ctx, at(1400, 0))
		must(r, err)
		_, restoreErr := r.d.Restore(r.ctx)
		for _, err := range []error{restoreErr, r.d.Replan(r.ctx), r.d.Upload(r.ctx, preview.ID)} {
			if !errors.Is(err, ErrArmed) {
				r.Errorf("a request to an armed vehicle gave %v", err)
			}
		}
		if sent.Load() > 0 {
			r.Fatalf("%d writes to an armed vehicle", sent.Load())
		}
		r.autopilot.SetArmed(false)
		r.autopilot.SetHome(home)
		r.settles(Rerouted)
		r.holdsDetourOf(original)
	})
}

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

func TestAMixedMissionOnAnArmedVehicleIsAnnouncedUntilItCanBeMended(t *testing.T) {
	on(t, func(r *rig) {
		r.spy = onSlot(4, func() { r.wire.After(0); r.autopilot.SetArmed(true) })
		original := r.upload(across(0))
		r.start()
		r.settles(Unsafe)
		sent := r.countWrites()
		r.restart()
		time.Sleep(10 * time.Second)
		for range 3 {
			r.told()
			time.Sleep(unsafeRepeat + time.Second)
			r.wasTold(mavlink.SeverityCritical, "do not fly")
		}
		if sent.Load() > 0 {
			r.Fatalf("%d writes to an armed vehicle", sent.Load())
		}
		r.autopilot.SetArmed(false)
		r.autopilot.SetHome(home)
		r.settles(Rerouted)
		r.holdsDetourOf(original)
	}, arduPilot)
}

func TestOurOwnUploadNeverTriggersAnotherAlsoAfterARestart(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		r.leavesAlone()
		r.restart()
		r.leavesAlone()
		if r.settles(Rerouted); r.autopilot.Uploads() != 1 || r.d.Status().Counters.PilotMissions != 0 {
			r.Fatalf("%d uploads, %+v", r.autopilot.Uploads(), r.d.Status().Counters)
		}
	})
}

func TestACoveredMissionIsLeftAlone(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.upload(nearby())
		r.start()
		r.leavesAlone()
		if r.settles(Covered); sent.Load() > 0 {
			r.Fatalf("%d writes", sent.Load())
		}
	})
}

// The pilot's mission lands after each message that the daemon sends in turn:
// while it reads, plans, saves, opens its upload, and reads back.
func TestThePilotsNewerMissionAlwaysWins(t *testing.T) {
	thrifty(t)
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

func TestTellsItsOwnHalfWrittenMissionFromThePilots(t *testing.T) {
	for name, pilots := range map[string][]mission.Item{
		"none": nil, "the original again": across(0), "an edit": across(9), "a longer one": long(9, 0),
	} {
		t.Run(name, func(t *testing.T) {
			on(t, func(r *rig) {
				want := r.upload(across(0))
				r.spy = onSlot(4, func() { r.wire.After(0) })
				r.start()
				r.settles(Unsafe)
				r.kill()
				if torn := r.autopilot.Mission(); slices.ContainsFunc(torn, lands) {
					r.Fatalf("the mission is not torn: %v", torn)
				}
				if time.Sleep(10 * time.Second); pilots != nil {
					want = r.upload(pilots)
				}
				r.start()
				r.settles(Rerouted)
				r.holdsDetourOf(want)
				if s := r.d.Status(); !equalItems(s.Original.Items, want) || len(s.Warnings) > 0 {
					r.Fatalf("original %v, warnings %v", s.Original.Items, s.Warnings)
				}
			}, arduPilot)
		})
	}
}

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

func TestEditsOfOurVersionDoNotPileUpDetours(t *testing.T) {
	on(t, func(r *rig) {
		original := r.rerouted()
		count := len(r.autopilot.Mission())
		for _, north := range []float64{-200, 100, -100} {
			edit := r.autopilot.Mission()
			edit[1], original[1] = edit[1].At(at(100, north)), original[1].At(at(100, north))
			r.upload(edit)
			r.restart()
			r.settles(Rerouted)
			if r.holdsDetourOf(original); len(r.autopilot.Mission()) != count || !equalItems(r.d.Status().Original.Items, original) {
				r.Fatalf("after an edit the vehicle holds %v", r.autopilot.Mission())
			}
		}
		// An edit that makes the detour needless, though it is still covered.
		edit := r.autopilot.Mission()
		edit[1], original[1] = edit[1].At(at(1300, 0)), original[1].At(at(1300, 0))
		edit[0], original[0] = edit[0].At(at(1350, 0)), original[0].At(at(1350, 0))
		r.autopilot.SetHome(mission.Home{Position: at(1350, 0), Altitude: 400})
		r.upload(edit)
		r.settles(Covered)
		r.holds(original)
	})
}

func TestOurVersionUploadedAgainIsLeftAlone(t *testing.T) {
	on(t, func(r *rig) {
		original := r.rerouted()
		ours := r.autopilot.Mission()
		r.upload(nearby())
		r.settles(Covered)
		r.upload(ours)
		r.leavesAlone()
		_, err := r.d.Restore(r.ctx)
		must(r, err)
		r.holds(original)
	})
}

func TestNoRouteLeavesTheMissionAloneAndNamesTheLegAndTheTarget(t *testing.T) {
	on(t, func(r *rig) {
		r.configure([][2]float64{{0, 0}, {1400, 0}}, func(s *settings.Settings) {
			s.Planning.Radius, s.Planning.SNR = nil, &settings.Target{Value: 25}
		})
		r.upload(across(0))
		r.start()
		r.leavesAlone()
		r.settles(NoRoute)
		r.wasTold(mavlink.SeverityWarning, "NO covered route", "item 2 to item 3", "needs snr 22.")
		if err := r.d.Replan(r.ctx); !errors.Is(err, ErrNoRoute) {
			r.Fatalf("Replan gave %v", err)
		}
	})
}

func TestAdvisoryModeOnlyReports(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.configure(northField, func(s *settings.Settings) { s.Daemon.Advisory = true })
		r.upload(across(0))
		r.start()
		r.leavesAlone()
		r.wasTold(mavlink.SeverityWarning, "NOT covered (advisory mode)")
		_, err := r.d.Restore(r.ctx)
		if !errors.Is(err, ErrAdvisory) || !errors.Is(r.d.Replan(r.ctx), ErrAdvisory) || sent.Load() > 0 {
			r.Fatalf("%d writes; Restore gave %v", sent.Load(), err)
		}
		if r.d.Status().Rerouted == nil {
			r.Fatal("the detour is not offered")
		}
	})
}
