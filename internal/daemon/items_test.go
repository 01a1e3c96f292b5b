package daemon

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestIndicesMapBetweenAMissionAndItsDetour(t *testing.T) {
	camera := mission.Item{Frame: mission.FrameMission, Command: 530}
	source := slices.Insert(across(0), 1, camera)
	derived := slices.Insert(across(0), 2, waypoint(500, 200), waypoint(900, 200))
	for index, want := range []int{0, 1, 3, 3, 3, 4} {
		if got := sourceIndex(source, derived, index); got != want {
			t.Errorf("item %d stands for %d, not %d", index, got, want)
		}
	}
	for index, want := range []int{0, 1, 1, 4, 5} {
		if got := derivedIndex(source, derived, index); got != want {
			t.Errorf("item %d became %d, not %d", index, got, want)
		}
	}
}
