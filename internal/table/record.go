package table

import "bytes"

// Record is the fields of one row, valid until the next is read.
type Record struct {
	text []byte
	ends []int32 // field i ends at ends[i], and the next starts one byte on
}

// Field returns nothing for a column that the record lacks, such as Absent.
func (r *Record) Field(i int) []byte {
	switch {
	case i < 0 || i >= len(r.ends):
		return nil
	case i == 0:
		return r.text[:r.ends[0]]
	}
	return r.text[r.ends[i-1]+1 : r.ends[i]]
}

// Key returns text that is the same for records that agree in some fields,
// given in rising order. It may use buf.
func (r *Record) Key(fields []int, buf *[]byte) []byte {
	if n := len(fields); n > 0 && fields[n-1] == n-1 && n <= len(r.ends) {
		return r.text[:r.ends[n-1]] // the first n, as in OpenCelliD's files
	}
	*buf = (*buf)[:0]
	for _, i := range fields {
		*buf = append(append(*buf, r.Field(i)...), 0xff) // never in UTF-8
	}
	return *buf
}

// Cell returns a field without the space around it.
func (r *Record) Cell(i int) string { return string(bytes.TrimSpace(r.Field(i))) }

// Cells returns every Cell.
func (r *Record) Cells() []string {
	cells := make([]string, len(r.ends))
	for i := range cells {
		cells[i] = r.Cell(i)
	}
	return cells
}

// endField closes the field that was appended to text.
func (r *Record) endField() {
	r.ends = append(r.ends, int32(len(r.text)))
	r.text = append(r.text, '\n')
}

// Len returns the number of fields.
func (r *Record) Len() int { return len(r.ends) }

// Reset empties the record, for a format that builds its own with Append.
func (r *Record) Reset() { r.text, r.ends = r.text[:0], r.ends[:0] }

// Append adds a field.
func (r *Record) Append(field string) {
	r.text = append(r.text, field...)
	r.endField()
}
