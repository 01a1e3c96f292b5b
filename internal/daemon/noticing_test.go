package daemon

import (
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// long returns a mission of n items over the gap.
func long(n int, tag float64) []mission.Item {
	items := []mission.Item{item(mission.CmdTakeoff, 0, 0, 50)}
	for i := range n - 3 {
		items = append(items, waypoint(float64(100+i), tag))
	}
	return append(items, across(0)[2:]...)
}

func keepOut(east, north float64, radius float32) []mission.Item {
	circle := item(mission.CmdFenceKeepOutCircle, east, north, 0)
	circle.Frame, circle.Params[0] = mission.FrameSeaLevel, radius
	return []mission.Item{circle}
}

// goesNorth says on which side the stored mission passes the gap, and fails if
// it has waypoints on both.
func (r *rig) goesNorth() bool {
	r.Helper()
	beyond := func(sign float64) bool {
		return slices.ContainsFunc(r.autopilot.Mission(), func(it mission.Item) bool {
			return sign*(it.Position().Lat-home.Lat) > 0.0005
		})
	}
	if beyond(1) == beyond(-1) {
		r.Fatalf("not exactly one detour in %v", r.autopilot.Mission())
	}
	return beyond(1)
}

func (r *rig) configure(field [][2]float64, changes ...func(*settings.Settings)) {
	r.config = testConfig(r, field, changes...)
	if r.process != nil {
		r.d.Configure(r.config)
	}
}

func TestReplansWhenTheMissionChanges(t *testing.T) {
	on(t, func(r *rig) {
		r.start()
		r.settles(NoMission)
		original := r.upload(long(20, 0))
		r.until("the upload", 10*time.Second, func() bool { return r.autopilot.Uploads() == 1 })
		r.settles(Rerouted)
		r.holdsDetourOf(original)
		r.upload(nil)
		if r.settles(NoMission); r.d.Status().Result == nil || r.d.Status().Original != nil {
			r.Fatalf("with no mission the status is %+v", r.d.Status())
		}
	})
}

func TestReplansFromTheOriginalWhenTheFenceChanges(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(bothFields)
		original := r.rerouted()
		first := r.autopilot.Mission()
		for _, step := range []struct {
			fence []mission.Item
			north bool
		}{{keepOut(700, 600, 550), false}, {keepOut(700, -600, 550), true}, {keepOut(700, 600, 550), false}, {nil, true}} {
			must(r, r.autopilot.SetFence(step.fence))
			r.settles(Rerouted)
			if r.holdsDetourOf(original); r.goesNorth() != step.north {
				r.Fatalf("with the fence %v the detour is on the wrong side", step.fence)
			}
		}
		r.holds(first)
	})
}

func TestAReturnToTheVehiclesRallyPointIsChecked(t *testing.T) {
	on(t, func(r *rig) {
		r.upload([]mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(400, 0), {Frame: mission.FrameMission, Command: mission.CmdReturnToLaunch, AutoContinue: true}})
		r.start()
		r.settles(Covered)
		must(r, r.autopilot.SetRally([]mission.Item{item(mission.CmdRallyPoint, 595, 0, 50)}))
		r.settles(NoRoute)
		must(r, r.autopilot.SetRally(nil))
		r.settles(Covered)
	}, px4, arduPilot)
}

func TestAStoredWaypointAtZeroIsNotHereOnPX4(t *testing.T) {
	on(t, func(r *rig) {
		must(r, r.autopilot.SetMission([]mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(100, 0).At(mission.Position{})}))
		r.start()
		r.settles(NoRoute)
	}, px4)
}

func TestReplansWhenHomeChanges(t *testing.T) {
	on(t, func(r *rig) {
		original := r.upload([]mission.Item{waypoint(1400, 0), waypoint(1500, 0)})
		r.autopilot.SetHome(mission.Home{Position: at(1300, 0), Altitude: 400})
		r.start()
		r.settles(Covered)
		r.autopilot.SetHome(home)
		r.settles(Rerouted)
		r.holdsDetourOf(original)
	}, px4, arduPilot)
}

func TestAWanderingHomeCausesNoUpload(t *testing.T) {
	on(t, func(r *rig) {
		r.upload([]mission.Item{waypoint(1400, 0), waypoint(1500, 0)})
		r.start()
		r.settles(Rerouted)
		r.autopilot.SetHome(mission.Home{Position: at(2, 2), Altitude: 401})
		r.leavesAlone()
		r.restart()
		r.leavesAlone()
		r.settles(Rerouted)
	}, px4, arduPilot)
}

func TestReplansFromTheOriginalWhenTheTowersChange(t *testing.T) {
	on(t, func(r *rig) {
		original := r.rerouted()
		r.configure(southField)
		r.settles(Rerouted)
		if r.holdsDetourOf(original); r.goesNorth() {
			r.Fatal("the old detour stayed")
		}
		r.configure(fullField)
		r.settles(Covered)
		r.holds(original)
	})
}

func TestReplansWhenTheSettingsChange(t *testing.T) {
	on(t, func(r *rig) {
		original := r.rerouted()
		r.configure(northField, func(s *settings.Settings) { s.Planning.Radius = new(800.0) })
		r.settles(Covered)
		r.holds(original)
	})
}

func TestPX4sIDsSpareAllPolling(t *testing.T) {
	on(t, func(r *rig) {
		var reads atomic.Int32
		r.spy = func(m mavlink.Message) {
			if _, ok := m.(*mavlink.MissionRequestList); ok {
				reads.Add(1)
			}
		}
		r.rerouted()
		time.Sleep(5 * time.Second)
		reads.Store(0)
		if time.Sleep(time.Minute); reads.Load() > 0 {
			r.Fatalf("%d reads of an unchanged mission", reads.Load())
		}
	}, px4)
}

func TestCatchesAnEditThatKeepsTheItemCount(t *testing.T) {
	on(t, func(r *rig) {
		r.upload(long(20, 0)[:18])
		r.start()
		r.settles(Covered)
		edit := r.autopilot.Mission()
		edit[17] = edit[17].At(at(1400, 0))
		r.upload(edit)
		r.until("the upload", 10*time.Second, func() bool { return r.autopilot.Uploads() == 1 })
		r.holdsDetourOf(edit)
	})
}

func TestPollingStaysLightOnASlowLink(t *testing.T) {
	on(t, func(r *rig) {
		r.faults = sim.Faults{Baud: 57600, Delay: 20 * time.Millisecond}
		r.upload(long(100, 0)[:98])
		r.start()
		r.settles(Covered)
		before := r.wire.Count()
		const period, largest = 300, 50 // seconds; bytes in a mission item's frame
		time.Sleep(period * time.Second)
		if share := float64(r.wire.Count()-before) * largest / (period * 5760); share > 0.15 {
			r.Fatalf("the idle daemon's traffic may take %.0f %% of the link", 100*share)
		}
		edit := r.autopilot.Mission()
		edit[50] = edit[50].At(at(1400, 0))
		r.upload(edit)
		r.until("the upload", 3*time.Minute, func() bool { return r.verdict().Kind == Rerouted })
		r.holdsDetourOf(edit)
	}, oldPX4, arduPilot)
}

func TestPollingNeverFailsAPilotsTransfer(t *testing.T) {
	on(t, func(r *rig) {
		r.faults = sim.Faults{Delay: 30 * time.Millisecond}
		r.start()
		pilot := r.plainStation(10 * time.Millisecond)
		for i := range 50 {
			time.Sleep(time.Duration(i) * 53 * time.Millisecond)
			if !pilot.send(long(12, float64(i))[:10], -1) {
				r.Fatalf("upload %d failed", i)
			}
		}
	})
}

func TestAStationThatVerifiesItsUploadIsGivenTimeToDoSo(t *testing.T) {
	on(t, func(r *rig) {
		r.start()
		for i := range 10 {
			time.Sleep(5100 * time.Millisecond) // so that the links' streams differ in phase
			_, err := r.station(sim.Faults{Delay: time.Millisecond}).Upload(r.ctx, across(i), mavlink.UploadOptions{})
			must(r, err)
		}
	}, px4, arduPilot)
}

func TestNeverPlansFromADownloadThatMixesTwoMissions(t *testing.T) {
	on(t, func(r *rig) {
		r.upload(long(8, 0))
		var second []mission.Item
		r.spy = func(m mavlink.Message) {
			if q, ok := m.(*mavlink.MissionRequestInt); ok && q.Seq == 4 && second == nil {
				second = long(8, 40)
				must(r, r.autopilot.SetMission(second))
			}
		}
		r.start()
		r.settles(Rerouted)
		r.holdsDetourOf(long(8, 40))
		if c := r.d.Status().Counters; c.PilotMissions != 1 || c.Uploads != 1 {
			r.Fatalf("more than the second mission was seen: %+v", c)
		}
	})
}

func toDestination(east, north float64) func(*settings.Settings) {
	return func(s *settings.Settings) { s.To = &settings.Pair{at(east, north).Lat, at(east, north).Lon} }
}

func (r *rig) holdsRouteTo(east, north float64) {
	r.Helper()
	items := r.autopilot.Mission()
	if len(items) == 0 || geo.Distance(items[len(items)-1].Position(), at(east, north)) > 0.1 {
		r.Fatalf("the mission does not end at %v: %v", at(east, north), items)
	}
	must(r, r.detourOf(items, items))
}

func TestKeepsADestinationPlannedAndUploaded(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(northField, toDestination(1400, 0))
		r.start()
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 0)
		r.restart()
		r.leavesAlone()

		r.configure(southField, toDestination(1400, 0))
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 0)

		r.upload(nil)
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 0)

		r.autopilot.SetHome(mission.Home{Position: at(1400, 0), Altitude: 400})
		r.leavesAlone()
	})
}

func TestAPilotsUploadDisplacesTheSettingsDestinationUntilThatChanges(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(northField, toDestination(1400, 0))
		r.start()
		r.settles(Rerouted)
		pilots := r.upload(nearby())
		r.settles(Covered)
		r.restart()
		r.leavesAlone()

		r.configure(northField, toDestination(1400, 5))
		r.settles(Rerouted)
		r.holdsRouteTo(1400, 5)
		_, err := r.d.Restore(r.ctx)
		must(r, err)
		r.holds(pilots)
		r.leavesAlone()
	})
}

func TestKeepsAMissionFilePlannedAndUploaded(t *testing.T) {
	on(t, func(r *rig) {
		path := filepath.Join(r.TempDir(), "job.plan")
		for tag := range 2 {
			data, err := (&mission.Mission{Home: &home, Items: across(tag)}).Encode(mission.FormatPlan)
			must(r, err)
			must(r, os.WriteFile(path, data, 0o644))
			if r.configure(northField, func(s *settings.Settings) { s.Mission = path }); tag == 0 {
				r.start()
			}
			r.settles(Rerouted)
			r.holdsDetourOf(across(tag))
		}
		r.restart()
		r.leavesAlone()
	})
}

func TestWaitsForTheAutopilotAndForHome(t *testing.T) {
	homeless := arduPilot
	homeless.Home = nil
	on(t, func(r *rig) {
		original := r.upload(across(0))
		r.start()
		r.wire.After(0)
		r.leavesAlone()
		r.wire.Mend()
		r.leavesAlone()
		if v := r.verdict(); v.Line != "Waiting for the home position" {
			r.Fatalf("verdict %q", v.Line)
		}
		r.autopilot.SetHome(home)
		r.settles(Rerouted)
		r.holdsDetourOf(original)
	}, homeless)
}

func TestSurvivesARebootOfTheAutopilot(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		r.autopilot.Reboot()
		r.leavesAlone()
		r.settles(Rerouted)
		r.autopilot.Reboot()
		second := r.upload(across(30))
		time.Sleep(10 * time.Second)
		r.settles(Rerouted)
		r.holdsDetourOf(second)
	})
}
