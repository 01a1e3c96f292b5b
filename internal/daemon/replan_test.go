package daemon

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/settings"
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
