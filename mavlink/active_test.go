package mavlink_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

func (r *rig) wantActive(index int) {
	r.Helper()
	if held, shown := r.autopilot.Current(), r.State().Current; held != index || shown != index {
		r.Errorf("item %d is active and State shows %d, want %d", held, shown, index)
	}
}

func TestAnUploadMakesTheChosenItemActive(t *testing.T) {
	check := func(r *rig) {
		for _, active := range []int{5, 2, 2} { // the later uploads change no item
			_, err := r.Upload(r.Context(), route(9, 2), mavlink.UploadOptions{Active: active})
			r.must(err)
			r.wantActive(active)
		}
	}
	onEach(t, check)
	onEachPX4(t, check)
}

func TestTheChosenItemIsFollowedPastItemsThatAreLeftOut(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		_, err := r.Upload(r.Context(), slices.Insert(route(9, 2), 1, aMode, aMode), mavlink.UploadOptions{Active: 5})
		r.must(err)
		r.wantActive(3)
	})
}

func TestAChosenItemAfterARejectedMissionIsNoRejection(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		r.must(r.autopilot.SetMission(infeasible()))
		pause(3 * time.Second)
		result, err := r.Upload(r.Context(), route(9, 2), mavlink.UploadOptions{Active: 4})
		r.must(err)
		r.wantActive(4)
		r.must(r.Feasible(r.Context(), result.Stored))
	})
}

func TestAPilotsValidMissionIsNotTakenForTheRejectedOneBeforeIt(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		r.must(r.autopilot.SetMission(infeasible()))
		r.autopilot.SetCurrent(3)
		pause(3 * time.Second)
		pilot, tap := r.connect(sim.Faults{}, mavlink.Options{GroundStation: true})
		tap.set(&tap.in, func(m mavlink.Message) bool {
			if it, ok := m.(*mavlink.MissionItemInt); ok {
				it.Current = 0 // so that the index stays, and with it PX4's report
			}
			return true
		})
		result, err := pilot.Upload(r.Context(), route(9, 2), mavlink.UploadOptions{Restore: true})
		r.must(err)
		pause(3 * time.Second)
		r.must(r.Feasible(r.Context(), result.Stored))
	})
}

func TestARollbackBringsBackThePilotsActiveItem(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		r.autopilot.SetCurrent(6)
		pause(2 * time.Second)
		r.wantFailure(r.upload(infeasible()), mavlink.ErrInfeasible, mavlink.LeftRestored)
		r.wantActive(6)
	})
}

func TestSetActiveRefusesAMissingItemAndAnArmedVehicle(t *testing.T) {
	onEach(t, func(r *rig) {
		stored, err := r.Download(r.Context(), nil)
		r.must(err)
		r.must(r.SetActive(r.Context(), stored, 7))
		r.wantActive(7)
		r.forbidWrites()
		_, err = r.Upload(r.Context(), route(3, 2), mavlink.UploadOptions{Active: 3})
		r.wantFailure(err, mavlink.ErrRefused, mavlink.LeftUntouched)
		r.autopilot.SetArmed(true)
		pause(0)
		if a, b := r.SetActive(r.Context(), stored, 8), r.SetActive(r.Context(), stored, 1); !errors.Is(a, mavlink.ErrRefused) || !errors.Is(b, mavlink.ErrArmed) {
			r.Errorf("got %v and %v", a, b)
		}
	})
}

func TestStateFollowsAFlightToItsEnd(t *testing.T) {
	for _, c := range []sim.Config{px4, arduPilot} {
		withRig(t, c, sim.Faults{}, func(r *rig) {
			want := func(when string, airborne, finished bool) {
				if s := r.State(); s.Airborne != airborne || s.Finished != finished {
					r.Errorf("%v, %s: %+v", c.Firmware, when, s)
				}
			}
			pause(5 * time.Second)
			r.autopilot.SetArmed(true)
			pause(0)
			want("just armed", false, false)
			pause(5 * time.Second)
			want("climbing", true, false)
			pause(5 * time.Minute)
			want("landed", false, true)
			r.autopilot.SetCurrent(2)
			pause(2 * time.Second)
			want("with an item chosen", false, false)
		})
	}
}
