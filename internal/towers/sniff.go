package towers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The start of a file decides how all of it is read.
const (
	sampleBytes   = 128 << 10
	sampleRecords = 300
	maxTitleRows  = 100 // above the header, not counting blank ones
)

// table is one way to read delimited text.
type table struct {
	separator   byte
	layout      *layout
	headerLine  int // 0 if there is no header
	firstLine   int
	fullRows    bool // rows do not leave out their last fields
	score       int  // sampled rows whose position is written as one
	firstScored int  // line of the first of them
}

func (t *table) describe() string {
	name, ok := map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[t.separator]
	if !ok {
		name = strconv.QuoteRune(rune(t.separator))
	}
	text := "table separated by " + name
	if t.layout.openCellID {
		text = "OpenCelliD " + text
	}
	if t.headerLine == 0 {
		return text + ", without a header"
	}
	return fmt.Sprintf("%s, header on line %d", text, t.headerLine)
}

// sampled is a record that outlives its scanner.
type sampled struct {
	record
	line int
}

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([[:punct:]\t ])"?[,;]*\r?\n`)

// sniff tries each separator with each line near the top as the header, and
// with no header. The reading under which most rows have a position wins, so a
// title that mentions latitude and longitude does not mislead.
func (l *loader) sniff(s *scanner) (*table, error) {
	head, err := sampleText(s)
	if err != nil {
		return nil, err
	}
	separators := []byte(",;\t| ")
	if m := separatorLine.FindSubmatch(head); m != nil && m[1][0] != '"' {
		separators = slices.Concat(m[1], separators)
	}
	var best *table
	var bestRows []sampled
	var widest []string
	for _, separator := range separators {
		if best != nil && (separator == ' ' && best.score > 0 || bytes.IndexByte(head, separator) < 0) {
			continue
		}
		rows, err := sample(head, separator)
		if err != nil {
			return nil, err
		}
		for i, r := range rows[:min(len(rows), maxTitleRows)] {
			if best != nil && best.score > 0 && r.line > best.firstScored {
				break // a header cannot come after the data
			}
			if len(r.ends) > len(widest) && (separator != ' ' || len(widest) < 2) {
				widest = r.cells()
			}
			for _, t := range l.readings(rows[i:]) {
				t.separator = separator
				if t.rate(rows); t.beats(best) {
					best, bestRows = t, rows
				}
			}
		}
	}
	if best == nil {
		return nil, l.choices.noPosition(widest)
	}
	best.learn(bestRows)
	return best, l.choices.checkFound(best.layout.used, best.layout.names)
}

// sampleText returns the first whole lines of the text.
func sampleText(s *scanner) ([]byte, error) {
	for n := sampleBytes; ; n *= 4 {
		if err := s.fill(n); err != nil {
			return nil, err
		}
		switch {
		case s.src == nil && len(bytes.TrimSpace(s.unread)) == 0:
			return nil, errors.New("the file is empty")
		case s.src == nil:
			return s.unread, nil
		case bytes.Count(s.unread, []byte{'\n'}) > maxTitleRows:
			return s.unread[:bytes.LastIndexByte(s.unread, '\n')+1], nil
		case n > maxRecordBytes:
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
		if len(s.ends) > maxFields && separator != ' ' && len(rows) == 0 {
			return nil, fmt.Errorf("line %d has more than the limit of %d columns", s.line, maxFields)
		}
		if len(s.ends) <= maxFields && !isBlank(&s.record) {
			rows = append(rows, sampled{record{slices.Clone(s.text), slices.Clone(s.ends)}, s.line})
		}
	}
	return rows, nil
}

// readings returns the tables that can start at the first of rows.
func (l *loader) readings(rows []sampled) []*table {
	first := &rows[0]
	cells := first.cells()
	if looksLikeOpenCellID(cells) {
		names := openCellIDNames()
		names = append(names, make([]string, max(0, len(cells)-len(names)))...)
		return []*table{{layout: newLayout(names, l.choices), firstLine: first.line}}
	}
	if l.choices.numbered() && !isComment(first.text) {
		if bare := newLayout(make([]string, len(cells)), l.choices); bare.hasPosition() && bare.spellsPosition(&first.record) {
			return []*table{{layout: bare, firstLine: first.line}}
		}
	}
	if isComment(first.text) {
		// A header may be a comment, or start with a column called "#".
		cells[0] = strings.TrimLeft(cells[0], "#/ ")
	}
	tables := l.headed(cells, rows)
	if cells[0] == "" && isComment(first.text) && len(rows) > 1 && len(rows[1].ends) < len(cells) {
		tables = l.headed(cells[1:], rows)
	}
	return tables
}

func (l *loader) headed(names []string, rows []sampled) []*table {
	t := &table{headerLine: rows[0].line, firstLine: rows[0].line + 1}
	if len(rows) > 1 && isUnitRow(rows[1].cells()) {
		for i := range names {
			names[i] = strings.TrimSpace(names[i] + " " + rows[1].cell(i))
		}
		t.firstLine = rows[1].line + 1
	}
	if t.layout = newLayout(names, l.choices); !t.layout.hasPosition() {
		return nil
	}
	return []*table{t}
}

// isUnitRow recognises a row such as "deg,deg,km" under the header.
func isUnitRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(c string) bool {
		return slices.ContainsFunc(words(c), func(w string) bool { return unitOf(w) == noUnit && !among(w, degreeWords+"n e ") })
	})
}

func openCellIDNames() []string {
	return strings.Fields("radio mcc net area cell unit lon lat range samples changeable created updated averageSignal")
}

// looksLikeOpenCellID goes by a country code, three numbers and a whole or
// missing unit, with either a radio before them or the export's two dates after.
func looksLikeOpenCellID(cells []string) bool {
	whole := func(cell string) float64 {
		if v, err := parseNumber(cell, decimalPoint); err == nil && v == math.Trunc(v) {
			return v
		}
		return math.NaN()
	}
	if len(cells) < 9 || !(whole(cells[1]) < 1000) || math.IsNaN(whole(cells[2])) || !isNumeric(cells[3]) || !isNumeric(cells[4]) ||
		!isMissing(cells[5]) && math.IsNaN(whole(cells[5])) {
		return false
	}
	const year2001 = 1e9 // in Unix time
	radios, _ := parseRadios(cells[0])
	return len(radios) == 1 || len(cells) == 14 && whole(cells[11]) > year2001 && whole(cells[12]) > year2001
}

// data returns the rows that t takes for data.
func (t *table) data(rows []sampled) []sampled {
	return slices.DeleteFunc(slices.Clone(rows), func(r sampled) bool { return r.line < t.firstLine || isComment(r.text) })
}

func (t *table) rate(rows []sampled) {
	for _, r := range t.data(rows) {
		if t.checkWidth(&scanner{record: r.record}) == nil && t.layout.spellsPosition(&r.record) {
			t.score, t.firstScored = t.score+1, cmp.Or(t.firstScored, r.line)
		}
	}
}

// beats breaks ties in favour of a header, and then of the one nearest to the
// data.
func (t *table) beats(other *table) bool {
	switch {
	case other == nil || t.score != other.score:
		return other == nil || t.score > other.score
	case t.headerLine == 0:
		return t.layout.openCellID && !other.layout.openCellID
	}
	return t.score > 0 && t.separator == other.separator && t.headerLine > other.headerLine
}

// learn takes from the sample what the header cannot tell.
func (t *table) learn(rows []sampled) {
	if t.headerLine == 0 {
		// Damaged rows above the first good one are data too.
		for _, r := range rows {
			if r.line < t.firstLine && len(r.ends) == len(t.layout.names) && slices.ContainsFunc(r.cells(), isDigits) {
				t.firstLine = r.line
			}
		}
	}
	rows = t.data(rows)
	short := func(r sampled) bool { return len(r.ends) < len(t.layout.names) }
	t.fullRows = len(rows) > 1 && !slices.ContainsFunc(rows[:len(rows)-1], short)
	t.layout.learnDecimalMarks(rows, t.separator)
}

// learnDecimalMarks settles what "1,500" and "1.500" mean in each column: by
// its other values, or else by those of the other numeric columns.
func (l *layout) learnDecimalMarks(rows []sampled, separator byte) {
	seen := func(column int) (marks decimalMarks) {
		for _, r := range rows {
			marks |= markShownBy(r.cell(column))
		}
		return marks
	}
	var file decimalMarks
	for _, c := range l.numericColumns() {
		file |= seen(c.index)
	}
	file |= seen(l.lat.value) | seen(l.lon.value) | seen(l.lat.seconds)
	if file == 0 && separator != ';' {
		file = decimalPoint
	}
	for _, c := range l.numericColumns() {
		if c.marks = seen(c.index); c.marks == 0 {
			c.marks = file
		}
	}
}
