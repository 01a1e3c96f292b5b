package daemon

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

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
		r.autopilot.SetParam("FENCE_TYPE", 4) // polygons and circles only
		r.autopilot.SetParam("FENCE_ENABLE", 1)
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

func TestReplansAtOnceWhenAParameterChanges(t *testing.T) {
	on(t, func(r *rig) {
		r.upload(nearby())
		r.start()
		r.settles(Covered)
		r.autopilot.SetParam("RTL_RETURN_ALT", 90)
		r.autopilot.SetParam("RTL_ALT", 9000)
		r.until("the replan", 3*time.Second, func() bool { return r.d.Status().Replans[0].Cause == string(causeParams) })
	}, px4, arduPilot)
}
