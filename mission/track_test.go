package mission_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cellpath/cellpath/mission"
)

func changed(m *mission.Mission, change func(*mission.Mission)) *mission.Mission {
	change(m)
	return m
}

type legCase struct {
	name    string
	mission *mission.Mission
	options mission.LegOptions
	want    string // the legs, but for the first climb at home
	note    string
}

func runLegCases(t *testing.T, cases []legCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			legs, notes := legsOf(t, c.mission, c.options)
			var got []string
			for i, l := range legs {
				if i > 0 || l.Kind != mission.LegClimb {
					got = append(got, describe(l))
				}
				if (l.Shape == mission.ShapeFree) != (l.Why == "") {
					t.Errorf("%s is %v because %q", describe(l), l.Shape, l.Why)
				}
			}
			if diff := cmp.Diff(strings.Split(c.want, "; "), got); diff != "" {
				t.Errorf("legs (-want +got):\n%s", diff)
			}
			if !strings.Contains(notes, c.note) {
				t.Errorf("no note says %q:\n%s", c.note, notes)
			}
		})
	}
}

func TestLegsNameTheItemAtFault(t *testing.T) {
	for want, it := range map[string]mission.Item{
		"item 2 (jump): its target, 7, is not one of the items 1 to 2": jump(7, 1),
		"item 2 (keep-in vertex) belongs in a fence or rally list":     nav(mission.CmdFenceKeepInVertex, 0, 0, 0, 3),
		"item 2 (jump to tag): the mission has no tag 4":               do(mission.CmdJumpToTag, 4, 1),
		"item 2 (waypoint): position 95.000000,8.000000 is out of":     wp(0, 0, 9).At(mission.Position{Lat: 95, Lon: 8}),
	} {
		_, _, err := px4(takeoff(30), it).Legs(mission.LegOptions{})
		wantError(t, err, want)
	}
}

func TestAMissionThatIsNowhereCannotBeVouchedFor(t *testing.T) {
	legs, _ := legsOf(t, &mission.Mission{Items: []mission.Item{inPlace(mission.CmdTakeoff, 30), rtl()}}, mission.LegOptions{})
	if len(legs) != 1 || legs[0].Shape != mission.ShapeUnknown {
		t.Errorf("got %+v, want one unknown leg", legs)
	}
	if legs, _ = legsOf(t, &mission.Mission{}, mission.LegOptions{}); len(legs) != 0 {
		t.Errorf("an empty mission has the legs %+v", legs)
	}
}
