package table

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/textfile"
)

// Workbook is an Excel workbook (.xlsx), whose sheets are tables.
type Workbook struct {
	file *excelize.File
	open []*excelize.Rows
}

// maxExtraBytes bounds the parts other than cells, such as styles and pictures,
// which are all held in memory.
const maxExtraBytes = 64 << 20

// OpenWorkbook reads a workbook that holds at most limit bytes once it is
// decompressed. Large sheets are unpacked into temporary files until Close.
func OpenWorkbook(ctx context.Context, stored io.Reader, limit int64) (*Workbook, error) {
	data, err := io.ReadAll(stored)
	if err != nil {
		return nil, err
	}
	if err := checkWorkbook(ctx, data, limit); err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: min(limit, 16<<20)})
	if err != nil {
		if file != nil {
			file.Close()
		}
		return nil, damagedWorkbook(err)
	}
	return &Workbook{file: file}, nil
}

// checkWorkbook applies the limits before excelize holds anything in memory.
func checkWorkbook(ctx context.Context, data []byte, limit int64) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damagedWorkbook(err)
	}
	if !textfile.IsWorkbook(archive) {
		return errors.New("is an archive within an archive: unpack it first")
	}
	var cells []*zip.File
	var total, extra float64
	for _, part := range archive.File {
		total += float64(part.UncompressedSize64)
		if name := strings.ToLower(part.Name); strings.HasPrefix(name, "xl/worksheets/sheet") || name == "xl/sharedstrings.xml" {
			cells = append(cells, part)
		} else {
			extra += float64(part.UncompressedSize64)
		}
	}
	switch {
	case total > float64(limit):
		return fmt.Errorf("the workbook's content is %w of %s", textfile.ErrTooLarge, textfile.Size(limit))
	case extra > maxExtraBytes:
		return fmt.Errorf("the workbook's pictures, styles and pivot tables are %w of %s: save the sheet as CSV", textfile.ErrTooLarge, textfile.Size(maxExtraBytes))
	}
	for _, part := range cells {
		if err := checkPart(ctx, part); err != nil {
			return err
		}
	}
	return nil
}

// checkPart refuses an endless cell, and bad XML, which excelize takes for the
// end of the sheet.
func checkPart(ctx context.Context, part *zip.File) error {
	r, err := part.Open()
	if err != nil {
		return damagedWorkbook(err)
	}
	defer r.Close()
	limiter := &RecordLimiter{R: r}
	decoder := textfile.NewXMLDecoder(limiter)
	decoder.Entity = nil
	for ctx.Err() == nil {
		limiter.Next()
		switch _, err := decoder.Token(); {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errLongRecord):
			return err
		case err != nil:
			return damagedWorkbook(fmt.Errorf("%s: %w", part.Name, err))
		}
	}
	return ctx.Err()
}

// damagedWorkbook does not wrap its cause, which a scanner would take for the
// end of the text.
func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is truncated or damaged (%.200s)", textfile.Printable(cause.Error()))
}

// Close removes the workbook's temporary files. Its readers end with it.
func (w *Workbook) Close() error {
	for _, rows := range w.open {
		rows.Close()
	}
	return w.file.Close()
}

// Sheets returns the names of the sheets that are not hidden, in order.
func (w *Workbook) Sheets() []string {
	return slices.DeleteFunc(w.file.GetSheetList(), func(name string) bool {
		visible, _ := w.file.GetSheetVisible(name)
		return !visible
	})
}

// NewReader finds the table on a sheet, as NewReader does in a text. Numbers are
// read as they are stored, and not as they are rounded for display.
func (w *Workbook) NewReader(ctx context.Context, sheet string, f Format) (*Reader, error) {
	s := &sheetText{ctx: ctx}
	var err error
	if s.stored, err = w.rows(sheet); err == nil && w.showsUnits() {
		s.shown, err = w.rows(sheet)
	}
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	return newReader(s, f, sheet)
}

func (w *Workbook) rows(sheet string) (*excelize.Rows, error) {
	rows, err := w.file.Rows(sheet)
	if err == nil {
		w.open = append(w.open, rows)
	}
	return rows, err
}

// showsUnits reports whether some number format adds a unit, as 0 "ft" does.
func (w *Workbook) showsUnits() bool {
	if w.file.Styles == nil || w.file.Styles.NumFmts == nil {
		return false
	}
	for _, format := range w.file.Styles.NumFmts.NumFmt {
		positive, _, _ := strings.Cut(format.FormatCode, ";")
		if _, u := quantity.SplitUnit(strings.NewReplacer("#", "0", `"`, "").Replace(positive)); u != quantity.NoUnit && strings.ContainsAny(positive, "0#") {
			return true
		}
	}
	return false
}

// sheetText is a sheet as tab-separated text, a row to a line.
type sheetText struct {
	ctx context.Context
	// shown is the same rows with their formats. It is nil if none has a unit.
	stored, shown *excelize.Rows
	pending       bytes.Buffer
	row           int
}

var cellEscaper = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ", `"`, `""`)

func (s *sheetText) Read(p []byte) (int, error) {
	if s.pending.Len() > 0 {
		return s.pending.Read(p)
	}
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	if !s.stored.Next() {
		if err := s.stored.Error(); err != nil {
			return 0, damagedWorkbook(err)
		}
		return 0, io.EOF
	}
	s.row++
	cells, err := s.cells()
	switch {
	case err != nil:
		return 0, damagedWorkbook(err)
	case len(cells) > MaxFields:
		return 0, fmt.Errorf("row %d has more than the limit of %d columns", s.row, MaxFields)
	}
	for i, cell := range cells {
		if i > 0 {
			s.pending.WriteByte('\t')
		}
		if strings.ContainsAny(cell, "\t\n\r\"") {
			cell = `"` + cellEscaper.Replace(cell) + `"`
		}
		s.pending.WriteString(cell)
	}
	s.pending.WriteByte('\n')
	return s.pending.Read(p)
}

// cells returns the current row, with the unit that a number's format shows.
func (s *sheetText) cells() ([]string, error) {
	cells, err := s.stored.Columns(excelize.Options{RawCellValue: true})
	if err != nil || s.shown == nil || !s.shown.Next() {
		return cells, err
	}
	shown, err := s.shown.Columns()
	for i := range min(len(cells), len(shown)) {
		if _, u := quantity.SplitUnit(shown[i]); u != quantity.NoUnit && quantity.IsNumber(cells[i]) {
			cells[i] += " " + string(u)
		}
	}
	return cells, err
}
