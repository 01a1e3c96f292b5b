package mission_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func standing(x, y float64, item int) mission.LegOptions {
	return mission.LegOptions{Start: &mission.Start{Position: at(x, y), Item: item}}
}

func flying(x, y, z float64, item int) mission.LegOptions {
	return mission.LegOptions{Start: &mission.Start{Position: at(x, y), Altitude: relative(z), Item: item, Airborne: true}}
}

func TestStarts(t *testing.T) {
	m := px4(takeoff(30), speed(8), wp(0, 500, 30), wp(500, 500, 40), rtl())
	const home = "; return 500,500>0,0 40..40 v=8; climb 0,0 0..40 v=8"
	runLegCases(t, []legCase{
		{name: "on the ground in mid-mission", mission: m, options: standing(0, 0, 3), want: "straight 0,0>500,500 40..40 v=8" + home},
		{name: "in the air", mission: m, options: flying(100, 500, 25, 3), want: "straight 100,500>500,500 25..40 v=8" + home},
	})
	track := trackOf(t, m, flying(100, 500, 25, 3))
	if l := track.Legs[0]; l.From != -1 || !l.OwnSpeed || l.LiftsOff || track.Start != *flying(100, 500, 25, 3).Start {
		t.Errorf("it starts at %+v with %+v", track.Start, l)
	}
	if slices.ContainsFunc(track.Notes, func(n mission.Note) bool { return n.Unchecked }) {
		t.Errorf("the items before the start give the notes %+v", track.Notes)
	}
}

func TestABadStartIsRefused(t *testing.T) {
	for want, o := range map[string]mission.LegOptions{
		"the active item, 4, is not one of the items 1 to 1": standing(0, 0, 3),
		"the start's altitude, NaN m":                        flying(0, 0, math.NaN(), 0),
		"the start's position":                               {Start: &mission.Start{Position: mission.Position{Lat: 91}}},
	} {
		_, err := px4(takeoff(30)).Track(o)
		wantError(t, err, want)
	}
}

func TestASpliceKeepsTheActiveItem(t *testing.T) {
	m := px4(takeoff(30), wp(0, 500, 30), wp(500, 500, 30), wp(900, 500, 30), jump(2, 1))
	for name, c := range map[string]struct {
		detours detours
		want    mission.Position
	}{
		"a detour on the way to it": {detours{"100,0>500,500": {at(400, 100)}}, at(400, 100)},
		"a detour on a later pass":  {detours{"0,500>500,500": {at(200, 700)}}, at(500, 500)},
		"both":                      {detours{"100,0>500,500": {at(400, 100)}, "0,500>400,100": {at(200, 700)}}, at(400, 100)},
	} {
		out, err := m.Splice(t.Context(), flying(100, 0, 30, 2), func(ctx context.Context, l mission.Leg) (waypoints []mission.Waypoint, _ error) {
			points, _ := c.detours.detour(ctx, l)
			for _, p := range points {
				waypoints = append(waypoints, mission.Waypoint{Position: p})
			}
			return waypoints, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		if active := out.Mission.Items[out.Options.Start.Item]; active.Position() != c.want || len(out.Inserted) != len(c.detours) {
			t.Errorf("%s: item %d of %s is active", name, out.Options.Start.Item+1, listing(out.Mission.Items))
		}
	}
}

func TestTheWayBackToASurveyMayBeBent(t *testing.T) {
	m := px4(takeoff(30), do(cmdTrigger, 20), wp(0, 100, 30), wp(0, 900, 30), wp(50, 900, 30), land(50, 900))
	runLegCases(t, []legCase{
		{name: "from the ground", mission: m, options: standing(500, 0, 3),
			want: "straight 500,0>0,900 30..30; straight 0,900>50,900 30..30 fixed; climb 50,900 0..30"},
		{name: "but not in mid-line", mission: m, options: flying(0, 500, 30, 3),
			want: "straight 0,500>0,900 30..30 fixed; straight 0,900>50,900 30..30 fixed; climb 50,900 0..30"},
	})
}
