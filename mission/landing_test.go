package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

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
