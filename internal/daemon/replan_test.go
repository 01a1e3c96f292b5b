package daemon

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestAStoredWaypointAtZeroIsNotHereOnPX4(t *testing.T) {
	on(t, func(r *rig) {
		must(r, r.autopilot.SetMission([]mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(100, 0).At(mission.Position{})}))
		r.start()
		r.settles(NoRoute)
	}, px4)
}

func TestOurOwnUploadNeverTriggersAnotherAlsoAfterARestart(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		r.leavesAlone()
		r.restart()
		r.leavesAlone()
		if r.settles(Rerouted); r.autopilot.Uploads() != 1 || r.d.Status().Counters.PilotMissions != 0 {
			r.Fatalf("%d uploads, %+v", r.autopilot.Uploads(), r.d.Status().Counters)
		}
	})
}

func TestACoveredMissionIsLeftAlone(t *testing.T) {
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.upload(nearby())
		r.start()
		r.leavesAlone()
		if r.settles(Covered); sent.Load() > 0 {
			r.Fatalf("%d writes", sent.Load())
		}
	})
}

func TestNoRouteLeavesTheMissionAloneAndNamesTheLegAndTheTarget(t *testing.T) {
	on(t, func(r *rig) {
		r.configure([][2]float64{{0, 0}, {1400, 0}}, func(s *settings.Settings) {
			s.Planning.Radius, s.Planning.SNR = nil, &settings.Target{Value: 25}
		})
		r.upload(across(0))
		r.start()
		r.leavesAlone()
		r.settles(NoRoute)
		r.wasTold(mavlink.SeverityWarning, "NO covered route", "item 2 to item 3", "needs snr 22.")
		if err := r.d.Replan(r.ctx); !errors.Is(err, ErrNoRoute) {
			r.Fatalf("Replan gave %v", err)
		}
	})
}

func TestTellsThatTheMissionIsCoveredAsIs(t *testing.T) {
	on(t, func(r *rig) {
		r.start()
		for _, items := range [][]mission.Item{nearby(), long(9, 0)[:7]} {
			r.upload(items)
			r.settles(Covered)
			r.wasTold(mavlink.SeverityInfo, "covered as is")
		}
	})
}

func TestTellsOfARerouteWithTheAddedDistanceAndAReminder(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		plan := r.d.Status().Result
		added := fmt.Sprintf("+%.0f m", plan.Flight.Length-plan.Original.Length)
		r.wasTold(mavlink.SeverityNotice, "rerouted", added, "download the mission again")
		if time.Sleep(2 * time.Minute); len(r.told()) > 0 {
			r.Fatal("an idle daemon spoke")
		}
	})
}

func TestWarnsWhenTheLinkLossTimeoutIsShorterThanTheToleratedOutage(t *testing.T) {
	on(t, func(r *rig) {
		for name, value := range map[string]float64{"COM_DL_LOSS_T": 7, "NAV_DLL_ACT": 2, "FS_GCS_TIMEOUT": 7, "FS_GCS_ENABLE": 1} {
			r.autopilot.SetParam(name, value)
		}
		r.configure(northField, func(s *settings.Settings) { s.Planning.MaxOutage = 12 })
		r.upload(nearby())
		r.start()
		r.settles(Covered)
		r.wasTold(mavlink.SeverityWarning, "link-loss timeout 7 s < outage 12 s")
		r.autopilot.SetParam("COM_DL_LOSS_T", 20)
		r.autopilot.SetParam("FS_GCS_TIMEOUT", 20)
		if time.Sleep(2 * paramsInterval); len(r.d.Status().Warnings) > 0 {
			r.Fatal(r.d.Status().Warnings)
		}
	})
}

func TestThePilotHearsThatTheFailsafeIsOff(t *testing.T) {
	on(t, func(r *rig) {
		r.autopilot.SetParam("NAV_DLL_ACT", 0)
		r.autopilot.SetParam("FS_GCS_ENABLE", 0)
		r.upload(nearby())
		r.start()
		r.settles(Covered)
		r.wasTold(mavlink.SeverityWarning, "link-loss failsafe is OFF")
	})
}

// noFlyPoint names a no-fly file whose one zone, a point on the route, has no radius.
func noFlyPoint(t testing.TB) func(*settings.Settings) {
	path, on := filepath.Join(t.TempDir(), "mast.geojson"), at(100, 0)
	must(t, os.WriteFile(path, fmt.Appendf(nil, `{"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"name":"mast"},"geometry":{"type":"Point","coordinates":[%v,%v]}},
		{"type":"Feature","properties":{"radius":5},"geometry":{"type":"Point","coordinates":[9,48]}}]}`, on.Lon, on.Lat), 0o644))
	return func(s *settings.Settings) { s.Planning.NoFly = []string{path} }
}

func TestAnUnenforcedNoFlyPointIsHeardForEachMissionAndOccasion(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(northField, noFlyPoint(r))
		r.upload(nearby())
		r.start()
		r.settles(Covered)
		brief := r.d.Status().Findings.Of(finding.Unchecked)[0].Brief
		if heard, want := r.told(), slices.Concat(statusTexts(mavlink.SeverityInfo, "mission is covered as is; 1 NOT checked"), statusTexts(mavlink.SeverityWarning, brief)); !slices.Equal(heard, want) {
			r.Fatalf("heard %v", heard)
		}
		must(r, r.d.Replan(r.ctx))
		if heard := r.told(); len(heard) > 0 {
			r.Fatalf("a replan that found the same said %v", heard)
		}
		for _, occasion := range []func(){func() { r.upload(across(0)) }, func() { r.station(sim.Faults{}) }, func() { r.autopilot.SetArmed(true) }} {
			occasion()
			r.settles(Rerouted)
			r.wasTold(mavlink.SeverityWarning, brief)
		}
	}, px4, arduPilot)
}

func TestTheFindingsOfAMissionThatIsLeftAloneAreItsOwn(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(northField, func(s *settings.Settings) { s.Daemon.Advisory = true })
		var items []mission.Item
		for i := range 9 {
			items = append(items, waypoint(float64(i%2*1400), float64(i)))
		}
		r.upload(items)
		r.start()
		r.settles(NotCovered)
		heard := r.told()
		if faults := r.d.Status().Findings.Of(finding.Fault); len(faults) < 3 || len(heard) > 4 || !strings.Contains(fmt.Sprint(heard), "more like it") {
			r.Fatalf("heard %v of %v", heard, faults)
		}
	}, arduPilot)
}

func TestAZoneStopsBlockingOnceItHasEnded(t *testing.T) {
	on(t, func(r *rig) {
		path, home := filepath.Join(r.TempDir(), "show.geojson"), at(0, 0)
		must(r, os.WriteFile(path, fmt.Appendf(nil, `{"type":"Feature","properties":{"radius":50,"valid_to":%q},"geometry":{"type":"Point","coordinates":[%v,%v]}}`,
			time.Now().Add(time.Minute).Format(time.RFC3339), home.Lon, home.Lat), 0o644))
		r.configure(northField, func(s *settings.Settings) { s.Planning.NoFly = []string{path} })
		r.upload(nearby())
		r.start()
		r.settles(NoRoute)
		time.Sleep(time.Minute)
		r.settles(Covered)
	}, px4)
}
