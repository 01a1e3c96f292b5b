package mission_test

import "testing"

func TestWithoutMendsJumps(t *testing.T) {
	m := px4(wp(1, 0, 9), wp(2, 0, 9), wp(3, 0, 9), wp(4, 0, 9), jump(3, 1), jump(4, 1), jump(7+1, 0))
	want := "waypoint 2,0 @9; waypoint 4,0 @9; jump 2; jump 2; jump 6"
	if got := listing(m.Without([]int{2, 0, 0, -1, 99}).Items); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}
