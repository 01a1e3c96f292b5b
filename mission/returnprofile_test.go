package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestHowDirectReturnsAreFlown(t *testing.T) {
	const out = "straight 0,0>0,900 20..20; "
	on := func(f mission.Firmware, v mission.VehicleType) *mission.Mission {
		return build(f, v, takeoff(20), wp(0, 900, 20), rtl())
	}
	quad, copter, arduPlane := on(mission.PX4, quadcopter), on(mission.ArduPilot, quadcopter), on(mission.ArduPilot, plane)
	const quadPlane = "RTL_ALTITUDE=100 RTL_RADIUS=60 Q_ENABLE=1 "
	runLegCases(t, []legCase{
		{name: "PX4 waits on the way down", mission: quad, options: set("RTL_RETURN_ALT=50 RTL_LAND_DELAY=-1"),
			want: out + "return 0,900>0,0 20..50; loiter 0,0 10..50 hold=+Inf"},
		{name: "and keeps within its cone", mission: quad, options: set("RTL_RETURN_ALT=500 RTL_MIN_DIST=1000 RTL_CONE_ANG=80"),
			want: out + "return 0,900>0,0 20..159; climb 0,0 0..159"},
		{name: "on wings it climbs in a circle", mission: on(mission.PX4, plane), options: set("RTL_RETURN_ALT=100 RTL_LOITER_RAD=200 RTL_DESCEND_ALT=70"),
			want: out + "loiter 0,900 20..100 r=80; return 0,900>0,0 20..100; return 80,893>0,0 20..100 alternate; return -80,893>0,0 20..100 alternate; loiter 0,0 70..100 r=200 hold=+Inf"},
		{name: "ArduCopter keeps its altitude with RTL_ALT 0", mission: copter, options: set("RTL_ALT=0 RTL_LOIT_TIME=0"),
			want: out + "return 0,900>0,0 20..20; climb 0,0 0..20"},
		{name: "climbs by the least, and stays in the air", mission: copter, options: set("RTL_ALT_M=15 RTL_CLIMB_MIN_M=12 RTL_ALT_FINAL_M=8"),
			want: out + "return 0,900>0,0 20..32 hold=5; loiter 0,0 8..32 hold=+Inf"},
		{name: "keeps under its fence", mission: copter, options: set("RTL_ALT=9000 FENCE_ENABLE=1 FENCE_ALT_MAX=50"),
			want: out + "return 0,900>0,0 20..48 hold=5; climb 0,0 0..48"},
		{name: "keeps under a fence that the takeoff enables", mission: copter, options: set("RTL_ALT=9000 FENCE_AUTOENABLE=1 FENCE_ALT_MAX=50"),
			want: out + "return 0,900>0,0 20..48 hold=5; climb 0,0 0..48"},
		{name: "ArduPlane circles at RTL_RADIUS", mission: arduPlane, options: set("RTL_ALTITUDE=-1 RTL_RADIUS=-250"),
			want: out + "return 0,900>0,0 20..20; loiter 0,0 20..20 r=250 hold=+Inf"},
		{name: "at a rally point's altitude", mission: withRally(on(mission.ArduPilot, plane), rallyAt(900, 900, 55)), options: set("ALT_HOLD_RTL=10000 RTL_CLIMB_MIN=10"),
			want: out + "return 0,900>900,900 20..55; loiter 900,900 55..55 r=80 hold=+Inf", note: "climbs straight ahead"},
		{name: "so does a QuadPlane", mission: arduPlane, options: set(quadPlane + "Q_RTL_MODE=0"),
			want: out + "return 0,900>0,0 20..100; loiter 0,0 100..100 r=60 hold=+Inf"},
		{name: "unless it lands", mission: arduPlane, options: set(quadPlane + "Q_RTL_MODE=1"), want: out + "return 0,900>0,0 20..100; climb 0,0 0..100"},
		{name: "or spirals down", mission: arduPlane, options: set(quadPlane + "Q_RTL_MODE=2 Q_FW_LND_APR_RAD=150"),
			want: out + "return 0,900>0,0 20..100; loiter 0,0 15..100 r=150; climb 0,0 0..15"},
		{name: "or glides in", mission: arduPlane, options: set(quadPlane + "Q_RTL_MODE=3"), want: out + "return 0,900>0,0 15..100; climb 0,0 0..100"},
	})
}

func TestAReturnAboveTerrainAndItsDetourFollowTheGround(t *testing.T) {
	m, o := arduCopter(takeoff(20), wp(0, 900, 20), rtl()), set("RTL_ALT=4000 RTL_ALT_TYPE=1")
	hill := mission.Elevations{Home: homeAltitude, Start: homeAltitude, Below: 700, End: homeAltitude}
	if low, high := trackOf(t, m, o).Legs[2].Band(0.5, hill); low != 740 || high != 740 {
		t.Errorf("over the hill it flies at %v..%v", low, high)
	}
	out, _ := reroute(t, m, o, detours{"0,900>0,0": {at(300, 400)}})
	const want = "takeoff 0,0 @20; waypoint 0,900 @20; waypoint 0,900 @40 above terrain; waypoint 300,400 @40 above terrain; return to launch"
	if got := listing(out.Items); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}
