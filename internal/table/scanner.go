package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/cellpath/cellpath/internal/textfile"
)

// scanner splits delimited text into records. Unlike encoding/csv it allocates
// nothing for a row, takes any line ending, and confines the harm of a stray
// quotation mark to its own line.
type scanner struct {
	Record
	separator    byte // a space stands for any run of spaces and tabs
	line         int  // on which the record starts
	unterminated bool // no line break follows the record

	src      io.Reader // nil once it has ended
	buffer   []byte
	unread   []byte // within buffer, with line breaks as \n or \r\n
	lines    int    // consumed so far
	unquoted []byte
	// quoteFree bytes at the start of unread are known to hold no quotation mark.
	quoteFree int
}

// The limits on a table.
const (
	MaxRecordBytes = 1 << 20
	MaxFields      = 2000
	maxLines       = 20_000_000
)

const readSize = 64 << 10

// fill reads until n bytes are unread or the text ends.
func (s *scanner) fill(n int) error {
	if len(s.unread) >= n || s.src == nil {
		return nil
	}
	if len(s.buffer) < n+readSize {
		s.buffer = make([]byte, max(2*len(s.buffer), n+readSize))
	}
	kept := copy(s.buffer, s.unread)
	got, err := io.ReadAtLeast(s.src, s.buffer[kept:], n-kept)
	s.unread = s.buffer[:kept+got]
	mendLineBreaks(s.unread[max(0, kept-1):])
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		s.src, err = nil, nil
	}
	return err
}

// mendLineBreaks turns each lone \r into \n, except a last one.
func mendLineBreaks(text []byte) {
	for {
		i := bytes.IndexByte(text, '\r')
		if i < 0 || i == len(text)-1 {
			return
		}
		if text[i+1] != '\n' {
			text[i] = '\n'
		}
		text = text[i+1:]
	}
}

// next reads a record, and returns false at the end of the text.
func (s *scanner) next() (bool, error) {
	s.line = s.lines + 1
	end := bytes.IndexByte(s.unread, '\n')
	for end < 0 && s.src != nil && len(s.unread) <= MaxRecordBytes {
		if err := s.fill(2*len(s.unread) + 1); err != nil {
			return false, err
		}
		end = bytes.IndexByte(s.unread, '\n')
	}
	if end < 0 {
		if end = len(s.unread); end == 0 {
			return false, nil
		}
	}
	if end > MaxRecordBytes {
		return false, fmt.Errorf("line %d is longer than the limit of %s", s.line, textfile.Size(MaxRecordBytes))
	}
	line := s.unread[:end]
	if end > 0 && line[end-1] == '\r' {
		line = line[:end-1]
	}
	if s.quoteFree < end {
		if s.quoteFree = bytes.IndexByte(s.unread, '"'); s.quoteFree < 0 {
			s.quoteFree = len(s.unread)
		}
	}
	if s.separator == ' ' || s.quoteFree < end {
		var err error
		if end, err = s.splitQuoted(end); err != nil {
			return false, err
		}
	} else {
		s.splitPlain(line)
	}
	s.unterminated = end == len(s.unread)
	s.unread, s.quoteFree = s.unread[min(end+1, len(s.unread)):], s.quoteFree-end-1
	if s.lines++; s.lines > maxLines {
		return false, fmt.Errorf("has more than the limit of %d lines", maxLines)
	}
	return true, nil
}

// splitPlain finds the separators of a line without quotation marks.
func (s *scanner) splitPlain(line []byte) {
	ends := s.ends[:0]
	for at := 0; at < len(line); at += 64 {
		for mask := positionsOf(s.separator, line[at:min(at+64, len(line))]); mask != 0; mask &= mask - 1 {
			ends = append(ends, int32(at+bits.TrailingZeros64(mask)))
		}
	}
	s.text, s.ends = line, append(ends, int32(len(line)))
}

// positionsOf returns a bit for each c among up to 64 bytes. It takes eight at
// a time and never branches on their values, which a processor cannot predict.
func positionsOf(c byte, text []byte) (mask uint64) {
	const ones, low7, gather = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x0002040810204081
	pattern := ones * uint64(c)
	var block *[64]byte
	if cap(text) >= len(block) {
		block = (*[64]byte)(text[:len(block)])
	} else {
		block = new([64]byte)
		copy(block[:], text)
	}
	for at := 0; at < len(text) && at <= len(block)-8; at += 8 {
		w := binary.LittleEndian.Uint64(block[at:at+8]) ^ pattern
		zeros := ^(w&low7 + low7 | w | low7) // the top bit of each zero byte
		mask |= zeros * gather >> 56 << (at & 63)
	}
	return mask & (1<<uint(len(text)) - 1)
}

// splitQuoted reads the record whose first line ends at end, and returns where
// its last line ends.
func (s *scanner) splitQuoted(end int) (int, error) {
	if s.unquote(s.unread[:end], false) >= 0 {
		return end, nil
	}
	// A quoted field runs on past the line. If it never closes properly, its
	// quotation mark was a stray one.
	for reach := 4 << 10; reach <= MaxRecordBytes; reach *= 4 {
		if err := s.fill(reach); err != nil {
			return 0, err
		}
		text := s.unread[:min(reach, len(s.unread))]
		all := s.src == nil && len(text) == len(s.unread)
		last := s.unquote(text, false)
		if last >= 0 && (last < len(text) || all) {
			s.lines += bytes.Count(text[:last], []byte{'\n'})
			return last, nil
		}
		if last == strayQuote || all {
			break
		}
	}
	s.unquote(s.unread[:end], true)
	return end, nil
}

// The results of unquote for a quoted field that does not close properly.
const (
	openQuote  = -1
	strayQuote = -2
)

// unquote reads one record from text and returns where it ends. If lenient, it
// takes a field with bad quoting as it stands.
func (s *scanner) unquote(text []byte, lenient bool) int {
	s.text, s.ends = s.unquoted[:0], s.ends[:0]
	defer func() { s.unquoted = s.text }()
	for at := 0; ; at++ {
		at = s.skipBlanks(text, at)
		end := openQuote
		if at < len(text) && text[at] == '"' {
			if end = s.appendQuoted(text, at+1); end < 0 && !lenient {
				return end
			}
		}
		if end < 0 {
			for end = at; !s.endsField(text, end); end++ {
			}
			s.text = append(s.text, bytes.TrimSuffix(text[at:end], []byte{'\r'})...)
		}
		s.endField()
		if at = end; s.separator == ' ' {
			end = s.skipBlanks(text, end)
		}
		if end == len(text) || text[end] == '\n' {
			return end
		}
	}
}

// appendQuoted takes the field whose content starts at text[at], and returns
// where its separator is.
func (s *scanner) appendQuoted(text []byte, at int) int {
	out := s.text
	for {
		n := bytes.IndexByte(text[at:], '"')
		if n < 0 {
			return openQuote
		}
		out, at = append(out, text[at:at+n]...), at+n+1
		if at < len(text) && text[at] == '"' {
			out, at = append(out, '"'), at+1
			continue
		}
		if !s.endsField(text, at) {
			at = s.skipBlanks(text, at)
		}
		if !s.endsField(text, at) {
			return strayQuote
		}
		s.text = out
		return at
	}
}

func (s *scanner) endsField(text []byte, at int) bool {
	return at == len(text) || text[at] == s.separator || text[at] == '\n' || s.separator == ' ' && text[at] == '\t'
}

func (s *scanner) skipBlanks(text []byte, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\r' || text[at] == '\t' && s.separator != '\t') {
		at++
	}
	return at
}
