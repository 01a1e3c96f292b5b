package towers

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/cellpath/cellpath/internal/table"
)

// readTable reads delimited text.
func (l *loader) readTable(text io.Reader) error {
	t, err := table.NewReader(text, l.tableFormat())
	if missing, ok := errors.AsType[*table.NoHeaderError](err); ok {
		return l.choices.noPosition(missing.Widest)
	} else if err != nil {
		return err
	}
	return l.readRows(t)
}

func (l *loader) tableFormat() table.Format {
	return table.Format{Match: l.match, Headless: l.headless}
}

func (l *loader) readRows(t *table.Reader) error {
	lay := newLayout(t.Names, l.choices)
	if err := l.choices.checkFound(lay.used, lay.names); err != nil {
		return err
	}
	t.LearnMarks(lay.numericColumns())
	if lay.err != nil {
		return lay.err
	}
	if l.summary.Format = t.Describe(); lay.openCellID {
		l.summary.Format = "OpenCelliD " + l.summary.Format
	}
	l.adopt(lay)
	for {
		ok, err := t.Next()
		if !ok {
			l.notePassedOver(t)
			return err
		}
		if err := l.addLine(lay, t); err != nil {
			return fmt.Errorf("%s %d: %w", t.LineName(), t.Line(), err)
		}
	}
}

// match takes any table that has a position.
func (l *loader) match(names []string) table.Match {
	lay := newLayout(names, l.choices)
	if !lay.hasPosition() {
		return table.Match{}
	}
	return table.Match{IsData: lay.spellsPosition, Known: lay.openCellID}
}

// headless takes OpenCelliD's rows, and those whose columns the user numbered.
func (l *loader) headless(first *table.Record) []string {
	if looksLikeOpenCellID(first.Cells()) {
		names := openCellIDNames()
		return append(names, make([]string, max(0, first.Len()-len(names)))...)
	}
	if l.choices.numbered() && !first.IsComment() {
		if bare := newLayout(make([]string, first.Len()), l.choices); bare.hasPosition() && bare.spellsPosition(first) {
			return bare.names
		}
	}
	return nil
}

func (l *loader) notePassedOver(t *table.Reader) {
	if t.Comments > 0 {
		l.warn(remark("rows that start with # or // were left out as comments"))
	}
	if t.Totals > 0 {
		l.warn(remark("summary rows, such as totals, were left out"))
	}
}

func (l *loader) addLine(lay *layout, t *table.Reader) error {
	var r row
	f := t.CheckWidth()
	if f == nil {
		f = lay.parse(t.Record, &r)
	}
	if f == nil {
		return l.keep(lay, t.Record, &r, t.LineName(), t.Line())
	}
	// Prose and headers are rare; a flood of bad rows need not be searched.
	switch few := l.summary.Skipped < 1000; {
	case t.IsBlank() || few && t.IsProse():
		return nil
	case few && isHeader(t.Cells()):
		return errors.New("a second table with other columns starts here: put each table in a file of its own")
	}
	return l.skip(f, t.LineName(), t.Line())
}

func isHeader(cells []string) bool {
	return len(cells) <= table.MaxFields && !strings.ContainsAny(strings.Join(cells, ""), "0123456789") && newLayout(cells, choices{}).lat != nil
}
