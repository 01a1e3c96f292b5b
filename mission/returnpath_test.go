package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestPX4ReturnsAlongTheMission(t *testing.T) {
	const known, out = "RTL_RETURN_ALT=90 RTL_TYPE=", "straight 0,0>0,500 20..30; straight 0,500>500,500 30..40; "
	a, b := wp(0, 500, 30), wp(500, 500, 40)
	const back = "return 500,500>0,500 30..40; return 0,500>0,0 20..30; climb 0,0 0..20"
	onward := []mission.Item{takeoff(20), a, b, rtl(), nav(mission.CmdLoiterTime, 900, 500, 40, 60), land(900, 0)}
	const forward = out + "return 500,500>900,500 40..40; return 900,500>900,0 40..40; climb 900,0 0..40"
	runLegCases(t, []legCase{
		{name: "backwards, without its actions", mission: px4(takeoff(20), a, do(cmdServo), b, do(cmdServo), rtl()), options: set(known + "2"), want: out + back},
		{name: "to the takeoff, and then home", mission: px4(nav(mission.CmdTakeoff, 90, 0, 20), a, rtl()), options: set(known + "2"),
			want: "straight 0,0>90,0 20..20 fixed; straight 90,0>0,500 20..30; return 0,500>90,0 20..30; return 90,0>0,0 20..20 fixed; climb 0,0 0..20"},
		{name: "forwards to a landing, without its waits", mission: px4(onward...), options: set(known + "2"), want: forward},
		{name: "4 goes on when fewer items remain", mission: px4(onward...), options: set(known + "4"), want: forward},
		{name: "and otherwise back", mission: px4(takeoff(20), a, b, rtl(), speed(5), speed(5), land(900, 0)), options: set(known + "4"), want: out + back},
		{name: "over a jump", mission: px4(takeoff(20), a, b, jump(2, 1), rtl()), options: set(known + "2"), note: "as if that were not taken",
			want: out + "jump 500,500>0,500 30..40; " + back},
	})
}

func TestABackwardReturnUsesTheOutwardDetour(t *testing.T) {
	m, o := px4(takeoff(30), wp(0, 1200, 30), rtl()), set("RTL_RETURN_ALT=30 RTL_TYPE=2")
	oneWay, _, _ := px4(m.Items[:2]...).Reroute(t.Context(), o, roundTheHole)
	out, _, err := m.Reroute(t.Context(), o, roundTheHole)
	if want := listing(oneWay.Items) + "; return to launch"; err != nil || listing(out.Items) != want {
		t.Errorf("got %s, %v\nwant %s", listing(out.Items), err, want)
	}
}

func TestABackwardReturnIsMendedBeforeTheStartToo(t *testing.T) {
	m, o := px4(takeoff(30), wp(0, 1200, 30), wp(900, 1200, 30), rtl()), set("RTL_RETURN_ALT=30 RTL_TYPE=2")
	o.Start = standing(900, 1000, 2).Start
	out, _ := reroute(t, m, o, detours{"0,1200>0,0": {at(400, 800), at(400, 400)}})
	const want = "takeoff 0,0 @30; waypoint 400,400 @30; waypoint 400,800 @30; waypoint 0,1200 @30; waypoint 900,1200 @30; return to launch"
	if got := listing(out.Items); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}
