// Package table reads delimited text as people save it, with any separator,
// title rows, comments and totals. It finds the header, tells coordinates by
// their columns' names, and allocates nothing for a row.
package table

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/cellpath/cellpath/internal/quantity"
)

// Reader streams the rows of a table. Its errors do not name the file.
type Reader struct {
	// Record is the current row.
	*Record
	// Names are the names of the columns, with any row of units joined to them.
	Names []string
	// Comments and Totals count the rows that were passed over: comments that
	// have the width of a row, and rows that sum up others.
	Comments, Totals int

	scanner scanner
	reading *reading
	sample  []sampled
}

// NewReader finds the table in a text. If the format matches no row near the
// top, the error is a *NoHeaderError.
func NewReader(text io.Reader, f Format) (*Reader, error) {
	r := &Reader{scanner: scanner{src: text}}
	head, err := sampleText(&r.scanner)
	if err != nil {
		return nil, err
	}
	if r.reading, r.sample, err = f.sniff(head); err != nil {
		return nil, err
	}
	r.Record, r.Names, r.scanner.separator = &r.scanner.Record, r.reading.names, r.reading.separator
	return r, nil
}

// Next moves to the next row, and returns false at the end or with an error.
func (r *Reader) Next() (bool, error) {
	for {
		switch ok, err := r.scanner.next(); {
		case !ok:
			return false, err
		case r.scanner.line < r.reading.firstLine:
		case r.IsComment():
			if r.Len() == len(r.Names) {
				r.Comments++
			}
		case isSummaryLabel(r.Field(0)): // the totals of coordinates can pass for a position
			r.Totals++
		default:
			return true, nil
		}
	}
}

// Line returns the line on which the current row starts, from 1.
func (r *Reader) Line() int { return r.scanner.line }

// CheckWidth catches a row whose fields have shifted, and a last row that an
// interrupted download cut short in the middle of a number.
func (r *Reader) CheckWidth() *Fault {
	switch width := len(r.Names); {
	case r.Len() > width && r.overflows(width):
		return &Fault{Cause: "more fields than the file has columns", Value: r.text}
	case r.scanner.unterminated && r.Len() < width-1 && r.reading.fullRows:
		return &Fault{Cause: "the file ends in the middle of the row", Value: r.text}
	}
	return nil
}

// overflows reports whether a field past the given number has a value.
func (r *Record) overflows(width int) bool {
	for i := width; i < r.Len(); i++ {
		if len(bytes.TrimSpace(r.Field(i))) > 0 {
			return true
		}
	}
	return false
}

// Describe says how the table is laid out.
func (r *Reader) Describe() string {
	t := r.reading
	name, ok := map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[t.separator]
	if !ok {
		name = strconv.QuoteRune(rune(t.separator))
	}
	if t.headerLine == 0 {
		return "table separated by " + name + ", without a header"
	}
	return fmt.Sprintf("table separated by %s, header on line %d", name, t.headerLine)
}

// LearnMarks settles what "1,500" and "1.500" mean in each of some columns: by
// its other values near the top, or else by those of the rest of these columns.
func (r *Reader) LearnMarks(columns []*Column) {
	var file quantity.Marks
	for _, c := range columns {
		c.Marks = 0
		for _, row := range r.sample {
			c.Marks |= quantity.MarkShownBy(row.Cell(c.Index))
		}
		file |= c.Marks
	}
	if file == 0 && r.reading.separator != ';' {
		file = quantity.DecimalPoint
	}
	for _, c := range columns {
		c.Marks = cmp.Or(c.Marks, file)
	}
}
