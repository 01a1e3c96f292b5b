// Package compat_test checks that what a release offered still works: the Go API,
// the command line, the daemon's HTTP API and the state directory. It knows the
// program only as its users do, and compares it with the records in testdata.
package compat_test

import (
	"errors"
	"flag"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
)

var recording = flag.Bool("record", false, "add what this version offers to the records, as is done at a release")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readRecord returns a file of testdata, which may be absent only while recording.
func readRecord(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if !*recording || !errors.Is(err, fs.ErrNotExist) {
		must(t, err)
	}
	return string(text)
}

// writeRecord replaces a file of testdata, when recording and if nothing is broken.
func writeRecord(t *testing.T, name, text string) {
	t.Helper()
	if *recording && !t.Failed() {
		path := filepath.Join("testdata", name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(text), 0o644))
	}
}

// facts is a set of observations about the program, each one line of a record.
type facts map[string]bool

func (f facts) add(words ...string) { f[strings.Join(words, " ")] = true }

// compare fails the test for each line of the record that was not observed.
func (f facts) compare(t *testing.T, record string) {
	t.Helper()
	for line := range strings.Lines(readRecord(t, record)) {
		if line = strings.TrimSpace(line); !f[line] {
			t.Errorf("%s: no longer true: %s", record, line)
		}
	}
	writeRecord(t, record, strings.Join(slices.Sorted(maps.Keys(f)), "\n")+"\n")
}

// dependOnSources keeps the go command from reusing a test's cached result after
// a source file has changed. It tracks the folders that a test reads, and not
// those that the test's child processes read.
func dependOnSources(t *testing.T) {
	t.Helper()
	must(t, filepath.WalkDir(sharedtest.Root(t), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && (entry.Name() == ".git" || entry.Name() == "node_modules") && entry.IsDir() {
			return filepath.SkipDir
		}
		return err
	}))
}
