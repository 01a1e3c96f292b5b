// Package tlogtest lets tests read the recordings of real autopilots in the
// optional reference data.
package tlogtest

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
)

// Record is one MAVLink 2 frame, and its time since the recording began.
type Record struct {
	At    time.Duration
	Frame []byte
}

// Names lists the recordings, such as "px4/upload".
func Names(tb testing.TB) []string {
	tb.Helper()
	paths, err := filepath.Glob(filepath.Join(sharedtest.Path(tb, "autopilots"), "*", "*.tlog"))
	if err != nil || len(paths) == 0 {
		tb.Fatalf("no recordings found: %v", err)
	}
	for i, path := range paths {
		paths[i] = filepath.Base(filepath.Dir(path)) + "/" + strings.TrimSuffix(filepath.Base(path), ".tlog")
	}
	return paths
}

// Read splits a recording into frames by their headers alone.
func Read(tb testing.TB, name string) (records []Record) {
	tb.Helper()
	data, err := os.ReadFile(sharedtest.Path(tb, "autopilots/"+name+".tlog"))
	if err != nil {
		tb.Fatal(err)
	}
	for start := binary.BigEndian.Uint64(data); len(data) > 0; {
		micros, frame := binary.BigEndian.Uint64(data), data[8:]
		size := 12 + int(frame[1]) + 13*int(frame[2]&1)
		records = append(records, Record{time.Duration(micros-start) * time.Microsecond, frame[:size]})
		data = frame[size:]
	}
	return records
}
