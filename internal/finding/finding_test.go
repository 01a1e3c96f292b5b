package finding

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var (
	gap     = NewFault("uncovered", "leg 2 not covered", "leg 2 is outside coverage").OnLeg(0)
	point   = NewUnchecked("zone-not-enforced", "a no-fly point is NOT checked", "a point has no radius")
	home    = NewAssumed("home-assumed", "home is at item 1")
	margin  = NewAssumed("small-margin", "the margin is small").AsWarning()
	jumbled = List{home, point, margin, gap, point}
)

func TestSortedPutsTheWorstFirstAndEachOnce(t *testing.T) {
	if diff := cmp.Diff(List{gap, point, home, margin}, jumbled.Sorted()); diff != "" {
		t.Error(diff)
	}
	if jumbled[0] != home {
		t.Error("Sorted changed its list")
	}
}

func TestEachFindingIsAFaultAWarningOrANote(t *testing.T) {
	l := jumbled.Sorted()
	want := [][]string{{gap.Text}, {margin.Text}, {point.Text, home.Text}}
	if diff := cmp.Diff(want, [][]string{l.Faults(), l.Warnings(), l.Notes()}); diff != "" {
		t.Error(diff)
	}
	if l.Of(Unchecked, Assumed).Has(Fault) || !l.Has(Fault) {
		t.Errorf("Of or Has is wrong for %v", l)
	}
}

func TestJSONGivesTheLegOnlyWhereItApplies(t *testing.T) {
	got, err := json.Marshal([]List{{gap, home}, List(nil).Sorted()})
	want := `[[{"code":"uncovered","severity":"fault","text":"leg 2 is outside coverage","leg":0},` +
		`{"code":"home-assumed","severity":"assumed","text":"home is at item 1"}],[]]`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
