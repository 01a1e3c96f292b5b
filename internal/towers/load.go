// Package towers reads databases of cellular base stations and finds the sites
// near a place.
//
// Each format (table.go, workbook.go, json.go, xml.go) yields records. A layout,
// worked out from the column names, says what their fields mean; a loader
// turns them into entries or counts why it cannot; and the entries are sorted
// into the DB's index, where those at one position merge into a site.
//
// Doubt never becomes coverage: an unusable row is skipped and reported, an
// assumption is a warning, and a file that could mean two things is refused.
package towers

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/textfile"
)

// The limits on a tower file, beside those of package table, which hold for the
// records of every format.
const (
	maxFileBytes = 1 << 30 // stored, and after decompression
	maxKeptRows  = 10_000_000
)

// Options say which rows of a file to keep, and what detection cannot tell.
type Options struct {
	// Operator keeps the rows of some networks: names or MCC-MNC codes,
	// separated by commas.
	Operator string
	// Radios keeps the rows that have any of these, such as "LTE" or "5G".
	Radios []string
	// MinSamples keeps the rows that rest on at least so many measurements, and
	// MaxAge those last seen no longer ago. 0 keeps all.
	MinSamples int
	MaxAge     time.Duration
	// Columns maps a role such as "lat" to a column's name or its number from
	// 1, with an optional unit ("Mast:ft"), or to "none". The key "crs" gives
	// the EPSG code of the coordinates, and "sheet" the sheet of a workbook.
	Columns map[string]string
	// Antennas reads azimuths and tilts, which make each sector a cell of its own.
	Antennas bool
	// Encoding names the encoding of a file without a byte-order mark.
	Encoding string
}

// Filters says which rows the options keep. It is empty if they keep all.
func (o Options) Filters() string {
	text := o.Operator + " " + strings.Join(o.Radios, ",")
	if o.MinSamples > 0 {
		text += fmt.Sprintf(" with %d or more samples", o.MinSamples)
	}
	if o.MaxAge > 0 {
		text += fmt.Sprintf(" seen within %.0f days", o.MaxAge.Hours()/24)
	}
	return strings.Join(strings.Fields(text), " ")
}

// Load reads a tower file, whose format it tells from the content. Its errors
// start with the path. A file that leaves no site is an error.
func Load(ctx context.Context, path string, o Options) (*DB, error) {
	db, err := load(ctx, path, o)
	if near, ok := errors.AsType[*nearMissError](err); ok && isRegular(path) {
		// Only the whole file could show that no name matches better.
		db, err = load(ctx, path, near.corrected(o), near.doubt())
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", textfile.Printable(path), err)
	}
	return db, nil
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func load(ctx context.Context, path string, o Options, doubts ...finding.Finding) (*DB, error) {
	l, err := newLoader(o)
	if err != nil {
		return nil, err
	}
	l.warn(doubts...)
	f, err := textfile.Open(path, textfile.Options{
		Limit: maxFileBytes, Encoding: o.Encoding, Hash: true, Workbooks: true,
		Extensions: []string{".csv", ".geojson", ".kml", ".osm", ".tsv", ".json", ".xlsx", ".txt"},
	})
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if f.Workbook != nil {
		err = l.readWorkbook(ctx, f.Workbook)
	} else {
		err = l.read(cancellable{ctx, f})
	}
	if err != nil {
		return nil, err
	}
	if page := f.Guessed(); page != "" {
		l.warn(remark("the file is not UTF-8 and was read as %s: if names look wrong, set --encoding", page))
	}
	db, err := l.finish(ctx)
	if err != nil {
		return nil, err
	}
	db.summary.File = textfile.Printable(filepath.Base(path))
	db.summary.Member = f.Member
	db.summary.SHA256, err = f.SHA256()
	return db, err
}

// read takes in the records of a text in any of the formats.
func (l *loader) read(text io.Reader) error {
	r := bufio.NewReader(text)
	head, err := r.Peek(r.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	switch head = bytes.TrimSpace(head); {
	case xmlStart.Match(head):
		return l.readXML(r)
	case nmeaSentence.Match(head):
		return errors.New("this is a log of a GPS receiver or modem, and not a list of towers: " + learnAdvice)
	case jsonStart.Match(head):
		return l.readJSON(r)
	}
	return l.readTable(r)
}

// cancellable makes every format's reader stop when the context ends.
type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}
