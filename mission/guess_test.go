package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestTheVehicleIsGuessedFromItsItems(t *testing.T) {
	circuit := func(height float32, landY float64, more ...mission.Item) []mission.Item {
		return append(more, takeoff(30), wp(300, 0, 80), wp(0, 700, 50), wp(0, 400, height), land(0, landY))
	}
	for name, c := range map[string]struct {
		items []mission.Item
		wings bool
	}{
		"a glide":                      {circuit(28, 0), true},
		"a steep descent":              {circuit(28, 300), false},
		"a landing from cruise height": {circuit(80, 0), false},
		"a glide after a hover":        {circuit(28, 0, nav(mission.CmdWaypoint, 5, 5, 30, 10)), false},
		"a low loiter to altitude":     {[]mission.Item{takeoff(10), nav(mission.CmdLoiterToAlt, 0, 100, 20), rtl()}, false},
		"a high one":                   {[]mission.Item{takeoff(10), nav(mission.CmdLoiterToAlt, 0, 100, 90), rtl()}, true},
		"a low one with a radius":      {[]mission.Item{takeoff(10), nav(mission.CmdLoiterToAlt, 0, 100, 20, 0, 60), rtl()}, true},
		"a pitch before a spline":      {[]mission.Item{inPlace(mission.CmdTakeoff, 30, 15), nav(mission.CmdSplineWaypoint, 0, 100, 20)}, false},
	} {
		if got := build(0, 0, c.items...).TurnsWide(); got != c.wings {
			t.Errorf("%s: on wings is %v", name, got)
		}
	}
}
