package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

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
