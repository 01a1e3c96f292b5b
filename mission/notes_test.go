package mission_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestTheCapOnNotesSparesEachUncheckedKind(t *testing.T) {
	m := build(mission.PX4, plane)
	for i := range 30 {
		m.Items = append(m.Items, nav(mission.CmdLoiterUnlimited, float64(i), 900, 30))
	}
	m.Items = append(m.Items, takeoff(30), rtl(), do(mission.CmdLandStart), land(0, 100), do(mission.CmdLandStart), land(0, 100), wp(5, 5, 5))
	notes := trackOf(t, m, mission.LegOptions{}).Notes
	var unchecked []string
	for _, n := range notes {
		if n.Unchecked {
			unchecked = append(unchecked, fmt.Sprint(n.Code, " ", n.Item))
		}
		if n.Unchecked != (n.Brief != "") || len(n.Brief) > 40 {
			t.Errorf("%+v", n)
		}
	}
	want := []string{"takeoff-run 0", "return-by-landing 31", "sequence-entry 32", "unreached-items 36"}
	if !slices.Equal(unchecked, want) || len(notes) != 23 {
		t.Errorf("%d notes, with the unchecked ones %q, want %q", len(notes), unchecked, want)
	}
}
