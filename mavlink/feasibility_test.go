package mavlink_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func onEachPX4(t *testing.T, test func(r *rig)) {
	for version := sim.PX4v114; version <= sim.PX4v118; version++ {
		c := px4
		c.Version = version
		t.Run(fmt.Sprint("1.", version), func(t *testing.T) { withRig(t, c, sim.Faults{}, test) })
	}
}

func (r *rig) wantRejected(err error, reason string, left mavlink.Left) {
	r.Helper()
	r.wantFailure(err, mavlink.ErrInfeasible, left)
	if !strings.Contains(err.Error(), reason) {
		r.Errorf("%v\nlacks the reason %q", err, reason)
	}
}

func TestARejectionIsAFailureWithItsReason(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		r.wantRejected(r.upload(infeasible()), "takeoff is not the first", mavlink.LeftRestored)
		r.wantStored(r.old)
		r.must(r.upload(route(5, 2))) // the old event is not held against the next mission
	})
}

func TestAFenceViolationNamesTheItem(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		circle := navItem(mission.CmdFenceKeepOutCircle, 3, 50, 0)
		circle.Params[0] = 5
		r.must(r.autopilot.SetFence([]mission.Item{circle}))
		r.wantRejected(r.upload(route(6, 50)), "item 4 violates the geofence", mavlink.LeftRestored)
	})
}

func TestALostEventIsAskedForAgain(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		pause(4 * time.Second)
		asked := false
		r.inbound(func(m mavlink.Message) bool {
			_, ok := m.(*mavlink.RequestEvent)
			asked = asked || ok
			return true
		})
		r.outbound(func(m mavlink.Message) bool { _, event := m.(*mavlink.Event); return !event || asked })
		r.wantRejected(r.upload(infeasible()), "takeoff is not the first", mavlink.LeftRestored)
	})
}

func TestARejectionIsSeenWithNoEventsAtAll(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		r.outbound(func(m mavlink.Message) bool { _, event := m.(*mavlink.Event); return !event })
		r.wantRejected(r.upload(infeasible()), "reason was lost", mavlink.LeftRestored)
	})
}

func TestAnInfeasibleOriginalGoesBackOnlyAsARestore(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		_, err := r.Upload(r.Context(), infeasible(), mavlink.UploadOptions{Restore: true})
		r.must(err)
		r.wantStored(infeasible())
		pause(time.Minute)
		later, _ := r.connect(sim.Faults{}, mavlink.Options{}) // it never heard the event
		_, err = later.Upload(r.Context(), infeasible(), mavlink.UploadOptions{})
		r.wantRejected(err, "takeoff is not the first", mavlink.LeftUntouched)
	})
}

func TestAValidMissionAfterARejectedOneSucceeds(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		r.must(r.autopilot.SetMission(infeasible()))
		r.autopilot.SetCurrent(3) // where PX4's state goes stale
		r.must(r.upload(route(6, 2)))
	})
}

func TestFeasibleJudgesTheStoredMission(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		for _, want := range []error{nil, mavlink.ErrInfeasible} {
			stored, err := r.Download(r.Context(), nil)
			r.must(err)
			if err := r.Feasible(r.Context(), stored); !errors.Is(err, want) {
				r.Errorf("got %v, want %v", err, want)
			}
			r.must(r.autopilot.SetMission(infeasible()))
		}
	})
}

func TestWithoutHomeTheUploadSaysItIsUnchecked(t *testing.T) {
	withRig(t, sim.Config{}, sim.Faults{}, func(r *rig) {
		result, err := r.Upload(r.Context(), route(5, 2), mavlink.UploadOptions{})
		if err != nil || len(result.Notes) != 1 || !strings.Contains(result.Notes[0], "not checked") {
			r.Errorf("notes %q, %v", result.Notes, err)
		}
	})
}

func TestAPilotsRejectedMissionIsKnownByTheIDOnEveryVersionThatHasOne(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		for _, items := range [][]mission.Item{infeasible(), route(5, 2)} {
			pause(2500 * time.Millisecond)
			r.must(r.autopilot.SetMission(items))
			pause(2 * time.Second)
			stored, err := r.Download(r.Context(), nil)
			r.must(err)
			rejected := errors.Is(r.Feasible(r.Context(), stored), mavlink.ErrInfeasible)
			if want := sameRoute(items, infeasible()); stored.ID != 0 && rejected != want {
				r.Errorf("rejected is %v, want %v", rejected, want)
			}
		}
	})
}
