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
			want := foundTorn
			if equalItems(stored, w.Target) {
				want = foundWritten
			} else if equalItems(stored, w.Before) {
				want = foundSame
			}
			if got := j.identify(profile, stored); got != want {
				t.Errorf("after %d of %d items: %d, want %d", k, len(w.Target), got, want)
			}
			for i := range stored {
				edit := slices.Clone(stored)
				edit[i].X++
				if got := j.identify(profile, edit); got != foundPilots {
					t.Errorf("after %d of %d items, an edit of item %d: %d", k, len(w.Target), i, got)
				}
			}
			if j.identify(mavlink.Profile{Firmware: mission.PX4}, stored) == foundTorn {
				t.Error("another autopilot's mission was taken for our torn write")
			}
		}
	}
}

func TestRecogniseTakesOnlyWaypointsThatThePilotHasNotMadeTheirOwn(t *testing.T) {
	type items = []mission.Item
	ours := slices.Insert(across(0), 2, waypoint(500, 200), waypoint(900, 200))
	marks := remember(nil, ours, []int{2, 3})
	for name, c := range map[string]struct {
		edit func(items) items
		want []int
	}{
		"untouched":      {func(m items) items { return m }, []int{2, 3}},
		"rounded":        {func(m items) items { m[2].X += 3; m[3].Z -= 0.01; return m }, []int{2, 3}},
		"item put first": {func(m items) items { return slices.Insert(m, 1, waypoint(5, 5)) }, []int{3, 4}},
		"moved":          {func(m items) items { m[2] = waypoint(500, 205); return m }, []int{3}},
		"raised":         {func(m items) items { m[3].Z = 80; return m }, []int{2}},
		"held":           {func(m items) items { m[2].Params[0] = 5; return m }, []int{3}},
		"with an action": {func(m items) items {
			return slices.Insert(m, 3, mission.Item{Frame: mission.FrameMission, Command: 203})
		}, []int{4}},
		"left last": {func(m items) items { return m[:4] }, []int{2}},
		"landed at": {func(m items) items { return append(m[:4], mission.Item{Command: mission.CmdLand}) }, []int{2}},
		"all raised": {func(m items) items {
			for i := range m[:5] {
				m[i].Z = 80
			}
			return m
		}, []int{2, 3}},
	} {
		if got := recognise(marks, c.edit(slices.Clone(ours))); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestRememberIsBoundedAndForgetsWhatThePilotTookOver(t *testing.T) {
	var marks []mark
	for i := range maxMarks + 10 {
		marks = remember(marks, []mission.Item{waypoint(float64(i), 300), waypoint(0, 0)}, []int{0})
	}
	last := []mission.Item{waypoint(maxMarks, 300), waypoint(0, 0)}
	if len(marks) != maxMarks || len(recognise(marks, last)) != 1 {
		t.Fatalf("%d marks", len(marks))
	}
	if got := recognise(remember(marks, last, nil), last); got != nil {
		t.Fatalf("the pilot's own waypoint is taken for ours: %v", got)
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
