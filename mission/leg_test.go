package mission_test

import (
	"math/rand/v2"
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

func TestTakeoffsAndLandings(t *testing.T) {
	away, vtolLand := nav(mission.CmdTakeoff, 100, 0, 30), nav(mission.CmdVTOLLand, 0, 900, 0)
	runLegCases(t, []legCase{
		{name: "PX4 flies to a takeoff", mission: px4(away, land(0, 900)),
			want: "straight 0,0>100,0 30..30 fixed; straight 100,0>0,900 30..30; climb 0,900 0..30"},
		{name: "ArduCopter ignores its position", mission: arduCopter(away, land(0, 900)),
			want: "straight 0,0>0,900 30..30; climb 0,900 0..30"},
		{name: "either may fly it", mission: build(0, 0, away, land(0, 900)), note: "taken to be a multicopter",
			want: "straight 0,0>100,0 30..30 fixed; straight 100,0>0,900 30..30; straight 0,0>0,900 30..30 alternate; climb 0,900 0..30"},
		{name: "0,0 means here", mission: px4(inPlace(mission.CmdTakeoff, 30), wp(0, 900, 40), inPlace(mission.CmdWaypoint, 70), inPlace(mission.CmdLand, 0)),
			want: "straight 0,0>0,900 30..40; climb 0,900 40..70; climb 0,900 0..70", note: "PX4 takes it literally"},
		{name: "but not in what PX4 has stored", mission: px4(takeoff(30), wp(0, 900, 30), inPlace(mission.CmdLand, 0)), options: mission.LegOptions{Stored: true},
			want: "straight 0,0>0,900 30..30; straight 0,900 30..30 unknown; climb 0,900 0..30"},
		{name: "no takeoff and no landing", mission: px4(wp(0, 900, 40)), note: "ends in the air",
			want: "straight 0,0>0,900 40..40; loiter 0,900 40..40 hold=+Inf"},
		{name: "a plane glides in", mission: build(mission.PX4, plane, away, wp(0, 900, 40), land(0, 100)), note: "takeoff run",
			want: "straight 0,0>100,0 0..30 fixed; straight 100,0>0,900 30..40; straight 0,900>0,100 0..40 fixed"},
		{name: "a takeoff pitch gives a plane away", mission: build(mission.ArduPilot, 0, inPlace(mission.CmdTakeoff, 30, 15), land(0, 900)),
			want: "straight 0,0>0,900 0..30 fixed", note: "taken to be a fixed-wing"},
		{name: "a VTOL lands and takes off again",
			mission: build(mission.ArduPilot, 0, inPlace(mission.CmdVTOLTakeoff, 30), vtolLand, inPlace(mission.CmdVTOLTakeoff, 20), nav(mission.CmdVTOLLand, 0, 0, 0)),
			want:    "straight 0,0>0,900 30..30 fixed; climb 0,900 0..30; climb 0,900 0..20; straight 0,900>0,0 20..20 fixed; climb 0,0 0..20"},
		{name: "ArduCopter stops at a landing", mission: arduCopter(takeoff(30), land(0, 900), wp(500, 0, 30)),
			want: "straight 0,0>0,900 30..30; climb 0,900 0..30", note: "never reaches item 3 (waypoint)"},
		{name: "PX4 flies on after one", mission: px4(takeoff(30), land(0, 900), wp(500, 0, 20), land(500, 0)),
			want: "straight 0,0>0,900 30..30; climb 0,900 0..30; climb 0,900 0..20; straight 0,900>500,0 20..20; climb 500,0 0..20"},
		{name: "a landing sequence is fixed from its first position",
			mission: px4(takeoff(30), do(mission.CmdLandStart), wp(0, 900, 30), wp(100, 900, 20), land(200, 900)),
			want:    "straight 0,0>0,900 30..30; straight 0,900>100,900 20..30 fixed; straight 100,900>200,900 20..20 fixed; climb 200,900 0..20"},
		{name: "a sequence that only a failsafe starts",
			mission: build(mission.ArduPilot, plane, takeoff(30), land(0, 900), do(mission.CmdLandStart), wp(900, 0, 40), land(100, 0)),
			want:    "straight 0,0>0,900 0..30 fixed; straight 900,0>100,0 0..40 fixed", note: "but not the way to it"},
	})
}

func TestReturns(t *testing.T) {
	const out = "straight 0,0>0,900 20..20; "
	rally := func(m *mission.Mission) {
		m.Rally = []mission.Item{nav(mission.CmdRallyPoint, 0, 3000, 0), nav(mission.CmdRallyPoint, 100, 900, 45)}
	}
	runLegCases(t, []legCase{
		{name: "at the default altitude", mission: px4(takeoff(20), wp(0, 900, 20), rtl(), wp(900, 900, 20)), note: "at least 30 m",
			want: out + "return 0,900>0,0 20..30; climb 0,0 0..30"},
		{name: "never lower than before", mission: px4(takeoff(20), wp(0, 900, 20), rtl()), options: mission.LegOptions{ReturnAltitude: 10},
			want: out + "return 0,900>0,0 20..20; climb 0,0 0..20"},
		{name: "to a new home", mission: arduCopter(takeoff(20), in(mission.FrameSeaLevel, nav(mission.CmdSetHome, 300, 0, homeAltitude)), wp(0, 900, 20), rtl()),
			want: out + "return 0,900>300,0 20..20; climb 300,0 0..20", note: "home moves at item 2"},
		{name: "to a home set in the air", mission: arduCopter(takeoff(20), wp(0, 900, 20), do(mission.CmdSetHome, 1), wp(500, 900, 20), rtl()),
			want: out + "straight 0,900>500,900 20..40; return 500,900>0,900 20..40; climb 0,900 0..40"},
		{name: "to a home that is not known", mission: px4(takeoff(20), wp(0, 900, 20), mission.Item{Frame: 2, Command: mission.CmdSetHome, X: 47, Y: 8}, rtl()),
			want: out + "return 0,900>0,0 20..30 unknown; climb 0,0 0..30"},
		{name: "to the nearest rally point", mission: changed(px4(takeoff(20), wp(0, 900, 20), rtl()), rally), note: "rally point",
			want: out + "return 0,900>100,900 20..45 fixed alternate; return 0,900>0,0 20..30; climb 100,900 0..45 alternate; climb 0,0 0..30"},
		{name: "ArduPlane prefers a rally point to a nearer home",
			mission: changed(build(mission.ArduPilot, plane, takeoff(20), wp(0, 900, 20), rtl()), func(m *mission.Mission) { rally(m); m.Rally = m.Rally[:1] }),
			want: out + "return 0,900>0,3000 20..100 fixed alternate; return 0,900>0,0 20..100; " +
				"loiter 0,3000 100..100 r=80 hold=+Inf alternate; loiter 0,0 100..100 r=80 hold=+Inf"},
		{name: "ArduPlane returns at the end, and circles", mission: build(mission.ArduPilot, plane, takeoff(20), wp(0, 900, 20)),
			options: mission.LegOptions{LoiterRadius: 70}, note: "ArduPlane returns to launch",
			want: out + "return 0,900>0,0 20..100; loiter 0,0 100..100 r=70 hold=+Inf"},
		{name: "home is not known", mission: changed(px4(nav(mission.CmdTakeoff, 50, 0, 30), wp(0, 900, 30), rtl()), func(m *mission.Mission) { m.Home = nil }),
			want: "straight 50,0>0,900 30..30; return 0,900>50,0 30..30; climb 50,0 0..30", note: "home is not known: it is taken to be at item 1"},
	})
}

func TestJumps(t *testing.T) {
	a, b, down := wp(0, 500, 30), wp(500, 500, 30), land(500, 0)
	const (
		loop = "straight 0,0>0,500 30..30; straight 0,500>500,500 30..30; "
		back = "jump 500,500>0,500 30..30"
		exit = "straight 500,500>500,0 30..30; "
		end  = "climb 500,0 0..30"
	)
	runLegCases(t, []legCase{
		{name: "finite", mission: px4(takeoff(30), a, b, jump(2, 3), down), want: loop + exit + back + "; " + end},
		{name: "no repeats", mission: px4(takeoff(30), a, b, jump(99, 0), down), want: loop + exit + end},
		{name: "endless", mission: arduCopter(takeoff(30), a, b, jump(2, -1), down), want: loop + back, note: "never reaches item 5"},
		{name: "PX4 may skip an endless one", mission: px4(takeoff(30), a, b, jump(2, -1), down), want: loop + exit + back + "; " + end, note: "negative count"},
		{name: "forward, over items never flown", mission: px4(takeoff(30), a, jump(5, 1), wp(9000, 0, 30), b, down),
			want: "straight 0,0>0,500 30..30; jump 0,500>500,500 30..30; " + exit + end, note: "never reaches item 4"},
		{name: "to a tag", mission: arduCopter(takeoff(30), do(mission.CmdJumpTag, 9), a, b, do(mission.CmdJumpToTag, 9, -1)), want: loop + back},
		{name: "through a chain, to an item with no position",
			mission: arduCopter(takeoff(30), nav(cmdROI, 9000, 0, 0), a, b, jump(7, -1), jump(2, -1), jump(6, -1)), want: loop + back},
		{name: "to itself", mission: px4(takeoff(30), a, b, jump(4, 5), down), want: loop + exit + "jump 500,500>500,0 30..30; " + end},
		{name: "a loop keeps its lowest speed", mission: arduCopter(takeoff(30), speed(12), a, b, speed(4), jump(3, -1)),
			want: "straight 0,0>0,500 30..30 v=12; straight 0,500>500,500 30..30 v=4; " + back + " v=4"},
	})
}

func TestLoitersAndShapes(t *testing.T) {
	const out, end = "straight 0,0>0,900 30..30", "; climb 0,900 0..30"
	down := inPlace(mission.CmdLand, 0)
	filming := px4(takeoff(30), do(cmdTrigger, 25), wp(0, 500, 30), do(cmdTrigger, 0), land(0, 900))
	runLegCases(t, []legCase{
		{name: "a hover", mission: px4(takeoff(30), nav(mission.CmdLoiterTime, 0, 900, 30, 20), do(mission.CmdDelay, 5), down),
			want: out + " hold=20; loiter 0,900 30..30 hold=5" + end},
		{name: "a circle is left from its rim", mission: arduCopter(takeoff(30), inPlace(mission.CmdLoiterTurns, 30, 2, 0, -300), land(0, 500)),
			want: "loiter 0,0 30..30 r=300; straight 0,0>0,500 30..30; straight -240,180>0,500 30..30 alternate; straight 240,180>0,500 30..30 alternate; climb 0,500 0..30"},
		{name: "a plane leaves it on one side", mission: build(mission.PX4, plane, takeoff(90), nav(mission.CmdLoiterToAlt, 0, 0, 30, 1, 300), land(0, 500)),
			want: "loiter 0,0 30..90 r=300; straight 0,0>0,500 0..30 fixed; straight -240,180>0,500 0..30 fixed alternate"},
		{name: "an unlimited loiter is ended by the pilot", mission: px4(takeoff(30), nav(mission.CmdLoiterUnlimited, 0, 500, 30), land(0, 900)),
			want: "straight 0,0>0,500 30..30 hold=+Inf; straight 0,500>0,900 30..30" + end, note: "go on with the next item"},
		{name: "the camera fixes a leg", mission: filming, want: "straight 0,0>0,500 30..30 fixed; straight 0,500>0,900 30..30" + end},
		{name: "unless surveys may bend", mission: filming, options: mission.LegOptions{BendSurveys: true},
			want: "straight 0,0>0,500 30..30; straight 0,500>0,900 30..30" + end},
		{name: "one photograph does not", mission: px4(takeoff(30), do(2000, 0, 0, 1), land(0, 900)), want: out + end},
		{name: "a camera that stops on the way does", mission: arduCopter(takeoff(30), do(2500), do(112, 9), do(2501), land(0, 900)), want: out + " fixed" + end},
		{name: "so does an action that is timed along it", mission: arduCopter(takeoff(30), do(112, 40), do(cmdServo), land(0, 900)), want: out + " fixed" + end},
		{name: "but not a delay that holds nothing back", mission: arduCopter(takeoff(30), do(112, 40), land(0, 900)), want: out + end},
		{name: "a spline", mission: arduCopter(takeoff(30), nav(mission.CmdSplineWaypoint, 0, 500, 30), land(0, 900)),
			want: "straight 0,0>0,500 30..30 unknown; straight 0,500>0,900 30..30" + end},
		{name: "an unknown navigation command", mission: arduCopter(takeoff(30), do(34), land(0, 900)), want: "straight 0,0 30..30 unknown; " + out + " unknown" + end},
		{name: "a local frame", mission: px4(takeoff(30), in(1, wp(5, 5, 30)), land(0, 900)), want: "straight 0,0 30..30 unknown; " + out + " unknown" + end},
	})
}

func TestAltitudes(t *testing.T) {
	const end = "; climb 0,900 0..80"
	high, down := in(mission.FrameSeaLevelInt, wp(0, 900, homeAltitude+80)), land(0, 900)
	runLegCases(t, []legCase{
		{name: "sea level", mission: px4(takeoff(30), high, down), want: "straight 0,0>0,900 30..80" + end, note: "counted from home's, 500 m"},
		{name: "sea level without home's altitude", mission: changed(px4(takeoff(30), high, down), func(m *mission.Mission) { m.Home.Altitude = float64(nan) }),
			want: "straight 0,0>0,900 0..580; climb 0,900 0..580", note: "home's altitude is not known"},
		{name: "terrain", mission: arduCopter(takeoff(30), in(mission.FrameTerrain, wp(0, 900, 80)), down), want: "straight 0,0>0,900 30..80" + end, note: "above terrain"},
		{name: "0 keeps ArduCopter's", mission: arduCopter(takeoff(80), wp(0, 900, 0), down), want: "straight 0,0>0,900 80..80" + end},
		{name: "but not PX4's", mission: build(0, quadcopter, takeoff(80), wp(0, 900, 0), down), want: "straight 0,0>0,900 0..80; climb 0,900 0..80 alternate"},
	})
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

func TestNestedLoopsAddOneLegEach(t *testing.T) {
	const loops = 2000
	r := rand.New(rand.NewPCG(1, 1))
	m := px4(takeoff(30))
	for i := range loops {
		m.Items = append(m.Items, wp(float64(i+1), 0, 30), wp(float64(i+1), 50, 30), jump(float32(2+3*r.IntN(i+1)), 30000))
	}
	if legs, _ := legsOf(t, m, mission.LegOptions{}); len(legs) != 3*loops+2 {
		t.Errorf("got %d legs, want %d", len(legs), 3*loops+2)
	}
}

func TestJumpsFromEverywhereToEverywhereAreRefused(t *testing.T) {
	const n = 1000
	m := px4(takeoff(30))
	for i := range n {
		m.Items = append(m.Items, jump(float32(n+2+2*i), 1))
	}
	for i := range n {
		m.Items = append(m.Items, wp(float64(i+1), 0, 30), jump(2, 1))
	}
	_, _, err := m.Legs(mission.LegOptions{})
	wantError(t, err, "too many different paths")
}
