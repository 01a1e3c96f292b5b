// Package table reads delimited text and Excel workbooks as people save them,
// with any separator, title rows, comments and totals. It finds the header, tells
// coordinates by their columns' names, and allocates nothing for a row of text.
package table

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/textfile"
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
	sheet   string // of a workbook
}

// NewReader finds the table in a text. If the format matches no row near the
// top, the error is a *NoHeaderError.
func NewReader(text io.Reader, f Format) (*Reader, error) { return newReader(text, f, "") }

func newReader(text io.Reader, f Format, sheet string) (*Reader, error) {
	r := &Reader{scanner: scanner{src: text}, sheet: sheet}
	head, err := sampleText(&r.scanner)
	if err != nil {
		return nil, err
	}
	if r.reading, r.sample, err = f.sniff(head, sheet != ""); err != nil {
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
		case r.isSummary(): // the totals of coordinates can pass for a position
			r.Totals++
		default:
			return true, nil
		}
	}
}

// Line returns the line on which the current row starts, from 1.
func (r *Reader) Line() int { return r.scanner.line }

// LineName is what Line counts: "line", or on a sheet "row".
func (r *Reader) LineName() string {
	if r.sheet != "" {
		return "row"
	}
	return "line"
}

// FoundData reports whether any row near the top is data.
func (r *Reader) FoundData() bool { return r.reading.score > 0 }

// CheckWidth catches a row whose fields have shifted, and a last row that an
// interrupted download cut short in the middle of a number.
func (r *Reader) CheckWidth() *Fault {
	switch width := len(r.Names); {
	case r.Len() > width && r.reading.overflows(r.Record):
		return &Fault{Cause: "more fields than the file has columns", Value: r.text}
	case r.scanner.unterminated && r.Len() < width-1 && r.reading.fullRows:
		return &Fault{Cause: "the file ends in the middle of the row", Value: r.text}
	}
	return nil
}

// Describe says how the table is laid out.
func (r *Reader) Describe() string {
	t := r.reading
	name := map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[t.separator]
	name = "table separated by " + cmp.Or(name, strconv.QuoteRune(rune(t.separator)))
	if r.sheet != "" {
		name = "workbook, sheet " + textfile.Quote(r.sheet)
	}
	if t.headerLine == 0 {
		return name + ", without a header"
	}
	return fmt.Sprintf("%s, header on %s %d", name, r.LineName(), t.headerLine)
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
		if c.Marks = cmp.Or(c.Marks, file); r.sheet != "" {
			c.Marks |= quantity.DecimalPoint // cells that are numbers have it, whatever those with text have
		}
	}
}
