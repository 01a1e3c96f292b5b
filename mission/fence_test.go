package mission_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cellpath/cellpath/mission"
)

func TestFenceFromItems(t *testing.T) {
	vertex := func(c mission.Command, count float32, x, y float64) mission.Item { return nav(c, x, y, 0, count) }
	const keepIn, keepOut = mission.CmdFenceKeepInVertex, mission.CmdFenceKeepOutVertex
	items := []mission.Item{
		nav(mission.CmdFenceReturnPoint, 1, 1, 0),
		vertex(keepOut, 3, 0, 0), vertex(keepOut, 3, 9, 0), vertex(keepOut, 3, 0, 9),
		vertex(keepOut, 3, 20, 0), vertex(keepOut, 3, 29, 0), vertex(keepOut, 3, 20, 9),
		nav(mission.CmdFenceKeepInCircle, 5, 5, 0, 300),
	}
	want := mission.Fence{
		KeepIn: [][]mission.Zone{{{Name: "keep-in zone 1 (circle)", Center: at(5, 5), Radius: 300}}},
		KeepOut: []mission.Zone{
			{Name: "keep-out zone 1 (polygon)", Outer: []mission.Position{at(0, 0), at(9, 0), at(0, 9)}},
			{Name: "keep-out zone 2 (polygon)", Outer: []mission.Position{at(20, 0), at(29, 0), at(20, 9)}},
		},
	}
	got, err := mission.FenceFromItems(items)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("error %v; fence (-want +got):\n%s", err, diff)
	}
	for message, bad := range map[string][]mission.Item{
		"fence item 5 (keep-out vertex): its polygon should have 3 vertices, but has 2": items[:6],
		"a polygon needs 3 vertices, not 1":                                             {vertex(keepIn, 1, 0, 0)},
		"radius must be above 0, not NaN":                                               {nav(mission.CmdFenceKeepOutCircle, 0, 0, 0, nan)},
		"in frame 1 is not on the globe":                                                {in(1, items[7])},
		"fence item 1 (waypoint): not a fence item":                                     {wp(0, 0, 0)},
	} {
		_, err := mission.FenceFromItems(bad)
		wantError(t, err, message)
	}
	wantError(t, px4(items...).Uploadable(), "item 1 (fence return point) belongs in a fence")
}
