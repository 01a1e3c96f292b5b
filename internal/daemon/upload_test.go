package daemon

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestNeverWritesToAnArmedVehicle(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.start()
		r.settles(NoMission)
		original := r.upload(across(0))
		r.autopilot.SetArmed(true)
		r.settles(NotCovered)
		r.wasTold(mavlink.SeverityWarning, "NOT covered (armed)")
		preview, err := r.d.Preview(r.ctx, at(1400, 0))
		must(r, err)
		_, restoreErr := r.d.Restore(r.ctx)
		for _, err := range []error{restoreErr, r.d.Replan(r.ctx), r.d.Upload(r.ctx, preview.ID)} {
			if !errors.Is(err, ErrArmed) {
				r.Errorf("a request to an armed vehicle gave %v", err)
			}
		}
		if sent.Load() > 0 {
			r.Fatalf("%d writes to an armed vehicle", sent.Load())
		}
		r.autopilot.SetArmed(false)
		r.autopilot.SetHome(home)
		r.settles(Rerouted)
		r.holdsDetourOf(original)
	})
}

func TestAdvisoryModeOnlyReports(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.configure(northField, func(s *settings.Settings) { s.Daemon.Advisory = true })
		r.upload(across(0))
		r.start()
		r.leavesAlone()
		r.wasTold(mavlink.SeverityWarning, "NOT covered (advisory mode)")
		_, err := r.d.Restore(r.ctx)
		if !errors.Is(err, ErrAdvisory) || !errors.Is(r.d.Replan(r.ctx), ErrAdvisory) || sent.Load() > 0 {
			r.Fatalf("%d writes; Restore gave %v", sent.Load(), err)
		}
		if r.d.Status().Rerouted == nil {
			r.Fatal("the detour is not offered")
		}
	})
}

func TestARefusedUploadIsNotRepeated(t *testing.T) {
	small := []personality{px4, arduPilot}
	small[0].Capacity, small[1].Capacity = 4, 5
	on(t, func(r *rig) {
		sent := r.countWrites()
		original := r.upload(across(0))
		r.start()
		r.settles(UploadFailed)
		r.wasTold(mavlink.SeverityError, "upload failed: too many waypoints")
		before := sent.Load()
		time.Sleep(2 * lastRetry)
		if r.holds(original); sent.Load() != before || !strings.Contains(r.verdict().Line, "--waypoints turns") {
			r.Fatalf("%d more writes; %s", sent.Load()-before, r.verdict().Line)
		}
	}, small...)
}

func TestAFailingUploadIsRetriedEverMoreSlowly(t *testing.T) {
	on(t, func(r *rig) {
		r.drop = writes
		original := r.upload(across(0))
		r.start()
		time.Sleep(20 * time.Minute)
		r.settles(UploadFailed)
		if r.holds(original); r.d.Status().Counters.UploadFailures < 3 || r.d.Status().Counters.UploadFailures > 10 {
			r.Fatalf("%d attempts in 20 minutes", r.d.Status().Counters.UploadFailures)
		}
		r.wasTold(mavlink.SeverityError, "upload failed: link trouble")
	})
}

func TestAMissionThatPX4RejectsIsTakenBack(t *testing.T) {
	on(t, func(r *rig) {
		original, path := r.upload(nearby()), filepath.Join(r.TempDir(), "job.plan")
		data, err := (&mission.Mission{Home: &home, Items: lateTakeoff(across(0))}).Encode(mission.FormatPlan)
		must(r, err)
		must(r, os.WriteFile(path, data, 0o644))
		r.configure(northField, func(s *settings.Settings) { s.Mission = path })
		r.start()
		r.settles(UploadFailed)
		r.holds(original)
		r.wasTold(mavlink.SeverityError, "autopilot refused it")
		r.leavesAlone()
	}, px4, oldPX4)
}
