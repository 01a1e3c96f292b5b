package textfile

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Place describes a byte offset of data as "line 3, column 7", for the errors
// of JSON and XML decoders. Both count from 1, and columns count characters.
func Place(data []byte, offset int64) string {
	before := data[:max(0, min(offset, int64(len(data))))]
	line := 1 + max(bytes.Count(before, []byte("\n")), bytes.Count(before, []byte("\r")))
	column := 1 + utf8.RuneCount(before[bytes.LastIndexAny(before, "\r\n")+1:])
	return fmt.Sprintf("line %d, column %d", line, column)
}

// Printable makes a user's text safe to print on one line of a terminal. Tabs
// and line breaks become spaces. Other control characters, those that reorder
// text and invalid bytes become U+FFFD.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return utf8.RuneError
		}
		return r
	}, s)
}

// Quote returns a user's text for a message: printable, cut short and in
// quotation marks.
func Quote(s string) string {
	const most = 60
	if utf8.RuneCountInString(s) > most {
		s = fmt.Sprintf("%.*s...", most, s)
	}
	return `"` + Printable(s) + `"`
}

// Size writes a limit in the largest binary unit that divides it.
func Size(n int64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for len(units) > 1 && n > 0 && n%1024 == 0 {
		n, units = n/1024, units[1:]
	}
	return fmt.Sprintf("%d %s", n, units[0])
}

// NewXMLDecoder returns a decoder for text that is already UTF-8, whatever
// encoding it declares. It knows HTML's named entities, which map exports use.
func NewXMLDecoder(r io.Reader) *xml.Decoder {
	d := xml.NewDecoder(r)
	d.Entity = xml.HTMLEntity
	d.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	return d
}
