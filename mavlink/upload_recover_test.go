package mavlink_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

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
