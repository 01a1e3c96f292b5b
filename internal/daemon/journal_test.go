package daemon

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestIdentifyTellsEveryStageOfOurWriteFromAPilotsEdit(t *testing.T) {
	profile := mavlink.Profile{Firmware: mission.ArduPilot}
	short := across(0)
	detour := slices.Insert(across(0), 2, waypoint(500, 200), waypoint(900, 200))
	for _, w := range []write{{Before: short, Target: detour}, {Before: detour, Target: short}} {
		w.Firmware = profile.Firmware
		j := journal{Stored: w.Before, Pending: &w}
		for k := 0; k <= len(w.Target); k++ {
			stored := slices.Concat(w.Target[:k], w.Before[min(k, len(short)):len(short)])
			want := originTorn
			if equalItems(stored, w.Target) {
				want = originWritten
			} else if equalItems(stored, w.Before) {
				want = originKnown
			}
			if got := j.identify(profile, stored); got != want {
				t.Errorf("after %d of %d items: %d, want %d", k, len(w.Target), got, want)
			}
			for i := range stored {
				edit := slices.Clone(stored)
				edit[i].X++
				if got := j.identify(profile, edit); got != originPilot {
					t.Errorf("after %d of %d items, an edit of item %d: %d", k, len(w.Target), i, got)
				}
			}
			if j.identify(mavlink.Profile{Firmware: mission.PX4}, stored) == originTorn {
				t.Error("another autopilot's mission was taken for our torn write")
			}
		}
	}
}

func TestLooksCutShort(t *testing.T) {
	old, other := long(12, 0), long(12, 30)
	edit := slices.Clone(old)
	edit[6] = other[6]
	for name, c := range map[string]struct {
		stored        []mission.Item
		stalled, want bool
	}{
		"cleared":                     {nil, true, false},
		"no landing any more":         {old[:8], false, true},
		"new head, stalled":           {slices.Concat(other[:4], old[4:]), true, true},
		"new head, sent quickly":      {slices.Concat(other[:4], old[4:]), false, false},
		"one edit on a slow link":     {edit, true, false},
		"a longer one on a slow link": {long(14, 30), true, false},
		"all but the landing is new":  {slices.Concat(long(14, 30)[:11], old[11:]), true, false},
	} {
		if got := looksCutShort(old, c.stored, c.stalled); got != c.want {
			t.Errorf("%s: %v", name, got)
		}
	}
}
