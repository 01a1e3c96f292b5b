package geofence

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

var fenceHome = mission.Home{Position: geo.Position{Lat: 47.4, Lon: 8.5}, Altitude: 400}

func eastOfHome(metres float64) geo.Position {
	return geo.NewPlane(fenceHome.Position).Position(planner.Point{X: metres})
}

// storedZones has two inclusion circles that overlap from 100 m to 1,000 m east of
// home, and an exclusion circle from 450 m to 550 m.
func storedZones() mission.Fence {
	return mission.Fence{
		KeepIn:  [][]mission.Zone{{{Center: eastOfHome(0), Radius: 1000}}, {{Center: eastOfHome(1100), Radius: 1000}}},
		KeepOut: []mission.Zone{{Center: eastOfHome(500), Radius: 50}},
	}
}

func parseParams(t *testing.T, text string) map[string]float64 {
	params := map[string]float64{}
	for _, pair := range strings.Fields(text) {
		name, value, _ := strings.Cut(pair, "=")
		var err error
		if params[name], err = strconv.ParseFloat(value, 64); err != nil || !slices.Contains(slices.Concat(ParameterNames(mission.PX4, 0), ParameterNames(mission.ArduPilot, 0)), name) {
			t.Fatalf("%s is not read, or no number", pair)
		}
	}
	return params
}

func TestEachFirmwareAppliesItsOwnFence(t *testing.T) {
	type spot struct{ east, height float64 }
	const on = "FENCE_ENABLE=1 FENCE_MARGIN=2 "
	enable, setHome := mission.Item{Command: mavcmd.FenceEnable, Params: [4]float32{1}}, mission.Item{Command: mission.CmdSetHome}
	for name, c := range map[string]struct {
		params          string
		vehicle         Autopilot
		allowed, barred []spot
		finding         finding.Code
	}{
		"nothing was read":  {allowed: []spot{{300, 999}}, barred: []spot{{500, 50}, {1500, 50}}},
		"off":               {params: "FENCE_ENABLE=0 FENCE_TYPE=7 FENCE_RADIUS=10 FENCE_ALT_MAX=10", allowed: []spot{{500, 50}, {9000, 50}}, finding: "fence-off"},
		"on when armed":     {params: "FENCE_ENABLE=0 FENCE_AUTOENABLE=3", barred: []spot{{500, 50}}},
		"on by a switch":    {params: "FENCE_ENABLE=0", vehicle: Autopilot{Active: true}, barred: []spot{{500, 50}}},
		"on by the mission": {params: "FENCE_ENABLE=0", vehicle: Autopilot{Items: []mission.Item{enable}}, barred: []spot{{500, 50}}},
		"off by the mission": {
			params: "FENCE_ENABLE=0", vehicle: Autopilot{Items: []mission.Item{{Command: mavcmd.FenceEnable}}}, allowed: []spot{{500, 50}}, finding: "fence-off",
		},
		"intersection":    {params: on + "FENCE_TYPE=4 FENCE_RADIUS=10 FENCE_ALT_MAX=10", allowed: []spot{{300, 50}}, barred: []spot{{0, 50}, {1500, 50}}},
		"union":           {params: on + "FENCE_TYPE=4 FENCE_OPTIONS=3", allowed: []spot{{0, 50}, {1000, 50}, {1500, 50}}, barred: []spot{{500, 50}, {2200, 50}}},
		"circle":          {params: on + "FENCE_TYPE=2 FENCE_RADIUS=1500", allowed: []spot{{500, 50}, {1497, 50}}, barred: []spot{{1499, 50}}, finding: "fence-off"},
		"circle of 0 m":   {params: on + "FENCE_TYPE=6 FENCE_RADIUS=0", barred: []spot{{300, 50}}},
		"wide margin":     {params: "FENCE_ENABLE=1 FENCE_MARGIN=2 FENCE_MARGIN_XY=40", allowed: []spot{{400, 50}, {950, 50}}, barred: []spot{{420, 50}, {970, 50}}},
		"ceiling":         {params: on + "FENCE_TYPE=5 FENCE_ALT_MAX=100 FENCE_ALT_MIN=60", allowed: []spot{{300, 98}, {300, 5}}, barred: []spot{{300, 99}}},
		"floor":           {params: on + "FENCE_TYPE=12 FENCE_ALT_MAX=10 FENCE_ALT_MIN=30", allowed: []spot{{300, 32}}, barred: []spot{{300, 31}}},
		"no margin":       {params: "FENCE_ENABLE=1 FENCE_MARGIN=0 FENCE_TYPE=5 FENCE_ALT_MAX=100", allowed: []spot{{300, 99}}, barred: []spot{{300, 100}}},
		"above sea level": {params: on + "FENCE_TYPE=5 FENCE_ALT_MAX=500 FENCE_ALT_MAX_TP=0", allowed: []spot{{300, 98}}, barred: []spot{{300, 99}}},
		"above origin":    {params: on + "FENCE_TYPE=5 FENCE_ALT_MAX=100 FENCE_ALT_MAX_TP=2", barred: []spot{{300, 99}}, finding: "fence-unchecked"},
		"home moves":      {params: on + "FENCE_TYPE=6 FENCE_RADIUS=900", vehicle: Autopilot{Items: []mission.Item{setHome}}, finding: "fence-unchecked"},
		"PX4 by default":  {params: "GF_ACTION=2 GF_MAX_HOR_DIST=0 GF_MAX_VER_DIST=0", allowed: []spot{{300, 999}}, barred: []spot{{500, 50}, {1500, 50}}},
		"PX4's limits":    {params: "GF_ACTION=1 GF_MAX_HOR_DIST=800 GF_MAX_VER_DIST=120", allowed: []spot{{799, 119}}, barred: []spot{{801, 50}, {300, 120}}},
		"PX4 no action":   {params: "GF_ACTION=0 GF_MAX_HOR_DIST=800", barred: []spot{{500, 50}, {801, 50}}, finding: "fence-off"},
		"PX4 predicts":    {params: "GF_ACTION=2 GF_PREDICT=1", finding: "fence-unchecked"},
	} {
		a := c.vehicle
		a.Firmware, a.Params, a.Stored, a.Home = mission.ArduPilot, parseParams(t, c.params), storedZones(), &fenceHome
		if strings.HasPrefix(name, "PX4") {
			a.Firmware = mission.PX4
		}
		applied := a.Fence()
		fence := New(geo.Globe, applied.Airspace, Options{})
		for i, s := range slices.Concat(c.allowed, c.barred) {
			at := geo.Segment{Start: eastOfHome(s.east), End: eastOfHome(s.east)}
			h := Heights{AboveHome: Band{s.height, s.height, Known}, AboveSeaLevel: Band{s.height + 400, s.height + 400, Known}}
			if allowed := fence.Check(at, 0) == nil && fence.CheckHeights(at, h, 0) == nil; allowed != (i < len(c.allowed)) {
				t.Errorf("%s: %+v is allowed: %v", name, s, allowed)
			}
		}
		if found := applied.Findings(geo.Globe, nil); len(found) > 1 || (len(found) == 1) != (c.finding != "") || len(found) == 1 && found[0].Code != c.finding {
			t.Errorf("%s: findings %+v, want %q", name, found, c.finding)
		}
	}
}

func TestACircleWithoutHomeIsUnchecked(t *testing.T) {
	found := Autopilot{Firmware: mission.PX4, Params: parseParams(t, "GF_MAX_HOR_DIST=800")}.Fence().Findings(geo.Globe, nil)
	if len(found) != 1 || found[0].Severity != finding.Unchecked {
		t.Errorf("got %+v", found)
	}
}

func TestAStoredFenceIsRecognisedInAPlan(t *testing.T) {
	a, reordered, moved := Autopilot{Stored: storedZones()}, storedZones(), storedZones()
	slices.Reverse(reordered.KeepIn)
	moved.KeepOut[0].Center = eastOfHome(501)
	if !a.Stores(reordered) || a.Stores(moved) || a.Stores(mission.Fence{KeepIn: a.Stored.KeepIn}) {
		t.Error("want only the reordered one")
	}
}
