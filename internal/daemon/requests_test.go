package daemon

import (
	"errors"
	"testing"
	"time"
)

func TestRequestsSayWhyTheyAreRefused(t *testing.T) {
	homeless := px4
	homeless.Home = nil
	on(t, func(r *rig) {
		refused := func(err, want error) {
			if r.Helper(); !errors.Is(err, want) {
				r.Errorf("got %v, want %v", err, want)
			}
		}
		preview := func(east float64) error { _, err := r.d.Preview(r.ctx, at(east, 0)); return err }
		r.start()
		r.wire.After(0)
		refused(r.d.Replan(r.ctx), ErrNotConnected)
		refused(preview(100), ErrNotConnected)
		r.wire.Mend()
		time.Sleep(10 * time.Second)
		refused(r.d.Replan(r.ctx), ErrNotReady)
		refused(preview(100), ErrNotReady)
		r.autopilot.SetHome(home)
		r.settles(NoMission)
		refused(preview(5000), ErrNoRoute)
		refused(r.d.Upload(r.ctx, ""), ErrStalePreview)
		_, err := r.d.Restore(r.ctx)
		refused(err, ErrNoOriginal)
		r.stop()
		<-r.d.stopped
		refused(r.d.Replan(r.ctx), ErrNotConnected)
	}, homeless)
}
