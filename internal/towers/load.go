// Package towers reads databases of cellular base stations and finds the sites
// near a place.
//
// Each format (table.go, json.go, xml.go) yields records. A layout,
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
	"path/filepath"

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
	// Columns maps a role such as "lat" to a column's name or its number from
	// 1, with an optional unit ("Mast:ft"), or to "none". The key "crs" gives
	// the EPSG code of the coordinates.
	Columns map[string]string
	// Encoding names the encoding of a file without a byte-order mark.
	Encoding string
}

// Load reads a tower file, whose format it tells from the content. Its errors
// start with the path. A file that leaves no site is an error.
func Load(ctx context.Context, path string, o Options) (*DB, error) {
	db, err := load(ctx, path, o)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", textfile.Printable(path), err)
	}
	return db, nil
}

func load(ctx context.Context, path string, o Options) (*DB, error) {
	l, err := newLoader(o)
	if err != nil {
		return nil, err
	}
	f, err := textfile.Open(path, textfile.Options{
		Limit: maxFileBytes, Encoding: o.Encoding, Hash: true,
		Extensions: []string{".csv", ".geojson", ".kml", ".osm", ".tsv", ".json", ".txt"},
	})
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if err := l.read(cancellable{ctx, f}); err != nil {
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
