package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func withRally(m *mission.Mission, points ...mission.Item) *mission.Mission {
	m.Rally = points
	return m
}

func rallyAt(x, y float64, z float32) mission.Item { return nav(mission.CmdRallyPoint, x, y, z) }

func TestPX4ChoosesItsReturn(t *testing.T) {
	const out, known = "straight 0,0>0,900 20..20; ", "RTL_RETURN_ALT=30 "
	const home = out + "return 0,900>0,0 20..30; climb 0,0 0..30"
	plain := func(more ...mission.Item) *mission.Mission {
		return px4(append([]mission.Item{takeoff(20), wp(0, 900, 20), rtl()}, more...)...)
	}
	runLegCases(t, []legCase{
		{name: "0 takes a nearer rally point, and climbs over it", mission: withRally(plain(), rallyAt(300, 900, 45)), options: set(known + "RTL_TYPE=0"),
			want: out + "return 0,900>300,900 20..75; climb 300,900 0..75"},
		{name: "but not a further one", mission: withRally(plain(), rallyAt(0, 3000, 0)), options: set(known + "RTL_TYPE=0"), want: home},
		{name: "either, if they are as near", mission: withRally(plain(), rallyAt(0, 1805, 0)), options: set(known + "RTL_TYPE=0"), note: "each way is checked",
			want: out + "return 0,900>0,1805 20..30 fixed alternate; return 0,900>0,0 20..30; climb 0,1805 0..30 alternate; climb 0,0 0..30"},
		{name: "1 prefers any rally point to home", mission: withRally(plain(), rallyAt(0, 3000, 0)), options: set(known + "RTL_TYPE=1"),
			want: out + "return 0,900>0,3000 20..30; climb 0,3000 0..30"},
		{name: "and the mission's landing", mission: plain(do(mission.CmdLandStart), wp(600, 0, 25), land(700, 0)), options: set(known + "RTL_TYPE=1"),
			want: out + "climb 0,900 20..30; return 0,900>600,0 20..30; return 600,0>700,0 25..25 fixed; climb 700,0 0..25"},
		{name: "into the ground, if that is bare", mission: plain(land(700, 0)), options: set(known + "RTL_TYPE=1"), note: "slope into the ground",
			want: out + "climb 0,900 20..30; return 0,900>700,0 0..30; climb 700,0 0..30"},
		{name: "3 takes the nearest of all", mission: plain(land(700, 0)), options: set(known + "RTL_TYPE=3"), want: home},
		{name: "a later value", mission: plain(), options: set(known + "RTL_TYPE=5"), note: "RTL_TYPE is 5", want: home},
	})
}

func TestArduPilotChoosesItsReturn(t *testing.T) {
	const out = "straight 0,0>0,900 20..20; "
	copter := func(points ...mission.Item) *mission.Mission {
		return withRally(arduCopter(takeoff(20), wp(0, 900, 20), rtl()), points...)
	}
	const toHome = out + "return 0,900>0,0 20..20 hold=5; climb 0,0 0..20"
	winged := func(more ...mission.Item) *mission.Mission {
		return build(mission.ArduPilot, plane, append([]mission.Item{takeoff(20), wp(0, 900, 20), rtl()}, more...)...)
	}
	start := do(mission.CmdLandStart)
	landings := []mission.Item{start, wp(900, 0, 40), land(500, 0), start, wp(900, 900, 40), land(900, 500)}
	const near, far = "straight 900,900>900,500 0..40 fixed", "straight 900,0>500,0 0..40 fixed"
	const known = "RTL_ALTITUDE=100 RTL_RADIUS=60 "
	runLegCases(t, []legCase{
		{name: "a rally point beyond the limit", mission: copter(rallyAt(400, 900, 50)), options: set("RTL_ALT=1500 RALLY_LIMIT_KM=0.3"), want: toHome},
		{name: "with no limit", mission: copter(rallyAt(400, 900, 50)), options: set("RTL_ALT=1500 RALLY_LIMIT_KM=0"),
			want: out + "return 0,900>400,900 20..50 hold=5; climb 400,900 0..50"},
		{name: "home is nearer", mission: copter(rallyAt(0, 3000, 0)), options: set("RTL_ALT=1500 RALLY_LIMIT_KM=0 RALLY_INCL_HOME=1"), want: toHome},
		{name: "and does not count", mission: copter(rallyAt(0, 3000, 0)), options: set("RTL_ALT=1500 RALLY_LIMIT_KM=0 RALLY_INCL_HOME=0"),
			want: out + "return 0,900>0,3000 20..20 hold=5; climb 0,3000 0..20"},
		{name: "straight to the nearest landing sequence", mission: winged(landings...), options: set(known + "RTL_AUTOLAND=2"),
			want: out + "return 0,900>900,900 20..40; " + far + "; " + near},
		{name: "home, and then the one nearest to that", mission: winged(landings[:3]...), options: set(known + "RTL_AUTOLAND=1"),
			want: out + "return 0,900>0,0 20..100; loiter 0,0 100..100 r=60; return 0,0>900,0 40..100 fixed; " +
				"return 4,60>900,0 40..100 fixed alternate; return 4,-60>900,0 40..100 fixed alternate; " + far},
		{name: "none to go to", mission: winged(), options: set(known + "RTL_AUTOLAND=2"),
			want: out + "return 0,900>0,0 20..100; loiter 0,0 100..100 r=60 hold=+Inf"},
		{name: "the end of the nearest leg of a return path",
			mission: winged(do(188), wp(500, 2000, 40), wp(500, 0, 40), land(100, 0)), options: set(known + "RTL_AUTOLAND=4"),
			want: out + "return 0,900>500,0 20..40; straight 500,2000>500,0 40..40; straight 500,0>100,0 0..40 fixed"},
		{name: "a sequence that never lands is flown again", mission: winged(start, wp(900, 0, 40), wp(900, 500, 40)), options: set(known + "RTL_AUTOLAND=2"),
			want: out + "return 0,900>900,0 20..40; straight 900,0>900,500 40..40; return 900,500>900,0 40..40"},
	})
}

func TestADetourDoesNotChangeWhereAReturnGoes(t *testing.T) {
	m := withRally(px4(takeoff(30), wp(0, 900, 30), rtl()), rallyAt(700, 0, 0))
	if out, inserted := reroute(t, m, set("RTL_RETURN_ALT=30"), detours{"0,900>0,0": {at(500, 400)}}); len(inserted) > 0 {
		t.Errorf("%s ends at the rally point", listing(out.Items))
	}
	if out, inserted := reroute(t, m, set("RTL_RETURN_ALT=30"), detours{"0,900>0,0": {at(-500, 400)}}); len(inserted) != 1 {
		t.Errorf("%s has no detour", listing(out.Items))
	}
}
