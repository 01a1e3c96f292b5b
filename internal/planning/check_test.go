package planning_test

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

func TestALegIsJudgedAtItsWorstAltitude(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	w.settings.Radius, w.settings.SNR, w.settings.Margin = nil, &settings.Target{Value: 20}, 0
	for altitude, covered := range map[float32]bool{90: true, 600: false} {
		up := w.waypoint(0, 100)
		up.Z = altitude
		r := w.check(t, w.mission(w.waypoint(900, 0), up))
		want := 80 - 10*math.Log10(900*900+math.Pow(float64(altitude)-12.5, 2))
		if r.Feasible != covered || math.Abs(float64(r.Flight.Weakest())-want) > 0.001 {
			t.Errorf("at %v m: covered %v, weakest %.3f dB, want %.3f", altitude, r.Feasible, r.Flight.Weakest(), want)
		}
	}
}

func TestAnOutageRunsOnAcrossWaypoints(t *testing.T) {
	w := newWorld(t, zurich, 0, 0, 2300, 0)
	w.settings.Margin, w.settings.MaxOutage = 0, 45
	hold := w.waypoint(1150, 0)
	hold.Params[0] = 20
	for name, c := range map[string]struct {
		items    []mission.Item
		recovery float64
		outage   float64
		covered  bool
	}{
		"split by waypoints": {[]mission.Item{w.waypoint(1100, 0), w.waypoint(1200, 0), w.waypoint(2300, 0)}, 0, 30, true},
		"with a hold":        {[]mission.Item{hold, w.waypoint(2300, 0)}, 0, 50, false},
		"at a lower speed":   {[]mission.Item{command(mission.CmdChangeSpeed, 1, 5, -1), w.waypoint(2300, 0)}, 0, 60, false},
		"a dip that counts":  {[]mission.Item{w.waypoint(1310, 0), w.waypoint(0, 0)}, 1.9, 30, true},
		"a dip too short":    {[]mission.Item{w.waypoint(1310, 0), w.waypoint(0, 0)}, 2.1, 62, false},
		"an endless loop":    {[]mission.Item{w.waypoint(1010, 0), w.waypoint(1020, 0), command(mission.CmdJump, 2, -1)}, 0, -1, false},
	} {
		w.settings.MinRecovery = &c.recovery
		r := w.check(t, w.mission(c.items...))
		if r.Feasible != c.covered || c.outage >= 0 && math.Abs(r.Flight.LongestOutage-c.outage) > 0.01 {
			t.Errorf("%s: covered %v, outage %.2f s", name, r.Feasible, r.Flight.LongestOutage)
		}
	}
}

func TestALongFenceEdgeIsStraightInLatitudeAndLongitude(t *testing.T) {
	w := newWorld(t, mission.Position{Lat: 60, Lon: 10}, 0, 0)
	w.settings.Margin = 0
	// The geodesic between the corners would pass 100 m north of the parallel.
	south := mission.Zone{Outer: []mission.Position{{Lat: 60.001, Lon: 9.5}, {Lat: 60.001, Lon: 10.5}, {Lat: 61, Lon: 10}}}
	for y, allowed := range map[float64]bool{110: true, 113: false} {
		m := w.mission(w.waypoint(0, y))
		m.Fence.KeepOut = []mission.Zone{south}
		if r := w.check(t, m); r.Feasible != allowed {
			t.Errorf("%v m north: %v", y, r.Feasible)
		}
	}
}

func TestPositionZeroIsNotVouchedForOnPX4ItselfButIsBeforeAnUpload(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(100, 0), command(mission.CmdLand))
	for _, stored := range []bool{false, true} {
		if r := must(t)(newService(t, w.settings).Check(t.Context(), m, planning.Conditions{Stored: stored})); r.Feasible == stored {
			t.Errorf("stored %v: covered %v: %s", stored, r.Feasible, r.Reason)
		}
	}
}

func TestACheckStartsWhereTheVehicleTakesTheMissionUp(t *testing.T) {
	w := archWorld(t)
	m := w.reroute(t, w.mission(w.waypoint(4000, 0))).Mission
	for item, covered := range map[int]bool{0: true, len(m.Items) - 1: false} {
		start := &mission.Start{Position: w.at(0, 0), Item: item}
		if r := must(t)(newService(t, w.settings).Check(t.Context(), m, planning.Conditions{Start: start})); r.Feasible != covered {
			t.Errorf("from item %d: covered %v: %s", item, r.Feasible, r.Reason)
		}
	}
}
