package daemon

import (
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/mavlink"
)

func TestStatusTextsFitOneMessageEach(t *testing.T) {
	for text, want := range map[string][]string{
		"": nil,
		"item 13 to item 14: not covered; needs snr 14.2": {"item 13 to item 14: not covered;", "needs snr 14.2"},
		strings.Repeat("word ", 9):                        {strings.Repeat("word ", 7) + "word", "word"},
		strings.Repeat("x", 41):                           {strings.Repeat("x", 40), "x"},
	} {
		var got []string
		for _, n := range statusTexts(mavlink.SeverityInfo, text) {
			got = append(got, strings.TrimPrefix(n.text, statusTextPrefix))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestSummarizeCountsManyOfOneKindAndDropsNoKind(t *testing.T) {
	var findings finding.List
	for _, brief := range []string{"a1", "b1", "a2", "c1", "a3", "b2", "d1", "d1", "a4"} {
		findings = append(findings, finding.NewUnchecked(finding.Code(brief[:1]), brief, ""))
	}
	want := []string{"a1; 3 more like it", "b1", "b2", "c1", "d1; 1 more like it"}
	if got := summarize(findings); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
