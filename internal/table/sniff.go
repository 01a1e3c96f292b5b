package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/words"
)

// The start of a file decides how all of it is read.
const (
	sampleBytes   = 128 << 10
	sampleRecords = 300
	maxTitleRows  = 100 // above the header, not counting blank ones
)

// Format says which tables a caller can use.
type Format struct {
	// Match judges the names of a table's columns. It is called for many rows
	// that turn out to be no header.
	Match func(names []string) Match
	// Headless, which may be nil, returns the names of the columns if a table
	// without a header can start at first, and otherwise nil.
	Headless func(first *Record) []string
}

// Match is what a caller makes of the names of columns.
type Match struct {
	// IsData tells data rows from others. It is nil if a needed column is missing.
	IsData func(*Record) bool
	// Known marks the columns of a well-known export, which then needs no header.
	Known bool
}

// ErrEmpty is the error for a text or sheet with nothing in it.
var ErrEmpty = errors.New("the file is empty")

// NoHeaderError is the error for a table that has no usable header.
type NoHeaderError struct {
	// Widest is the cells of the row near the top that has the most.
	Widest []string
}

func (*NoHeaderError) Error() string { return "no row names the columns that are needed" }

// reading is one way to read delimited text.
type reading struct {
	Match
	names       []string
	separator   byte
	headerLine  int // 0 if there is no header
	firstLine   int
	onSheet     bool // so that fields cannot shift
	fullRows    bool // rows do not leave out their last fields
	score       int  // sampled rows that are data
	firstScored int  // line of the first of them
}

// sampled is a record that outlives its scanner.
type sampled struct {
	Record
	line int
}

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([[:punct:]\t ])"?[,;]*\r?\n`)

// sniff tries each separator with each line near the top as the header, and
// with no header. The reading under which most rows are data wins, so a title
// that mentions latitude and longitude does not mislead. It also returns those
// of the sampled rows that come after the header.
func (f Format) sniff(head []byte, onSheet bool) (*reading, []sampled, error) {
	separators := []byte(",;\t| ")
	if onSheet {
		separators = []byte("\t")
	} else if m := separatorLine.FindSubmatch(head); m != nil && m[1][0] != '"' {
		separators = slices.Concat(m[1], separators)
	}
	var best *reading
	var bestRows []sampled
	var widest []string
	for _, separator := range separators {
		if best != nil && (separator == ' ' && best.score > 0 || bytes.IndexByte(head, separator) < 0) {
			continue
		}
		rows, err := sample(head, separator)
		if err != nil {
			return nil, nil, err
		}
		for i, r := range rows[:min(len(rows), maxTitleRows)] {
			if best != nil && best.score > 0 && r.line > best.firstScored {
				break // a header cannot come after the data
			}
			if r.Len() > len(widest) && (separator != ' ' || len(widest) < 2) {
				widest = r.Cells()
			}
			t := f.readingAt(rows[i:])
			if t.Match = f.Match(t.names); t.IsData == nil {
				continue
			}
			t.separator, t.onSheet = separator, onSheet
			if t.rate(rows); t.beats(best) {
				best, bestRows = t, rows
			}
		}
	}
	if best == nil {
		return nil, nil, &NoHeaderError{widest}
	}
	best.learn(bestRows)
	return best, best.data(bestRows), nil
}

// sampleText returns the first whole lines of the text.
func sampleText(s *scanner) ([]byte, error) {
	for n := sampleBytes; ; n *= 4 {
		if err := s.fill(n); err != nil {
			return nil, err
		}
		switch {
		case s.src == nil && len(bytes.TrimSpace(s.unread)) == 0:
			return nil, ErrEmpty
		case s.src == nil:
			return s.unread, nil
		case bytes.Count(s.unread, []byte{'\n'}) > maxTitleRows:
			return s.unread[:bytes.LastIndexByte(s.unread, '\n')+1], nil
		case n > MaxRecordBytes:
			return s.unread, nil
		}
	}
}

func sample(head []byte, separator byte) ([]sampled, error) {
	var rows []sampled
	for s := (scanner{unread: head, separator: separator}); len(rows) < sampleRecords; {
		ok, err := s.next()
		if !ok {
			return rows, err
		}
		if len(s.ends) > MaxFields && separator != ' ' && len(rows) == 0 {
			return nil, fmt.Errorf("line %d has more than the limit of %d columns", s.line, MaxFields)
		}
		if len(s.ends) <= MaxFields && !s.IsBlank() {
			rows = append(rows, sampled{Record{slices.Clone(s.text), slices.Clone(s.ends)}, s.line})
		}
	}
	return rows, nil
}

// readingAt returns the table that would start at the first of rows.
func (f Format) readingAt(rows []sampled) *reading {
	first := &rows[0]
	if f.Headless != nil {
		if names := f.Headless(&first.Record); names != nil {
			return &reading{names: names, firstLine: first.line}
		}
	}
	t := &reading{names: first.Cells(), headerLine: first.line, firstLine: first.line + 1}
	if first.IsComment() {
		// A header may be a comment, or start with a column called "#".
		t.names[0] = strings.TrimLeft(t.names[0], "#/ ")
		if t.names[0] == "" && len(rows) > 1 && rows[1].Len() < len(t.names) {
			t.names = t.names[1:]
		}
	}
	if len(rows) > 1 && isUnitRow(rows[1].Cells()) {
		for i := range t.names {
			t.names[i] = strings.TrimSpace(t.names[i] + " " + rows[1].Cell(i))
		}
		t.firstLine = rows[1].line + 1
	}
	return t
}

// isUnitRow recognises a row such as "deg,deg,km" under the header.
func isUnitRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(c string) bool {
		return slices.ContainsFunc(words.Split(c), func(w string) bool {
			return quantity.UnitNamed(w) == quantity.NoUnit && !words.In(w, degreeWords+"n e ")
		})
	})
}

// data returns the rows that t takes for data.
func (t *reading) data(rows []sampled) []sampled {
	return slices.DeleteFunc(slices.Clone(rows), func(r sampled) bool { return r.line < t.firstLine || r.IsComment() })
}

// overflows reports whether a field past the last column has a value.
func (t *reading) overflows(r *Record) bool {
	for i := len(t.names); i < r.Len() && !t.onSheet; i++ {
		if len(bytes.TrimSpace(r.Field(i))) > 0 {
			return true
		}
	}
	return false
}

func (t *reading) rate(rows []sampled) {
	for _, r := range t.data(rows) {
		if !t.overflows(&r.Record) && t.IsData(&r.Record) {
			t.score, t.firstScored = t.score+1, cmp.Or(t.firstScored, r.line)
		}
	}
}

// beats breaks ties in favour of a header, and then of the one nearest to the
// data.
func (t *reading) beats(other *reading) bool {
	switch {
	case other == nil || t.score != other.score:
		return other == nil || t.score > other.score
	case t.headerLine == 0:
		return t.Known && !other.Known
	}
	return t.score > 0 && t.separator == other.separator && t.headerLine > other.headerLine
}

// learn takes from the sample what the header cannot tell.
func (t *reading) learn(rows []sampled) {
	if t.headerLine == 0 {
		// Damaged rows above the first good one are data too.
		for _, r := range rows {
			if r.line < t.firstLine && r.Len() == len(t.names) && slices.ContainsFunc(r.Cells(), words.IsDigits) {
				t.firstLine = r.line
			}
		}
	}
	rows = t.data(rows)
	short := func(r sampled) bool { return r.Len() < len(t.names) }
	t.fullRows = len(rows) > 1 && !slices.ContainsFunc(rows[:len(rows)-1], short)
}
