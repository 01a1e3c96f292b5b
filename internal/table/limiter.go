package table

import (
	"bytes"
	"fmt"
	"io"

	"github.com/cellpath/cellpath/internal/textfile"
)

// RecordLimiter keeps a JSON or XML decoder, which holds a whole value in
// memory, from reading on without end.
type RecordLimiter struct {
	R io.Reader
	// Lines counts the line breaks that were read.
	Lines int

	run int
}

var errLongRecord = fmt.Errorf("a record is longer than the limit of %s", textfile.Size(MaxRecordBytes))

// Next allows another record.
func (l *RecordLimiter) Next() { l.run = 0 }

func (l *RecordLimiter) Read(p []byte) (int, error) {
	if l.run > MaxRecordBytes {
		return 0, errLongRecord
	}
	n, err := l.R.Read(p[:min(len(p), readSize)])
	l.run += n
	l.Lines += bytes.Count(p[:n], []byte{'\n'})
	return n, err
}
