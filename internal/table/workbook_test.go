package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"
)

// FuzzSheet checks that no sheet, however damaged, makes the reader panic or hang.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="A2" t="inlineStr"><is><t>lat</t></is></c><c t="s"><v>0</v></c></row><row><c s="1"><v>1.5</v></c><c><f>A1</f><v>2</v></c></row>`)
	book := excelize.NewFile()
	_, styleErr := book.NewStyle(&excelize.Style{CustomNumFmt: new(`0 "ft"`)})
	cellErr := book.SetCellStr("Sheet1", "A1", "lon")
	stored, err := book.WriteToBuffer()
	if err := errors.Join(styleErr, cellErr, err); err != nil {
		f.Fatal(err)
	}
	parts, _ := zip.NewReader(bytes.NewReader(stored.Bytes()), int64(stored.Len()))
	f.Fuzz(func(t *testing.T, rows string) {
		var changed bytes.Buffer
		out := zip.NewWriter(&changed)
		for _, part := range parts.File {
			if part.Name == "xl/worksheets/sheet1.xml" {
				w, _ := out.CreateHeader(&zip.FileHeader{Name: part.Name})
				fmt.Fprintf(w, "<worksheet><sheetData>%s</sheetData></worksheet>", rows)
			} else if err := out.Copy(part); err != nil {
				t.Fatal(err)
			}
		}
		out.Close()
		w, err := OpenWorkbook(t.Context(), &changed, 1<<20)
		if err != nil {
			return
		}
		defer w.Close()
		r, err := w.NewReader(t.Context(), "Sheet1", positions)
		for ok := err == nil; ok; {
			if ok, _ = r.Next(); ok && r.Len() > MaxFields {
				t.Fatalf("row %d has %d fields", r.Line(), r.Len())
			}
		}
	})
}
