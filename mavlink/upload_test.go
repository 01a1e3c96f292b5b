package mavlink_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestUploadBacksUpVerifiesAndRewinds(t *testing.T) {
	onEach(t, func(r *rig) {
		r.autopilot.SetCurrent(4)
		pause(2 * time.Second)
		items, start := route(20, 2), time.Now()
		var backup []mission.Item
		reached := map[mavlink.Stage]mavlink.Progress{}
		result, err := r.Upload(r.Context(), items, mavlink.UploadOptions{
			Backup:   func(old mavlink.Stored) error { r.wantStored(r.old); backup = old.Items; return nil },
			Progress: func(p mavlink.Progress) { reached[p.Stage] = p },
		})
		r.must(err)
		r.wantStored(items)
		if !sameRoute(backup, r.old) || !sameRoute(result.Old.Items, r.old) || !sameRoute(result.Stored.Items, items) {
			r.Errorf("backup %v, result %v", backup, result)
		}
		if r.autopilot.Current() != 0 {
			r.Errorf("item %d is active", r.autopilot.Current())
		}
		for stage, n := range map[mavlink.Stage]int{mavlink.StageDownload: 8, mavlink.StageUpload: 20, mavlink.StageVerify: 20} {
			if p := reached[stage]; p.Done != n || p.Total != n {
				r.Errorf("%s ended at %v", stage, p)
			}
		}
		if took := time.Since(start); took > 3*time.Second {
			r.Errorf("it waited %v on a perfect link", took)
		}
	})
}

func TestIdenticalUploadStillRewinds(t *testing.T) {
	onEach(t, func(r *rig) {
		r.must(r.upload(r.old))
		r.autopilot.SetCurrent(5)
		r.must(r.upload(r.old))
		if r.autopilot.Current() != 0 {
			r.Errorf("item %d is active", r.autopilot.Current())
		}
	})
}

func TestClearThenUploadToAnEmptyVehicle(t *testing.T) {
	onEach(t, func(r *rig) {
		_, err := r.Clear(r.Context(), mavlink.UploadOptions{})
		r.must(err)
		r.wantStored(nil)
		r.must(r.upload(route(3, 2)))
		r.wantStored(route(3, 2))
	})
}

// forbidWrites fails the test when the autopilot gets a message that writes.
func (r *rig) forbidWrites() {
	r.inbound(func(m mavlink.Message) bool {
		switch m.(type) {
		case *mavlink.MissionCount, *mavlink.MissionItemInt, *mavlink.MissionClearAll, *mavlink.MissionSetCurrent:
			r.Errorf("wrote %T", m)
		}
		return true
	})
}

func TestNothingIsWrittenWhenTheBackupFails(t *testing.T) {
	onEach(t, func(r *rig) {
		r.forbidWrites()
		full := errors.New("disk full")
		_, err := r.Upload(r.Context(), route(5, 2), mavlink.UploadOptions{Backup: func(mavlink.Stored) error { return full }})
		r.wantFailure(err, full, mavlink.LeftUntouched)
	})
}

func TestNothingIsWrittenWhenALateItemIsUnsupported(t *testing.T) {
	onEach(t, func(r *rig) {
		r.forbidWrites()
		r.wantFailure(r.upload(append(route(5, 2), doItem(31010))), mavlink.ErrRefused, mavlink.LeftUntouched)
	})
}

func TestNothingIsWrittenToAVehicleArmedSinceItsLastHeartbeat(t *testing.T) {
	onEach(t, func(r *rig) {
		r.forbidWrites()
		_, err := r.Upload(r.Context(), route(5, 2), mavlink.UploadOptions{
			Backup: func(mavlink.Stored) error { r.autopilot.SetArmed(true); return nil },
		})
		r.wantFailure(err, mavlink.ErrArmed, mavlink.LeftUntouched)
		_, err = r.Clear(r.Context(), mavlink.UploadOptions{})
		r.wantFailure(err, mavlink.ErrArmed, mavlink.LeftUntouched)
	})
}

var slowLink = sim.Faults{Delay: 50 * time.Millisecond}

func TestArmingMidUploadCancelsOnPX4AndFinishesOnArduPilot(t *testing.T) {
	for _, c := range standIns {
		withRig(t, c, slowLink, func(r *rig) {
			items := route(40, 2)
			result, err := r.Upload(r.Context(), items, mavlink.UploadOptions{
				Progress: at(mavlink.StageUpload, 3, func() { r.autopilot.SetArmed(true) }),
			})
			if r.isPX4() {
				r.wantFailure(err, mavlink.ErrArmed, mavlink.LeftUntouched)
				r.wantStored(r.old)
				return
			}
			r.must(err)
			r.wantStored(items)
			if !result.Armed {
				r.Error("the result does not mention the arming")
			}
		})
	}
}

func TestAMixOnAnArmedVehicleIsAnnouncedAndNotRewritten(t *testing.T) {
	withRig(t, arduPilot, slowLink, func(r *rig) {
		counts, told := 0, ""
		r.inbound(func(m mavlink.Message) bool {
			switch m := m.(type) {
			case *mavlink.MissionCount:
				counts++
			case *mavlink.StatusText:
				told = m.Text
			}
			return true
		})
		items := append(route(40, 2), doItem(12345))
		_, err := r.Upload(r.Context(), items, mavlink.UploadOptions{
			Progress: at(mavlink.StageUpload, 3, func() { r.autopilot.SetArmed(true) }),
		})
		r.wantFailure(err, mavlink.ErrRefused, mavlink.LeftUnsafe)
		pause(time.Second)
		if counts != 1 || !strings.Contains(told, "UNSAFE") {
			r.Errorf("%d transfers were opened, and the pilot was told %q", counts, told)
		}
	})
}

func TestARefusalIsNamedAndTheOldMissionSurvives(t *testing.T) {
	onEach(t, func(r *rig) {
		items := route(6, 2)
		items[3] = doItem(12345)
		err := r.upload(items)
		r.wantFailure(err, mavlink.ErrRefused, mavlink.LeftUntouched, mavlink.LeftRestored)
		r.wantStored(r.old)
		if !strings.Contains(err.Error(), "item 4 (command 12345)") {
			r.Error(err)
		}
	})
}

func TestNoSpaceLeavesTheOldMission(t *testing.T) {
	for _, c := range standIns {
		c.Capacity = 10
		withRig(t, c, sim.Faults{}, func(r *rig) {
			r.wantFailure(r.upload(route(11, 2)), mavlink.ErrNoSpace, mavlink.LeftUntouched)
			r.wantStored(r.old)
		})
	}
}

func TestAMissionThatReadsBackAlteredIsAFailure(t *testing.T) {
	onEach(t, func(r *rig) {
		items := route(6, 2)
		r.inbound(func(m mavlink.Message) bool {
			if it, ok := m.(*mavlink.MissionItemInt); ok && it.X == items[2].X && it.Y == items[2].Y {
				it.Z += 5
			}
			return true
		})
		err := r.upload(items)
		r.wantFailure(err, nil, mavlink.LeftRestored)
		r.wantStored(r.old)
		if !strings.Contains(err.Error(), "item 3 (waypoint) reads back") {
			r.Error(err)
		}
	})
}

func TestCancellingAtAnyItemBringsBackTheOldMission(t *testing.T) {
	for _, c := range standIns {
		for _, size := range []int{5, 12} {
			for _, stage := range []mavlink.Stage{mavlink.StageUpload, mavlink.StageVerify} {
				for n := 1; n < size; n++ {
					withRig(t, c, slowLink, func(r *rig) {
						ctx, cancel := context.WithCancel(r.Context())
						defer cancel()
						_, err := r.Upload(ctx, route(size, 2), mavlink.UploadOptions{Progress: at(stage, n, cancel)})
						r.wantFailure(err, context.Canceled, mavlink.LeftUntouched, mavlink.LeftRestored)
						r.wantStored(r.old)
					})
				}
			}
		}
	}
}

func TestNoRollbackLeavesTheRepairToTheCaller(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		items := route(6, 2)
		_, err := r.Upload(ctx, items, mavlink.UploadOptions{NoRollback: true, Progress: at(mavlink.StageUpload, 3, cancel)})
		r.wantFailure(err, context.Canceled, mavlink.LeftUnsafe)
		left, err := r.Download(r.Context(), nil)
		r.must(err)
		if sameRoute(left.Items, r.old) || !mavlink.HalfWritten(r.State().Profile, r.old, items, left.Items) {
			r.Errorf("left %v", left.Items)
		}
	})
}

// wantHonest checks that an upload's outcome is true of the vehicle.
func (r *rig) wantHonest(items []mission.Item, err error) {
	r.Helper()
	var e *mavlink.UploadError
	switch {
	case err == nil:
		r.wantStored(items)
	case !errors.As(err, &e) || e.Left == mavlink.LeftReplaced:
		r.Fatal(err)
	case e.Left != mavlink.LeftUnsafe:
		r.wantStored(r.old)
	}
}

// cutAfter loses everything from the nth message to the autopilot on, for a time.
func (r *rig) cutAfter(n int, outage time.Duration) (happened func() bool) {
	var cutAt time.Time
	passes := func(mavlink.Message) bool { return cutAt.IsZero() || time.Since(cutAt) > outage }
	r.outbound(passes)
	r.inbound(func(m mavlink.Message) bool {
		if _, beat := m.(*mavlink.Heartbeat); !beat {
			if n--; n == -1 {
				cutAt = time.Now()
			}
		}
		return passes(m)
	})
	return func() bool { r.inbound(nil); return !cutAt.IsZero() }
}

func TestTheOutcomeIsTrueWhereverTheLinkIsCut(t *testing.T) {
	for name, c := range standIns {
		for _, outage := range []time.Duration{3 * time.Second, 9 * time.Second, time.Hour} {
			for n, cut := 0, true; cut; n++ {
				withRig(t, c, sim.Faults{}, func(r *rig) {
					items, happened := route(6, 2), r.cutAfter(n, outage)
					err := r.upload(items)
					r.wantHonest(items, err)
					cut = happened()
					var e *mavlink.UploadError
					if errors.As(err, &e) && e.Left == mavlink.LeftUnsafe && outage < time.Hour {
						r.Errorf("%s, cut for %v after %d messages: %v", name, outage, n, err)
					}
				})
			}
		}
	}
}

func TestARebootMidUploadNeverPassesForSuccess(t *testing.T) {
	onEach(t, func(r *rig) {
		items := route(12, 2)
		_, err := r.Upload(r.Context(), items, mavlink.UploadOptions{Progress: at(mavlink.StageUpload, 5, r.autopilot.Reboot)})
		r.must(err)
		r.wantStored(items)
	})
}
