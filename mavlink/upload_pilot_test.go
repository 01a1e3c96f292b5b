package mavlink_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// edited returns items with one waypoint raised, as a pilot's edit would.
func edited(items []mission.Item, i int) []mission.Item {
	items = slices.Clone(items)
	items[i].Z += 7
	return items
}

func TestAPilotsUploadDuringTheBackupWins(t *testing.T) {
	onEach(t, func(r *rig) {
		r.forbidWrites()
		pilots := edited(r.old, 1)
		_, err := r.Upload(r.Context(), route(6, 2), mavlink.UploadOptions{
			Backup: func(mavlink.Stored) error { return r.autopilot.SetMission(pilots) },
		})
		r.wantFailure(err, mavlink.ErrChanged, mavlink.LeftReplaced)
	})
}

func TestAPilotsUploadWhileOurCountIsLostWins(t *testing.T) {
	onEach(t, func(r *rig) {
		pilots, lost := edited(r.old, 1), false
		r.inbound(func(m mavlink.Message) bool {
			if _, ok := m.(*mavlink.MissionCount); ok && !lost {
				lost = true
				time.AfterFunc(10*time.Millisecond, func() { _ = r.autopilot.SetMission(pilots) })
				return false
			}
			return true
		})
		r.wantFailure(r.upload(route(6, 2)), mavlink.ErrChanged, mavlink.LeftReplaced)
		r.wantStored(pilots)
	})
}

func TestAPilotsUploadJustBeforeOurCountWinsOnPX4(t *testing.T) {
	onEachPX4(t, func(r *rig) {
		pilots := edited(r.old, 1)
		r.inbound(func(m mavlink.Message) bool {
			if _, ok := m.(*mavlink.MissionCount); ok {
				_ = r.autopilot.SetMission(pilots)
			}
			return true
		})
		r.wantFailure(r.upload(route(6, 2)), mavlink.ErrChanged, mavlink.LeftReplaced)
		r.wantStored(pilots)
	})
}

func TestAPilotsEditDuringTheLastReadingWinsOnPX4WithoutIDs(t *testing.T) {
	withRig(t, oldPX4, slowLink, func(r *rig) {
		pilots, progress := edited(r.old, 1), func(mavlink.Progress) {}
		_, err := r.Upload(r.Context(), route(6, 2), mavlink.UploadOptions{
			Progress: func(p mavlink.Progress) { progress(p) },
			Backup: func(mavlink.Stored) error {
				progress = at(mavlink.StageDownload, 5, func() { r.must(r.autopilot.SetMission(pilots)) })
				return nil
			},
		})
		r.wantFailure(err, mavlink.ErrChanged, mavlink.LeftReplaced)
		r.wantStored(pilots)
	})
}

func TestAPilotsUploadAfterOursIsNeverRestoredOver(t *testing.T) {
	for _, pilots := range [][]mission.Item{route(8, 3), edited(route(8, 1), 6), route(8, 1)[:7], route(3, 4), nil} {
		onEach(t, func(r *rig) {
			_, err := r.Upload(r.Context(), route(8, 2), mavlink.UploadOptions{
				Progress: at(mavlink.StageUpload, 8, func() { r.must(r.autopilot.SetMission(pilots)) }),
			})
			r.wantFailure(err, mavlink.ErrChanged, mavlink.LeftReplaced)
			r.wantStored(pilots)
		})
	}
}

func TestAPilotsUploadOverOurBrokenOneIsNeverRestoredOver(t *testing.T) {
	onEach(t, func(r *rig) {
		pilots := edited(r.old, 6)
		_, err := r.Upload(r.Context(), route(12, 2), mavlink.UploadOptions{
			Progress: at(mavlink.StageUpload, 4, func() {
				r.cutAfter(0, 9*time.Second)
				time.AfterFunc(8500*time.Millisecond, func() { _ = r.autopilot.SetMission(pilots) })
			}),
		})
		r.wantFailure(err, nil, mavlink.LeftReplaced, mavlink.LeftUntouched)
		r.wantStored(pilots)
	})
}

// pilotUploads starts a slow upload from a ground station on another link, and
// returns once it is under way.
func (r *rig) pilotUploads(items []mission.Item) (done chan error) {
	pilot, _ := r.connect(slowLink, mavlink.Options{GroundStation: true})
	begun, done := make(chan struct{}), make(chan error, 1)
	go func() {
		_, err := pilot.Upload(context.Background(), items, mavlink.UploadOptions{Progress: at(mavlink.StageUpload, 1, func() { close(begun) })})
		done <- err
	}()
	<-begun
	return done
}

func TestAPilotsOpenUploadIsNeitherBrokenNorOverwritten(t *testing.T) {
	onEach(t, func(r *rig) {
		pilots := route(60, 3)
		var done chan error
		_, err := r.Upload(r.Context(), route(6, 2), mavlink.UploadOptions{
			Backup: func(mavlink.Stored) error { done = r.pilotUploads(pilots); return nil },
		})
		if !errors.Is(err, mavlink.ErrBusy) && !errors.Is(err, mavlink.ErrChanged) {
			r.Error(err)
		}
		r.must(<-done)
		r.wantStored(pilots)
	})
}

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
	for want, c := range map[int]sim.Config{0: px4, 2: arduPilot} {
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

func TestAPilotsEditInAPauseOfTheLastReadingWinsOnArduPilot(t *testing.T) {
	for _, size := range []int{4, 12} {
		withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
			pilots := slices.Clone(r.old)
			pilots[1].X += 300 // three metres, in an item that has been read
			_, err := r.Upload(r.Context(), route(size, 2), mavlink.UploadOptions{Backup: func(mavlink.Stored) error {
				lost := false
				r.inbound(func(m mavlink.Message) bool {
					if request, ok := m.(*mavlink.MissionRequestInt); ok && request.Seq == 6 && !lost {
						lost = true
						_ = r.autopilot.SetMission(pilots)
						return false
					}
					return true
				})
				return nil
			}})
			r.wantFailure(err, mavlink.ErrChanged, mavlink.LeftReplaced)
			r.wantStored(pilots)
		})
	}
}
