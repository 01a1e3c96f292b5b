package mavlink

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestRecordedRejectionsGiveTheirReasons(t *testing.T) {
	for name, want := range map[string]string{
		"px4/infeasible_mission":  "the takeoff is not the first item with a position",
		"px4/infeasible_geofence": "item 3 violates the geofence",
		"px4/upload_refused":      "",
	} {
		if got := replayOf(t, name, mission.PX4).events.reason; got != want {
			t.Errorf("%s: %q", name, got)
		}
	}
}
