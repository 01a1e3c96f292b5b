package daemon

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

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

func TestAMixedMissionOnAnArmedVehicleIsAnnouncedUntilItCanBeMended(t *testing.T) {
	on(t, func(r *rig) {
		r.spy = onSlot(4, func() { r.wire.After(0); r.autopilot.SetArmed(true) })
		original := r.upload(across(0))
		r.start()
		r.settles(Unsafe)
		sent := r.countWrites()
		r.restart()
		time.Sleep(10 * time.Second)
		for range 3 {
			r.told()
			time.Sleep(unsafeRepeat + time.Second)
			r.wasTold(mavlink.SeverityCritical, "do not fly")
		}
		if sent.Load() > 0 {
			r.Fatalf("%d writes to an armed vehicle", sent.Load())
		}
		r.autopilot.SetArmed(false)
		r.autopilot.SetHome(home)
		r.settles(Rerouted)
		r.holdsDetourOf(original)
	}, arduPilot)
}
