package daemon

import (
	"errors"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mission"
)

func TestUploadStoresThePreviewedRouteAndRestoreUndoesIt(t *testing.T) {
	on(t, func(r *rig) {
		pilots := r.upload(nearby())
		r.start()
		r.settles(Covered)
		changed := r.d.Changed()
		p, err := r.d.Preview(r.ctx, at(1400, 0))
		must(r, err)
		r.leavesAlone()
		must(r, r.d.Upload(r.ctx, p.ID))
		r.holds(p.Result.Mission.Items)
		if s := r.d.Status(); !closed(changed) || s.Verdict.Kind != Rerouted || s.Result != p.Result || s.Replans[0].Cause != "destination" {
			r.Fatalf("status %+v", s)
		}
		r.restart()
		r.leavesAlone()
		_, err = r.d.Restore(r.ctx)
		must(r, err)
		r.holds(pilots)
	})
}

func TestAStalePreviewIsRefused(t *testing.T) {
	for name, change := range map[string]func(*rig){
		"mission":  func(r *rig) { r.upload(across(0)[:2]) },
		"fence":    func(r *rig) { must(r, r.autopilot.SetFence(keepOut(0, -400, 10))); time.Sleep(2 * time.Second) },
		"home":     func(r *rig) { r.autopilot.SetHome(mission.Home{Position: at(50, 0)}); time.Sleep(5 * time.Second) },
		"settings": func(r *rig) { r.configure(southField) },
		"age":      func(*rig) { time.Sleep(previewLife + time.Second) },
		"another":  func(r *rig) { _, err := r.d.Preview(r.ctx, at(10, 300)); must(r, err) },
	} {
		t.Run(name, func(t *testing.T) {
			on(t, func(r *rig) {
				r.start()
				r.settles(NoMission)
				p, err := r.d.Preview(r.ctx, at(1400, 0))
				must(r, err)
				change(r)
				if err := r.d.Upload(r.ctx, p.ID); !errors.Is(err, ErrStalePreview) || r.autopilot.Uploads() > 0 {
					r.Fatalf("Upload gave %v", err)
				}
			}, px4, arduPilot)
		})
	}
}
