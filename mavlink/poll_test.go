package mavlink_test

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

func TestPollFindsAnEditThatKeepsTheCount(t *testing.T) {
	for _, c := range standIns {
		withRig(t, c, slowLink, func(r *rig) {
			known, err := r.Download(r.Context(), nil)
			r.must(err)
			polls := func() int {
				for i := range 2 * len(r.old) {
					changed, err := r.Poll(r.Context(), known, 0)
					if r.must(err); changed {
						return i + 1
					}
				}
				return 0
			}
			if n := polls(); n != 0 {
				r.Fatalf("poll %d saw a change in an unchanged mission", n)
			}
			r.must(r.autopilot.SetMission(edited(r.old, 6)))
			pause(1200 * time.Millisecond)
			if n := polls(); n == 0 || n > len(r.old) {
				r.Errorf("found after %d polls", n)
			}
		})
	}
}

func TestPollIsSilentWithIDsAndKeepsToItsBudgetWithout(t *testing.T) {
	for want, c := range map[int]sim.Config{0: px4, 1: arduPilot, 2: noFTP} {
		withRig(t, c, slowLink, func(r *rig) {
			known, err := r.Download(r.Context(), nil)
			r.must(err)
			pause(2 * time.Second)
			requests := 0
			r.inbound(func(m mavlink.Message) bool {
				switch m.(type) {
				case *mavlink.MissionRequestList, *mavlink.MissionRequestInt:
					requests++
				}
				return true
			})
			_, err = r.Poll(r.Context(), known, 150*time.Millisecond)
			if r.inbound(nil); err != nil || requests != want {
				r.Errorf("%d requests, %v", requests, err)
			}
		})
	}
}
