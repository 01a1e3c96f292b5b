package mavlink_test

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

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
