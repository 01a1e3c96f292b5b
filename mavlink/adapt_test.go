package mavlink_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

var (
	asPX4    = mavlink.Profile{Firmware: mission.PX4, VehicleType: 2, Home: &testHome}
	asCopter = mavlink.Profile{Firmware: mission.ArduPilot, VehicleType: 2}
	asPlane  = mavlink.Profile{Firmware: mission.ArduPilot, VehicleType: 1}
)

type itemList = []mission.Item

func withParams(it mission.Item, params ...float32) mission.Item {
	copy(it.Params[:], params)
	return it
}

func inFrame(it mission.Item, f mission.Frame) mission.Item { it.Frame = f; return it }
func withXY(it mission.Item, x, y int32) mission.Item       { it.X, it.Y = x, y; return it }
func withZ(it mission.Item, z float32) mission.Item         { it.Z = z; return it }

var (
	aWaypoint = navItem(mission.CmdWaypoint, 3, 4, 50)
	aTakeoff  = navItem(mission.CmdTakeoff, 0, 0, 30)
	aLanding  = navItem(mission.CmdLand, 3, 4, 0)
	aReturn   = doItem(mission.CmdReturnToLaunch)
	aMode     = withZ(withXY(doItem(530, 0, 2, blank, blank), mission.Unset, mission.Unset), blank)
)

func TestAdaptMends(t *testing.T) {
	for name, c := range map[string]struct {
		profile  mavlink.Profile
		in, want itemList
		note     string
	}{
		"a return in a global frame": {asPX4, itemList{inFrame(withXY(aReturn, 0, 0), 3)}, itemList{aReturn}, ""},
		"an overflowed blank":        {asPX4, itemList{withXY(aReturn, math.MinInt32, mission.Unset)}, itemList{aReturn}, ""},
		"an unused parameter":        {asPX4, itemList{withParams(aTakeoff, 15)}, itemList{aTakeoff}, "item 1 (takeoff): PX4 does not use parameter 1"},
		"a takeoff here":             {asPX4, itemList{withXY(aTakeoff, 0, 0)}, itemList{aTakeoff}, "that of home"},
		"a landing here":             {asPX4, itemList{aWaypoint, withXY(aLanding, 0, 0)}, itemList{aWaypoint, aLanding}, "item before"},
		"a waypoint here, as high":   {asPX4, itemList{aWaypoint, withZ(withXY(aWaypoint, 0, 0), 0)}, itemList{aWaypoint, aWaypoint}, "item before"},
		"a condition delay":          {asPX4, itemList{doItem(112, 5)}, itemList{doItem(mission.CmdDelay, 5)}, "command 93"},
		"an old region of interest":  {asPX4, itemList{navItem(201, 1, 1, 5)}, itemList{navItem(195, 1, 1, 5)}, "command 195"},
		"an endless jump":            {asPX4, itemList{aWaypoint, doItem(177, 1, -1)}, itemList{aWaypoint, doItem(177, 1, 65535)}, "endless"},
		"an unknown command":         {asPX4, itemList{doItem(12345, blank, 2)}, itemList{doItem(12345, blank, 2)}, ""},
		"blank parameters":           {asCopter, itemList{withParams(aWaypoint, 0, blank, blank, blank)}, itemList{aWaypoint}, ""},
		"a heading":                  {asCopter, itemList{withParams(aWaypoint, 0, 0, 0, 90)}, itemList{withParams(aWaypoint, 0, 0, 0, 90)}, "ignores parameter 4"},
		"a fraction of a second":     {asCopter, itemList{withParams(aWaypoint, 0.5)}, itemList{withParams(aWaypoint, 0.5)}, "rounds parameter 1"},
		"a hold on a plane":          {asPlane, itemList{withParams(aWaypoint, 5)}, itemList{withParams(aWaypoint, 5)}, "ignores parameter 1"},
		"camera modes among jumps": {
			asCopter,
			itemList{aMode, aTakeoff, aMode, aWaypoint, doItem(177, 3, 1), doItem(177, 2, 1), doItem(177, 4, 1)},
			itemList{aTakeoff, aWaypoint, doItem(177, 2, 1), doItem(177, 1, 1), doItem(177, 2, 1)},
			"item 1 (camera mode), item 3 (camera mode): left out",
		},
	} {
		t.Run(name, func(t *testing.T) {
			original := slices.Clone(c.in)
			got, notes, err := mavlink.Adapt(c.profile, c.in)
			if err != nil || !slices.EqualFunc(got, c.want, mission.Item.Equal) {
				t.Fatalf("got %v, %v\nwant %v", got, err, c.want)
			}
			if text := strings.Join(notes, "\n"); !strings.Contains(text, c.note) || c.note == "" && text != "" {
				t.Errorf("notes %q, want %q", notes, c.note)
			}
			again, _, err := mavlink.Adapt(c.profile, got)
			if err != nil || !slices.EqualFunc(again, got, mission.Item.Equal) || !slices.EqualFunc(c.in, original, mission.Item.Equal) {
				t.Errorf("adapting again gives %v, %v, or the input was changed", again, err)
			}
		})
	}
}

func TestAdaptRefusesByNumberAndName(t *testing.T) {
	homeless := mavlink.Profile{Firmware: mission.PX4}
	for want, c := range map[string]struct {
		profile mavlink.Profile
		in      itemList
	}{
		"item 2 (spline waypoint): PX4":          {asPX4, itemList{aTakeoff, navItem(82, 1, 1, 9)}},
		"item 1 (spline waypoint): ArduPilot":    {asPlane, itemList{navItem(82, 1, 1, 9)}},
		"item 1 (camera trigger interval)":       {asCopter, itemList{doItem(214, 1000)}},
		"item 1 (waypoint): PX4 takes only":      {asPX4, itemList{inFrame(aWaypoint, mission.FrameTerrain)}},
		"item 1 (waypoint): ArduPilot takes":     {asCopter, itemList{inFrame(aWaypoint, 1)}},
		"item 1 (waypoint): it has no altitude":  {asCopter, itemList{withZ(aWaypoint, blank)}},
		"item 1 (takeoff): it has no altitude":   {asPX4, itemList{withZ(aTakeoff, blank)}},
		"not on the globe":                       {asPX4, itemList{withXY(aWaypoint, 95e7, 1)}},
		"parameter 1 is out of range":            {asCopter, itemList{withParams(aWaypoint, 70000)}},
		"parameter 2 is out of range":            {asPX4, itemList{doItem(178, 1, float32(math.Inf(1)))}},
		"item 2 (jump): there is no item 3":      {asPX4, itemList{aWaypoint, doItem(177, 3, 1)}},
		"item 2 (jump): there is no item 0":      {asCopter, itemList{aWaypoint, doItem(177, 0, 1)}},
		"a jump needs it":                        {asCopter, itemList{aWaypoint, doItem(177, 3, 1), aMode}},
		"no home yet":                            {homeless, itemList{withXY(aTakeoff, 0, 0)}},
		"can be reached by a jump":               {asPX4, itemList{aTakeoff, withXY(aWaypoint, 0, 0), aWaypoint, doItem(177, 2, 1)}},
		"item 1 (rally point)":                   {asCopter, itemList{navItem(mission.CmdRallyPoint, 1, 1, 9)}},
		"item 3 (yaw) and 97 more: PX4 has no":   {asPX4, slices.Repeat(itemList{doItem(115)}, 100)},
		"only PX4 and ArduPilot are supported":   {mavlink.Profile{}, nil},
		"item 1 (set home): PX4 cannot take a h": {asPX4, itemList{navItem(mission.CmdSetHome, 1, 1, 9)}},
	} {
		if _, _, err := mavlink.Adapt(c.profile, c.in); !errors.Is(err, mavlink.ErrRefused) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestACommandThatTheVehicleHoldsIsNotRefused(t *testing.T) {
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		// A newer firmware: it takes the yaw command, which the tap keeps as a delay.
		swap := func(from, to mission.Command) func(mavlink.Message) bool {
			return func(m mavlink.Message) bool {
				if it, ok := m.(*mavlink.MissionItemInt); ok && it.Command == from {
					it.Command = to
				}
				return true
			}
		}
		r.must(r.autopilot.SetMission(slices.Insert(route(4, 1), 2, doItem(mission.CmdDelay, 90))))
		r.inbound(swap(115, mission.CmdDelay))
		r.outbound(swap(mission.CmdDelay, 115))
		r.must(r.upload(slices.Insert(route(6, 2), 2, doItem(115, 90))))
	})
}
