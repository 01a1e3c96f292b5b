package mavlink

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestRecordedRoundTripsAreTheSame(t *testing.T) {
	for name, fw := range map[string]mission.Firmware{
		"px4/roundtrip_fields": mission.PX4, "px4/v117_roundtrip_fields": mission.PX4, "ardupilot/field-roundtrip": mission.ArduPilot,
	} {
		r := replayOf(t, name, fw)
		sent, read := r.sent[0], r.read[0]
		if len(sent) < 10 || len(sent) != len(read) {
			t.Fatalf("%s: %d items sent, %d read", name, len(sent), len(read))
		}
		for i, it := range sent {
			if !r.sameItem(it, read[i]) {
				t.Errorf("%s: %v read back as %v", name, it, read[i])
			}
		}
	}
}

func TestARecordedAbortIsHalfWritten(t *testing.T) {
	r := replayOf(t, "ardupilot/upload-aborted", mission.ArduPilot)
	old, begun, left := r.read[0], r.sent[0], r.read[1]
	whole := slices.Concat(begun, make([]mission.Item, len(old)-len(begun))) // the rest was never sent
	if !HalfWritten(r.Profile, old, whole, left) || SameItems(r.Profile, old, left) || SameItems(r.Profile, whole, left) {
		t.Errorf("%v over %v left %v", begun, old, left)
	}
}
