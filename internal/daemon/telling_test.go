package daemon

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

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

func TestRepeatsAStandingWarningWhenAGroundStationAppearsAndOnArming(t *testing.T) {
	on(t, func(r *rig) {
		r.configure([][2]float64{{0, 0}, {1400, 0}})
		r.upload(across(0))
		r.start()
		r.settles(NoRoute)
		for _, occasion := range []func(){func() { r.station(sim.Faults{}) }, func() { r.autopilot.SetArmed(true) }} {
			r.told()
			if time.Sleep(time.Minute); len(r.told()) > 0 {
				r.Fatal("a warning was repeated with no occasion")
			}
			occasion()
			time.Sleep(3 * time.Second)
			r.wasTold(mavlink.SeverityWarning, "NO covered route", "item 2 to item 3")
		}
	})
}

func TestWarnsOfArmingBeforeTheMissionIsChecked(t *testing.T) {
	homeless := arduPilot
	homeless.Home = nil
	on(t, func(r *rig) {
		r.upload(across(0))
		r.start()
		time.Sleep(5 * time.Second)
		r.autopilot.SetArmed(true)
		time.Sleep(2 * time.Second)
		r.wasTold(mavlink.SeverityWarning, "armed before the mission was checked")
	}, homeless)
}

func TestWarnsInFlightOnLeavingPlannedCoverage(t *testing.T) {
	on(t, func(r *rig) {
		r.rerouted()
		r.autopilot.SetArmed(true)
		time.Sleep(30 * time.Second)
		r.autopilot.SetPosition(at(700, -300), 50)
		time.Sleep(3 * time.Second)
		if r.wasTold(mavlink.SeverityWarning, "OUTSIDE planned coverage"); !r.d.Status().OutOfCoverage {
			r.Fatal("the status does not show it")
		}
		r.autopilot.SetPosition(at(100, 0), 50)
		time.Sleep(6 * time.Second)
		if r.wasTold(mavlink.SeverityNotice, "back in coverage"); r.d.Status().OutOfCoverage {
			r.Fatal("the status still shows it")
		}
	}, px4, arduPilot)
}

func TestAFlightAsPlannedBringsNoWarning(t *testing.T) {
	for _, outage := range []float64{0, 60} {
		t.Run(fmt.Sprint("outage ", outage), func(t *testing.T) {
			on(t, func(r *rig) {
				r.configure(northField, func(s *settings.Settings) { s.Planning.MaxOutage = outage })
				r.upload(across(0))
				r.start()
				time.Sleep(10 * time.Second)
				r.autopilot.SetArmed(true)
				r.until("the landing", 20*time.Minute, func() bool { return !r.autopilot.Armed() })
				if n := r.d.Status().Counters.CoverageLosses; n > 0 {
					r.Fatal(r.told())
				}
			}, arduPilot)
		})
	}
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
		if time.Sleep(2 * limitsInterval); len(r.d.Status().Warnings) > 0 {
			r.Fatal(r.d.Status().Warnings)
		}
	})
}

func TestNoticesFitOneMessageEach(t *testing.T) {
	for text, want := range map[string][]string{
		"": nil,
		"item 13 to item 14: not covered; needs snr 14.2": {"item 13 to item 14: not covered;", "needs snr 14.2"},
		strings.Repeat("word ", 9):                        {strings.Repeat("word ", 7) + "word", "word"},
		strings.Repeat("x", 41):                           {strings.Repeat("x", 40), "x"},
	} {
		var got []string
		for _, n := range notices(mavlink.SeverityInfo, text) {
			got = append(got, strings.TrimPrefix(n.text, noticePrefix))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestTheWatchdogIsFedOnlyWhileTheMainLoopIsAlive(t *testing.T) {
	on(t, func(r *rig) {
		var fed atomic.Int32
		feeds := func() int32 { fed.Store(0); time.Sleep(10 * time.Second); return fed.Load() }
		r.options.Alive = func() { fed.Add(1) }
		r.start()
		r.wire.After(0)
		if time.Sleep(2 * stallLimit); feeds() == 0 {
			r.Error("not fed while waiting for the autopilot")
		}
		r.wire.Mend()
		r.settles(NoMission)
		stuck := make(chan struct{})
		r.disk.with(func() { r.disk.stuck = stuck })
		r.upload(across(0))
		if time.Sleep(stallLimit + 5*time.Second); feeds() > 0 {
			r.Error("fed while the main loop hangs")
		}
		close(stuck)
		if feeds() == 0 {
			r.Error("not fed after the main loop went on")
		}
	}, px4)
}
