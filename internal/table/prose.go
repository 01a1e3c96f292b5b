package table

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/cellpath/cellpath/internal/words"
)

// IsProse reports whether the current record is no row at all: a blank, a rule,
// a repeated header or a note under the table. It is slow, so ask it only of a
// record that was unusable.
func (r *Reader) IsProse() bool {
	if r.IsBlank() {
		return true
	}
	cells := r.Cells()
	if slices.EqualFunc(trimEmpty(cells), trimEmpty(r.Names), func(a, b string) bool { return words.Squash(a) == words.Squash(b) }) {
		return true
	}
	filled := slices.DeleteFunc(cells, func(c string) bool { return c == "" })
	return isSummaryLabel([]byte(filled[0])) || len(filled) <= 2 && footer.MatchString(filled[0])
}

var footer = regexp.MustCompile(`(?i)^\(?(\d+ (rows?|records?|towers?|sites?)\b|©|` +
	`(total|source|quelle|fuente|notes?|generated|exported|printed|copyright|end of|page)\b)`)

func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// IsComment reports whether a record starts with # or //.
func (r *Record) IsComment() bool {
	line := r.text
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t') {
		line = line[1:]
	}
	return len(line) > 0 && line[0] == '#' && !spreadsheetError.Match(line) || len(line) > 1 && line[0] == '/' && line[1] == '/'
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|NV\b|[A-Z/0]+[!?])`)

// IsBlank reports whether a record is empty, an end-of-file mark or a rule.
func (r *Record) IsBlank() bool {
	for i := range r.Len() {
		f := bytes.TrimSpace(r.Field(i))
		if len(bytes.Trim(f, "\x00\x1a\ufeff")) > 0 && (len(f) < 3 || len(bytes.Trim(f, "-=_:+|`")) > 0) {
			return false
		}
	}
	return true
}

// summaryLabels start the rows that sum up others.
var summaryLabels = []string{
	"total", "totals", "subtotal", "grand total", "sum", "average", "mean", "count",
	"summe", "gesamt", "totaal", "totale", "totaux", "suma", "razem", "jumlah",
}

// labelStarts has a bit for the first two letters of each label, in either case.
var labelStarts = func() (starts [32]uint32) {
	for _, label := range summaryLabels {
		starts[label[0]%32] |= 1 << (label[1] % 32)
	}
	return starts
}()

// isSummary is asked of every row. It rules most out by a test that, unlike one
// of the first field's length, a processor can predict.
func (r *Record) isSummary() bool {
	return len(r.text) > 2 && labelStarts[r.text[0]%32]>>(r.text[1]%32)&1 != 0 && isSummaryLabel(r.Field(0))
}

func isSummaryLabel(field []byte) bool {
	if len(field) > 16 {
		return false
	}
	var lower [16]byte
	for i, c := range field {
		lower[i] = c | 0x20
	}
	return slices.Contains(summaryLabels, string(bytes.TrimRight(lower[:len(field)], ": ")))
}
