package flightlog

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/modem"
)

var row = Row{
	Time: time.Date(2026, 5, 1, 12, 0, 0, 0, time.UTC), Position: geo.Position{Lat: 47.001, Lon: 8}, Altitude: 50,
	Takeoff: &geo.Position{Lat: 47, Lon: 8}, Reading: modem.Reading{RSRP: -97, RSRQ: -11.5, SINR: math.NaN(), Cell: 77},
}

const rowText = "2026-05-01T12:00:00.000Z,47.0010000,8.0000000,50.0,-97.0,-11.5,,77,1,47.0000000,8.0000000\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Fatalf("%s holds\n%q, not\n%q (%v)", path, got, want, err)
	}
}

func TestRowsAreOnDiskBeforeTheFlightEnds(t *testing.T) {
	w := Writer{Folder: filepath.Join(t.TempDir(), "flights")}
	defer w.EndFlight()
	must(t, w.Append(row))
	must(t, w.Append(Row{Time: row.Time, Position: row.Position, Reading: modem.Reading{NoService: true}}))
	holds(t, filepath.Join(w.Folder, "flight-v1-000001-20260501T120000Z.csv"),
		"time,lat,lon,altitude,rsrp,rsrq,sinr,cell,service,takeoff_lat,takeoff_lon\n"+rowText+"2026-05-01T12:00:00.000Z,47.0010000,8.0000000,0.0,,,,,0,,\n")
}

func TestMendKeepsTheWholeRows(t *testing.T) {
	for _, tail := range []string{"", rowText[:53], "\x00\x00\x00", rowText[:20] + "\x00\x00" + rowText[22:]} {
		log := Log{Path: filepath.Join(t.TempDir(), "log.csv")}
		must(t, os.WriteFile(log.Path, []byte(header+rowText+tail), 0o600))
		must(t, log.Mend())
		holds(t, log.Path, header+rowText)
	}
}

func TestTheOldestLogsMakeRoom(t *testing.T) {
	for _, c := range []struct{ logs, size, left int }{{maxLogs, 0, maxLogs}, {20, maxLogBytes, 12}} {
		w := Writer{Folder: t.TempDir()}
		notes := filepath.Join(w.Folder, "notes.csv")
		must(t, os.WriteFile(notes, []byte("mine"), 0o600))
		for n := 1; n <= c.logs; n++ {
			// The clock runs backwards.
			path := filepath.Join(w.Folder, fmt.Sprintf("flight-v1-%06d-%d.csv", n, 9999-n))
			must(t, os.WriteFile(path, nil, 0o600))
			must(t, os.Truncate(path, int64(c.size)))
		}
		must(t, w.Append(row))
		w.EndFlight()
		logs, err := List(w.Folder)
		if must(t, err); len(logs) != c.left || logs[0].Number != c.logs+2-c.left {
			t.Errorf("%d logs are left, from %v on", len(logs), logs[0])
		}
		holds(t, notes, "mine")
	}
}

func TestAFullLogGoesOnInAnother(t *testing.T) {
	w := Writer{Folder: t.TempDir()}
	defer w.EndFlight()
	must(t, w.Append(row))
	w.size = maxLogBytes - 1
	must(t, w.Append(row))
	holds(t, filepath.Join(w.Folder, "flight-v1-000002-20260501T120000Z.csv"), header+rowText)
}
