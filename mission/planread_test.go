package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestACoordinateBesideSevenParameters(t *testing.T) {
	plan := func(params string) []byte {
		return []byte(planOf(`{"command": 16, "frame": 3, "coordinate": [47.001, 8, 50], "params": [0, 0, 0, 0, ` + params + `]}`))
	}
	for _, params := range []string{"0, 0, 0", "null, null, null", "47.001, 8, 50", "0, 0, 50"} {
		if got := listing(parse(t, plan(params)).Items); got != "waypoint 0,111 @50" {
			t.Errorf("with %s: got %s", params, got)
		}
	}
	_, err := mission.Parse("a.plan", plan("47.5, 8, 50"))
	wantError(t, err, "entry 1 of mission.items: coordinate: it says 47.001 where parameter 5 says 47.5")
}
