package mission_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func firstVersion(rest string, items ...string) string {
	return `{"MAV_AUTOPILOT": 3, "version": "1.0", "plannedHomePosition": {"command": 16, "coordinate": [47, 8, 400], "id": 0}, "items": [` +
		strings.Join(items, ",") + "]" + rest + "}"
}

func firstVersionItem(id, command int, param1 float64, coordinate string) string {
	return fmt.Sprintf(`{"type": "missionItem", "id": %d, "command": %d, "frame": 3, "param1": %v, "param2": 1, "param3": 0, "param4": null, "coordinate": %s}`,
		id, command, param1, coordinate)
}

func TestTheFirstMissionFormatIsReadAndWrittenAsAPlan(t *testing.T) {
	m := parse(t, firstVersion("", firstVersionItem(1, 22, 0, "[47, 8, 30]"), firstVersionItem(2, 16, 0, "[47.001, 8, 40]"), firstVersionItem(3, 177, 2, "[0, 0, 0]")))
	if got, want := listing(m.Items), "takeoff 0,0 @30; waypoint 0,111 @40; jump 2"; got != want || m.Firmware != mission.ArduPilot || m.Home.Altitude != 400 {
		t.Errorf("got %s on %v from %v, want %s", got, m.Firmware, m.Home, want)
	}
	if roundTrip(t, m, mission.FormatPlan); bytes.Contains(encode(t, m, mission.FormatPlan), []byte("param1")) {
		t.Error("the plan holds items in the old form")
	}
}

func TestASurveyInTheFirstFormatIsNotLost(t *testing.T) {
	m := parse(t, firstVersion(`, "complexItems": [{"type": "survey", "id": 2}]`, firstVersionItem(1, 22, 0, "[47, 8, 30]"), firstVersionItem(9, 16, 0, "[47.001, 8, 40]")))
	wantError(t, m.Uploadable(), `"survey" (entry 2`)
	if legs, _ := legsOf(t, m, mission.LegOptions{}); legs[1].Shape != mission.ShapeUnknown {
		t.Errorf("the leg through it is %s", describe(legs[1]))
	}
}

func TestABadItemInTheFirstFormatIsNamed(t *testing.T) {
	_, err := mission.Parse("old.mission", []byte(firstVersion("", firstVersionItem(1, 22, 0, "[47, 8]"))))
	wantError(t, err, "old.mission: entry 1 of items: coordinate: 2 numbers")
}
