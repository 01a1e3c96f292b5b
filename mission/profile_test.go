package mission_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestBandsOverAHill(t *testing.T) {
	// The ground is at 520 m at the first waypoint, 700 m halfway and 540 m at the end.
	hill := mission.Elevations{Home: homeAltitude, Start: 520, Below: 700, End: 540}
	a, b := wp(0, 100, 50), wp(0, 900, 70)
	follows := func(it mission.Item) mission.Item { return in(mission.FrameTerrain, it) }
	for name, c := range map[string]struct {
		mission   *mission.Mission
		low, high float64
	}{
		"above home":                       {px4(a, b), 560, 560},
		"on to sea level":                  {px4(a, in(mission.FrameSeaLevelInt, wp(0, 900, 650))), 600, 600},
		"on to terrain":                    {arduCopter(a, follows(b)), 750, 750},
		"off terrain":                      {arduCopter(follows(a), b), 570, 570},
		"level to a landing":               {arduCopter(follows(a), land(0, 900)), 570, 570},
		"a landing that follows terrain":   {arduCopter(follows(a), follows(land(0, 900))), 750, 750},
		"a glide":                          {build(mission.PX4, plane, a, nav(mission.CmdLand, 0, 900, 40)), 545, 545},
		"a loiter to altitude":             {build(mission.PX4, plane, a, nav(mission.CmdLoiterToAlt, 0, 900, 90)), 550, 590},
		"a return that climbs":             {px4(a, rtl()), 560, 560},
		"a return does not follow terrain": {arduCopter(follows(a), rtl()), 570, 570},
		"ArduPlane's return":               {build(mission.ArduPilot, plane, a, rtl()), 550, 560},
		"a home set in the air":            {arduCopter(a, do(mission.CmdSetHome, 1), b), 560, 610},
	} {
		legs := trackOf(t, c.mission, propertyOptions).Legs
		l := legs[slices.IndexFunc(legs, func(l mission.Leg) bool { return l.Start == at(0, 100) && l.End != l.Start })]
		if low, high := l.Band(0.5, hill); low != c.low || high != c.high {
			t.Errorf("%s: got %v..%v, want %v..%v from %+v", name, low, high, c.low, c.high, l.Profiles)
		}
	}
}

func TestEveryFlownHeightIsInItsLegsBand(t *testing.T) {
	level := mission.Elevations{Home: homeAltitude, Start: homeAltitude, End: homeAltitude, Below: homeAltitude}
	forRandomMissions(t, func(m *mission.Mission) error {
		legs := trackOf(t, m, propertyOptions).Legs
		for _, f := range flownBy(m) {
			for _, v := range fly(m, f).moves {
				if !slices.ContainsFunc(legs, func(l mission.Leg) bool {
					low, high := l.Band(0.25, level)
					z := homeAltitude + 0.75*v.height + 0.25*v.ending
					return v.within(l) && low-0.01 <= z && z <= high+0.01 && low >= homeAltitude+l.Low-0.01 && high <= homeAltitude+l.High+0.01
				}) {
					return fmt.Errorf("%v flies %s>%s at %v..%v", f, xy(v.from), xy(v.to), v.height, v.ending)
				}
			}
		}
		return nil
	})
}

func TestLegsSayWhereTheyMeetTheGround(t *testing.T) {
	for want, m := range map[string]*mission.Mission{
		"up - both - down": px4(takeoff(30), nav(94, 0, 500, 30), land(0, 900)),
		"up - down":        build(mission.PX4, plane, nav(mission.CmdTakeoff, 100, 0, 30), wp(0, 900, 40), land(0, 100)),
	} {
		var got []string
		for _, l := range trackOf(t, m, mission.LegOptions{}).Legs {
			got = append(got, map[[2]bool]string{{}: "-", {true, false}: "up", {false, true}: "down", {true, true}: "both"}[[2]bool{l.LiftsOff, l.TouchesDown}])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}
