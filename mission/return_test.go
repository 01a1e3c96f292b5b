package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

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
