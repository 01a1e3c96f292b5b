package towers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
)

// readWorkbook reads one sheet: the one that the user named, or the first that
// holds positions. The others may well list planned or removed sites.
func (l *loader) readWorkbook(ctx context.Context, stored io.Reader) error {
	w, err := table.OpenWorkbook(ctx, stored, maxFileBytes)
	if err != nil {
		return err
	}
	defer w.Close()
	sheets := w.Sheets()
	if want := l.choices.sheet; want != "" {
		i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), want) })
		if i < 0 {
			return fmt.Errorf("--columns: no sheet %s; the workbook has %s", textfile.Quote(want), quoteAll(sheets))
		}
		sheets = sheets[i : i+1]
	}
	var chosen *table.Reader
	var unread, widest []string
	for _, sheet := range sheets {
		t, err := w.NewReader(ctx, sheet, l.tableFormat())
		switch missing, ok := errors.AsType[*table.NoHeaderError](err); {
		case ok && len(missing.Widest) > len(widest):
			widest = missing.Widest
		case ok || errors.Is(err, table.ErrEmpty):
		case err != nil:
			return fmt.Errorf("sheet %s: %w", textfile.Quote(sheet), err)
		case chosen == nil || !chosen.FoundData() && t.FoundData():
			chosen = t
		case t.FoundData():
			unread = append(unread, sheet)
		}
	}
	if chosen == nil {
		return l.choices.noPosition(widest)
	}
	if len(unread) > 0 {
		l.warn(remark("only one sheet was read, and not %s: choose with --columns sheet=NAME, or put all rows on one sheet", quoteAll(unread)))
	}
	return l.readRows(chosen)
}
