package table

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// FuzzScanner checks that the scanner reads back what encoding/csv writes,
// however the text arrives.
func FuzzScanner(f *testing.F) {
	f.Add("a|b,c|\"d\"\n\ne|/| f|0123456789,|x/||", false)
	f.Add("1|2|3|4|5|6|7|8|9|10|11/a\nb|c", true)
	f.Fuzz(func(t *testing.T, spec string, crlf bool) {
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.UseCRLF = crlf
		var want [][]string
		for line := range strings.SplitSeq(strings.ReplaceAll(spec, "\r", ""), "/") {
			want = append(want, strings.Split(line, "|"))
		}
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		s := scanner{src: iotest.OneByteReader(strings.NewReader(text.String())), separator: ','}
		for _, cells := range want {
			ok, err := s.next()
			if !ok || !slices.EqualFunc(s.Cells(), cells, func(got, want string) bool {
				return strings.ReplaceAll(got, "\r", "") == strings.TrimSpace(want)
			}) {
				t.Fatalf("got %q, %v, want %q", s.Cells(), err, cells)
			}
		}
	})
}
