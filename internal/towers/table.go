package towers

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// readTable reads delimited text.
func (l *loader) readTable(text io.Reader) error {
	s := &scanner{src: text}
	t, err := l.sniff(s)
	if err != nil {
		return err
	}
	s.separator = t.separator
	l.summary.Format = t.describe()
	l.adopt(t.layout)
	for {
		ok, err := s.next()
		if !ok {
			return err
		}
		if s.line < t.firstLine {
			continue
		}
		if err := l.addLine(t, s); err != nil {
			return fmt.Errorf("line %d: %w", s.line, err)
		}
	}
}

func (l *loader) addLine(t *table, s *scanner) error {
	if isComment(s.text) {
		if len(s.ends) == len(t.layout.names) {
			l.warn(remark("rows that start with # or // were left out as comments"))
		}
		return nil
	}
	// Checked first, because the totals of coordinates can pass for a position.
	if isSummaryLabel(s.field(0)) {
		l.warn(remark("summary rows, such as totals, were left out"))
		return nil
	}
	var r row
	f := t.checkWidth(s)
	if f == nil {
		f = t.layout.parse(&s.record, &r)
	}
	if f == nil {
		return l.keep(t.layout, &s.record, &r)
	}
	if isBlank(&s.record) {
		return nil
	}
	// Prose and headers are rare; a flood of bad rows need not be searched.
	if l.summary.Skipped < 1000 {
		if ignore, err := l.isNotData(t, s.cells()); ignore || err != nil {
			return err
		}
	}
	return l.skip(f, "line", s.line)
}

// checkWidth catches rows whose fields have shifted, and a last row that an
// interrupted download cut short in the middle of a number.
func (t *table) checkWidth(s *scanner) *fault {
	width := len(t.layout.names)
	for i := width; i < len(s.ends); i++ {
		if len(bytes.TrimSpace(s.field(i))) > 0 {
			return &fault{cause: "more fields than the file has columns", value: s.text}
		}
	}
	if s.unterminated && len(s.ends) < width-1 && t.fullRows {
		return &fault{cause: "the file ends in the middle of the row", value: s.text}
	}
	return nil
}

// isNotData recognises, among rows that have no position, a repeated header
// and the notes under a table.
func (l *loader) isNotData(t *table, cells []string) (bool, error) {
	if slices.EqualFunc(trimEmpty(cells), trimEmpty(t.layout.names), func(a, b string) bool { return squash(a) == squash(b) }) {
		return true, nil
	}
	filled := slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
	if isSummaryLabel([]byte(filled[0])) || len(filled) <= 2 && footer.MatchString(filled[0]) {
		return true, nil
	}
	if len(cells) <= maxFields && !strings.ContainsAny(strings.Join(filled, ""), "0123456789") {
		if other := newLayout(cells, choices{}); other.lat.value != absent {
			return false, errors.New("a second table with other columns starts here: put each table in a file of its own")
		}
	}
	return false, nil
}

var footer = regexp.MustCompile(`(?i)^\(?(\d+ (rows?|records?|towers?|sites?)\b|©|` +
	`(total|source|quelle|fuente|notes?|generated|exported|printed|copyright|end of|page)\b)`)

func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func isComment(line []byte) bool {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t') {
		line = line[1:]
	}
	return len(line) > 0 && line[0] == '#' && !spreadsheetError.Match(line) || len(line) > 1 && line[0] == '/' && line[1] == '/'
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|NV\b|[A-Z/0]+[!?])`)

// isBlank reports whether a record is empty, an end-of-file mark or a rule.
func isBlank(r *record) bool {
	for i := range r.ends {
		f := bytes.TrimSpace(r.field(i))
		if len(bytes.Trim(f, "\x00\x1a\ufeff")) > 0 && (len(f) < 3 || len(bytes.Trim(f, "-=_:+|`")) > 0) {
			return false
		}
	}
	return true
}

func isSummaryLabel(field []byte) bool {
	if len(field) < 3 || len(field) > 16 || field[0] < 'A' || len(field) == 3 && field[0]|0x20 != 's' {
		return false // the fast way out for numbers and most radios
	}
	var lower [16]byte
	for i, c := range field {
		lower[i] = c | 0x20
	}
	switch string(bytes.TrimRight(lower[:len(field)], ": ")) {
	case "total", "totals", "subtotal", "grand total", "sum", "average", "mean", "count",
		"summe", "gesamt", "totaal", "totale", "totaux", "suma", "razem", "jumlah":
		return true
	}
	return false
}
