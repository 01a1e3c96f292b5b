package mission_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestPX4sFramesAreWrittenAsGroundStationsReadThem(t *testing.T) {
	downloaded := px4(in(mission.FrameRelativeInt, takeoff(30)), in(mission.FrameSeaLevelInt, wp(0, 900, 540)), speed(5))
	const want = "3 1 30; 0 2 540; 2 <nil> <nil>"
	// An earlier version saved such a plan with the frames as they came.
	saved := regexp.MustCompile(`"frame": 3`).ReplaceAll(encode(t, downloaded, mission.FormatPlan), []byte(`"frame": 6`))
	for _, m := range []*mission.Mission{downloaded, parse(t, saved)} {
		var got []string
		for _, entry := range entries(tree(t, encode(t, m, mission.FormatPlan))) {
			item := entry.(map[string]any)
			got = append(got, fmt.Sprint(item["frame"], " ", item["AltitudeMode"], " ", item["Altitude"]))
			if _, has := item["AMSLAltAboveTerrain"]; has != (item["Altitude"] != nil) {
				t.Errorf("QGroundControl refuses %v", item)
			}
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
	if back := roundTrip(t, downloaded, mission.FormatWPL); back.Items[0].Frame != mission.FrameRelative {
		t.Errorf("the WPL file has frame %d", back.Items[0].Frame)
	}
}
