package compat_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// stateFile is the part of state.json that says what to expect of a directory.
type stateFile struct {
	Version int
	Journal struct {
		// Original is the pilot's mission, and Stored is the one on the vehicle.
		Original, Stored []mission.Item
		// Held says that the original was restored, and is to be left alone.
		Held bool
	}
}

func readState(t *testing.T, dir string) (s stateFile) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "state.json"))
	must(t, err)
	must(t, json.Unmarshal(data, &s))
	return s
}

// recordStateDirectories keeps what the daemon stores after rerouting and after
// restoring, unless there are directories of its format version already.
func recordStateDirectories(p program, autopilot string) {
	companion, pilot := p.standIn(autopilot, home)
	p.succeed("upload --mission pilot.waypoints --link " + pilot)
	d := p.daemon("--state-dir " + autopilot + " --link " + companion + coverage)
	d.awaitVerdict("rerouted")
	d.stop()
	state := filepath.Join(p.dir, autopilot)
	keep := func(stage string) {
		kept := fmt.Sprintf("testdata/state/%s-v%d-%s", autopilot, readState(p.t, state).Version, stage)
		if _, err := os.Stat(kept); err != nil {
			must(p.t, os.CopyFS(kept, os.DirFS(state)))
		}
	}
	keep("rerouted")
	p.succeed("restore --state-dir " + autopilot + " --link " + companion)
	keep("restored")
}

func TestRecordStateDirectories(t *testing.T) {
	if !*recording {
		t.Skip("only with -record")
	}
	p := newProgram(t)
	recordStateDirectories(p, "px4")
	recordStateDirectories(p, "ardupilot")
}

func TestReleasedStateDirectoriesOpenAndRestore(t *testing.T) {
	t.Parallel()
	recorded, err := os.ReadDir("testdata/state")
	must(t, err)
	for _, entry := range recorded {
		autopilot, _, _ := strings.Cut(entry.Name(), "-")
		t.Run(entry.Name(), func(t *testing.T) { testStateDirectory(t, "testdata/state/"+entry.Name(), autopilot) })
	}
	t.Run("reference", func(t *testing.T) {
		testStateDirectory(t, sharedtest.Path(t, "released/34e4f59/state-dir"), "px4")
	})
}

// testStateDirectory gives a copy of a directory to `cellpath restore`, and another
// to the daemon. Each finds a vehicle that holds what the directory says it does.
func testStateDirectory(t *testing.T, released, autopilot string) {
	p, journal := newProgram(t), readState(t, released).Journal
	takeoff := journal.Original[0]
	companion, pilot := p.standIn(autopilot, fmt.Sprintf("%.7f,%.7f", float64(takeoff.X)/1e7, float64(takeoff.Y)/1e7))
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	vehicle := connect(ctx, t, pilot)

	for _, user := range []struct {
		dir     string
		restore func(args string)
	}{
		{"for-restore", func(args string) { p.succeed("restore " + args) }},
		{"for-daemon", func(args string) {
			d := p.daemon(args + coverage)
			defer d.stop()
			if journal.Held {
				d.awaitStatus("a restored mission to be left alone", func(s status) bool { return strings.Contains(s.Verdict.Text, "restored") })
				return
			}
			d.await("a restore", func() bool { return d.request("POST /api/v1/restore", "").status == http.StatusOK })
		}},
	} {
		copied := filepath.Join(p.dir, user.dir)
		must(t, os.CopyFS(copied, os.DirFS(released)))
		_, err := vehicle.Upload(ctx, journal.Stored, mavlink.UploadOptions{Restore: true})
		must(t, err)
		user.restore("--state-dir " + user.dir + " --link " + companion)
		got, err := vehicle.Download(ctx, nil)
		must(t, err)
		if !slices.EqualFunc(got.Items, journal.Original, mission.Item.Equal) {
			t.Errorf("%s: the vehicle holds %v, not the original %v", user.dir, got.Items, journal.Original)
		}
		wantHistoryKept(t, released, copied)
	}
}

func connect(ctx context.Context, t *testing.T, endpoint string) *mavlink.Vehicle {
	t.Helper()
	e, err := mavlink.ParseEndpoint(endpoint)
	must(t, err)
	link, err := e.Open(mavlink.LinkOptions{})
	must(t, err)
	t.Cleanup(func() { link.Close() })
	vehicle, err := mavlink.Connect(ctx, link, mavlink.Options{GroundStation: true})
	must(t, err)
	t.Cleanup(func() { vehicle.Close() })
	return vehicle
}

// wantHistoryKept expects the pilot's saved missions to be as they were.
func wantHistoryKept(t *testing.T, released, used string) {
	t.Helper()
	saved, err := filepath.Glob(filepath.Join(released, "*.plan"))
	if must(t, err); len(saved) == 0 {
		t.Errorf("%s has no saved mission", released)
	}
	for _, path := range saved {
		want, err := os.ReadFile(path)
		must(t, err)
		if got, err := os.ReadFile(filepath.Join(used, filepath.Base(path))); !bytes.Equal(got, want) {
			t.Errorf("%s was changed or lost: %v", filepath.Base(path), err)
		}
	}
}
