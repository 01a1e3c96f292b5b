package daemon

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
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

func TestADestinationSuitsAVTOLAndIsRefusedForAPlane(t *testing.T) {
	for _, base := range []personality{px4, arduPilot} {
		plane, vtol := base, base
		plane.Vehicle, vtol.Vehicle = 1, 22
		on(t, func(r *rig) {
			r.start()
			r.settles(NoMission)
			_, err := r.d.Preview(r.ctx, at(400, 0))
			if _, refused := errors.AsType[planning.InputError](err); !refused || !strings.Contains(err.Error(), "plane") {
				r.Fatalf("the preview gave %v", err)
			}
			r.configure(northField, toDestination(400, 0))
			if r.settles(Unchecked); r.autopilot.Uploads() > 0 || !strings.Contains(fmt.Sprint(r.told()), "plane") {
				r.Fatalf("%d uploads, or no reason was given", r.autopilot.Uploads())
			}
		}, plane)
		on(t, func(r *rig) {
			r.configure(northField, func(s *settings.Settings) { s.Planning.Radius = new(2000.0) })
			r.start()
			r.settles(NoMission)
			p, err := r.d.Preview(r.ctx, at(1400, 0))
			must(r, err)
			must(r, r.d.Upload(r.ctx, p.ID))
			if items := r.autopilot.Mission(); items[0].Command != mission.CmdVTOLTakeoff || items[len(items)-1].Command != mission.CmdVTOLLand {
				r.Fatalf("the vehicle holds %v", items)
			}
			if r.leavesAlone(); !r.hasFinding("ground-unchecked") {
				r.Fatal(r.d.Status().Findings)
			}
		}, vtol)
	}
}
