package mavlink_test

import (
	"errors"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestDownloadsAndPollsDoNotBreakAPilotsUpload(t *testing.T) {
	onEach(t, func(r *rig) {
		known, err := r.Download(r.Context(), nil)
		r.must(err)
		pilots := route(40, 3)
		done := r.pilotUploads(pilots)
		for len(done) == 0 {
			if _, err := r.Poll(r.Context(), known, time.Second); err != nil && !errors.Is(err, mavlink.ErrBusy) {
				r.Error(err)
			}
			s, err := r.Download(r.Context(), nil)
			r.must(err)
			if !sameRoute(s.Items, r.old) && !sameRoute(s.Items, pilots) {
				r.Fatalf("downloaded a mix: %v", s.Items)
			}
			pause(300 * time.Millisecond)
		}
		r.must(<-done)
	})
}

func TestADownloadNeverMixesTwoMissions(t *testing.T) {
	for _, next := range [][]mission.Item{route(8, 2), route(4, 2), route(12, 2), nil} {
		for n := 1; n <= 8; n += 3 {
			onEach(t, func(r *rig) {
				s, err := r.Download(r.Context(), at(mavlink.StageDownload, n, func() { r.must(r.autopilot.SetMission(next)) }))
				r.must(err)
				if !sameRoute(s.Items, next) {
					r.Errorf("downloaded %v", s.Items)
				}
			})
		}
	}
}

func TestFenceAndRallyHaveNoHomeSlot(t *testing.T) {
	onEach(t, func(r *rig) {
		circle, rally := navItem(mission.CmdFenceKeepOutCircle, 90, 90, 0), navItem(mission.CmdRallyPoint, 5, 5, 40)
		circle.Params[0] = 25
		empty, err := r.DownloadFence(r.Context())
		r.must(errors.Join(err, r.autopilot.SetFence([]mission.Item{circle}), r.autopilot.SetRally([]mission.Item{rally})))
		pause(2 * time.Second)
		if changed, err := r.Poll(r.Context(), empty, time.Second); !changed {
			r.Errorf("the new fence went unnoticed: %v", err)
		}
		fence, err := r.DownloadFence(r.Context())
		r.must(err)
		points, err := r.DownloadRally(r.Context())
		r.must(err)
		if !sameRoute(append(fence.Items, points.Items...), []mission.Item{circle, rally}) || fence.Items[0].Params[0] != 25 {
			r.Errorf("fence %v, rally %v", fence, points)
		}
	})
}
