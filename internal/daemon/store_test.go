package daemon

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func openDir(t *testing.T, path string) *Dir {
	t.Helper()
	dir, err := OpenDir(path)
	must(t, err)
	t.Cleanup(func() { dir.Close() })
	return dir
}

func TestTheJournalSurvivesARestartExactly(t *testing.T) {
	items := across(0)
	items[1].Params[3], items[1].Z = float32(math.NaN()), 50.123456
	path := filepath.Join(t.TempDir(), "new", "state")
	dir := openDir(t, path)
	must(t, dir.save(journal{Original: items, intent: intent{Held: true}, Pending: &write{Target: items, Then: intent{Order: &order{Destination: &home.Position}}}}))
	must(t, dir.Close())
	j, err := openDir(t, path).load()
	if err != nil || !equalItems(j.Original, items) || !j.Held || !equalItems(j.Pending.Target, items) || *j.Pending.Then.Order.Destination != home.Position {
		t.Fatalf("%+v, %v", j, err)
	}
}

func TestNoDamageToTheStateFileGoesUnnoticed(t *testing.T) {
	good, err := encodeJournal(journal{Original: across(0)[:1]})
	must(t, err)
	for i := range len(good) - 1 {
		flipped := bytes.Clone(good)
		flipped[i] ^= 1
		for _, data := range [][]byte{good[:i], flipped} {
			if _, err := decodeJournal(data); !errors.Is(err, errDamaged) {
				t.Fatalf("%s gave %v", data, err)
			}
		}
	}
}

func TestADamagedStateFileIsSetAsideAndANewerOneIsNamed(t *testing.T) {
	dir := openDir(t, t.TempDir())
	path := filepath.Join(dir.path, stateFile)
	must(t, os.WriteFile(path, []byte("\x00\x00"), 0o644))
	_, err := dir.load()
	if aside, _ := os.ReadFile(path + ".damaged"); !errors.Is(err, errDamaged) || len(aside) != 2 {
		t.Fatalf("%v, %q", err, aside)
	}
	must(t, os.WriteFile(path, []byte(`{"version":2,"crc32":"other"}`), 0o644))
	if _, err := dir.load(); err == nil || errors.Is(err, errDamaged) || !strings.Contains(err.Error(), "version 2") {
		t.Fatal(err)
	}
}

func TestTheHistoryIsBoundedAndHoldsPlanFiles(t *testing.T) {
	dir := openDir(t, t.TempDir())
	must(t, dir.keep(keptIncomplete, &mission.Mission{Items: nearby()}, 3))
	for _, tag := range []int{0, 1, 2, 3, 4, 4, 4} {
		must(t, dir.keep(keptOriginal, &mission.Mission{Home: &home, Items: across(tag)}, 3))
	}
	names := dir.list(keptOriginal, ".plan")
	if len(names) != 3 || len(dir.list(keptIncomplete, ".plan")) != 1 {
		t.Fatal(dir.list("", ""))
	}
	for i, name := range names {
		m, err := mission.ReadFile(filepath.Join(dir.path, name))
		if err != nil || !equalItems(m.Items, across(i+2)) {
			t.Errorf("%s: %v, %v", name, m, err)
		}
	}
}

func TestOneProcessAtATimeHoldsAStateDirectory(t *testing.T) {
	path := t.TempDir()
	first := openDir(t, path)
	if _, err := OpenDir(path); !errors.Is(err, ErrLocked) {
		t.Fatal(err)
	}
	must(t, first.Close())
	openDir(t, path)
}
