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

func TestSameItemsAllowsOnlyWhatTheFirmwareChanges(t *testing.T) {
	halting := aWaypoint
	halting.AutoContinue = false
	for name, c := range map[string]struct {
		sent, stored       mission.Item
		px4, copter, plane bool
	}{
		"a frame's twin":          {aWaypoint, inFrame(aWaypoint, 6), true, true, true},
		"another frame":           {aWaypoint, inFrame(aWaypoint, 0), false, false, false},
		"a centimetre lower":      {withZ(aWaypoint, 33.33), withZ(aWaypoint, 33.32), false, true, true},
		"a centimetre higher":     {withZ(aWaypoint, 33.33), withZ(aWaypoint, 33.34), false, false, false},
		"two centimetres lower":   {withZ(aWaypoint, 33.33), withZ(aWaypoint, 33.31), false, false, false},
		"a centimetre north":      {aWaypoint, withXY(aWaypoint, aWaypoint.X+1, aWaypoint.Y), false, false, false},
		"a wrapped heading":       {withParams(aWaypoint, 0, 0, 0, -90), withParams(aWaypoint, 0, 0, 0, 269.99997), true, false, false},
		"a lost heading":          {withParams(aWaypoint, 0, 0, 0, 90), aWaypoint, false, true, true},
		"a blank heading made 0":  {withParams(aWaypoint, 0, 0, 0, blank), aWaypoint, false, true, true},
		"a lost hold":             {withParams(aWaypoint, 5), aWaypoint, false, false, true},
		"a cut hold":              {withParams(aWaypoint, 5.5), withParams(aWaypoint, 5), false, true, false},
		"a lost radius":           {withParams(aWaypoint, 0, 8), aWaypoint, false, true, false},
		"a cut speed":             {doItem(178, 1, 7.5), doItem(178, 1, 7), false, false, false},
		"another jump":            {doItem(177, 1, 2), doItem(177, 2, 2), false, false, false},
		"another command":         {aLanding, withZ(aWaypoint, 0), false, false, false},
		"a lost halt":             {halting, aWaypoint, false, true, true},
		"a landing's direction":   {aLanding, withParams(aLanding, 0, 0, 0, 1), false, true, true},
		"an unknown command, cut": {doItem(12345, 1.5), doItem(12345, 1), false, false, false},
	} {
		for p, want := range map[mavlink.Profile]bool{asPX4: c.px4, asCopter: c.copter, asPlane: c.plane} {
			if mavlink.SameItems(p, itemList{c.sent}, itemList{c.stored}) != want {
				t.Errorf("%s on %v %v: want %v", name, p.Firmware, p.VehicleType, want)
			}
		}
	}
	if mavlink.SameItems(asPX4, route(5, 1), route(5, 1)[:4]) {
		t.Error("a missing item went unnoticed")
	}
}

func TestHalfWrittenTellsACutUploadFromAPilots(t *testing.T) {
	old, longer, shorter := route(6, 1), route(9, 2), route(4, 2)
	for name, c := range map[string]struct {
		after, stored itemList
		want          bool
	}{
		"overwritten in part":      {longer, slices.Concat(longer[:2], old[2:]), true},
		"grown in part":            {longer, longer[:7], true},
		"only truncated":           {shorter, old[:4], true},
		"truncated and begun":      {shorter, slices.Concat(shorter[:1], old[1:4]), true},
		"not truncated":            {shorter, slices.Concat(shorter, old[4:]), true},
		"the pilot's edit":         {longer, edited(old, 3), false},
		"the pilot's deletion":     {shorter, old[:5], false},
		"the pilot's edit of ours": {longer, edited(longer, 3), false},
		"the pilot's clearing":     {longer, nil, false},
	} {
		if mavlink.HalfWritten(asCopter, old, c.after, c.stored) != c.want || mavlink.HalfWritten(asPX4, old, c.after, c.stored) {
			t.Errorf("%s: want %v on ArduPilot, and false on PX4", name, c.want)
		}
	}
}

func TestDownloadedItemsGoBackWithoutDrift(t *testing.T) {
	onEach(t, func(r *rig) {
		items := route(300, 2)
		for i := range items[1:] {
			items[i+1].Z, items[i+1].Params[3] = 1.37*float32(i-20), 1.19*float32(i)
		}
		items[5], items[9] = doItem(mission.CmdJump, 3, 2), withXY(doItem(1000, 10, 20), mission.Unset, mission.Unset)
		first, err := r.Upload(r.Context(), items, mavlink.UploadOptions{})
		r.must(err)
		if jump := r.autopilot.Mission()[5]; jump.Params[0] != 3 {
			r.Errorf("the jump leads to item %v", jump.Params[0])
		}
		for _, restore := range []bool{false, true} {
			again, err := r.Upload(r.Context(), first.Stored.Items, mavlink.UploadOptions{Restore: restore})
			r.must(err)
			for i, it := range again.Stored.Items {
				if !it.Equal(first.Stored.Items[i]) || math.Abs(float64(it.Z-items[i].Z)) > 0.001 {
					r.Fatalf("%v became %v and then %v", items[i], first.Stored.Items[i], it)
				}
			}
		}
	})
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
