package towers

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
)

func TestDoubtsThatCouldAddCoverageAreUnchecked(t *testing.T) {
	for text, want := range map[string]finding.Severity{
		"lat,lon\n1,2\n0,0\n":           finding.Assumed,
		"lat,lon\n1,2\n#3,4\n":          finding.Assumed,
		"lat,lon,status\n1,2,planned\n": finding.Unchecked,
		"lat,lon,power\n1,2,60\n":       finding.Unchecked,
		"lat,lon,band\n1,2,800\n":       finding.Unchecked,
		"position\n1 2\n":               finding.Unchecked,
	} {
		found := mustLoad(t, text, Options{}).Summary().Findings("f.csv")
		if len(found) != 1 || found[0].Severity != want || !found[0].Warning || len(found[0].Brief) > 40 {
			t.Errorf("%q: got %+v, want one warning that is %s", text, found, want)
		}
	}
}

func TestFindingsNameTheFile(t *testing.T) {
	got := mustLoad(t, "lat,lon\n1,2\n0,0\n#3,4\n", Options{}).Summary().Findings("f.csv").Warnings()
	want := []string{"f.csv: skipped 1 row, position 0,0 (line 3)", "f.csv: rows that start with # or // were left out as comments"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
