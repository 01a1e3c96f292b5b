package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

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
