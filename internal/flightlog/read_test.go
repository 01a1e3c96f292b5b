package flightlog

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/cellpath/cellpath/internal/modem"
	"github.com/cellpath/cellpath/internal/signal"
)

func TestAFlightIsTheRowsInTheAir(t *testing.T) {
	w := Writer{Folder: t.TempDir()}
	defer w.EndFlight()
	ground, lost := row, row
	ground.Altitude, lost.Reading = 0.4, modem.Reading{NoService: true}
	must(t, w.Append(ground))
	logs, err := List(w.Folder)
	must(t, err)
	if flight, err := logs[0].Flight(); flight != nil || err != nil {
		t.Fatalf("a log from the ground gives %v, %v", flight, err)
	}

	must(t, w.Append(row, lost))
	got, err := logs[0].Flight()
	nan := float32(math.NaN())
	want := &signal.Flight{Name: "flight-v1-000001-20260501T120000Z.csv", Started: row.Time, Takeoff: *row.Takeoff, Samples: []signal.Sample{
		{Position: row.Position, Altitude: 50, RSRP: -97, SINR: nan}, {Position: row.Position, Altitude: 50, RSRP: nan, SINR: nan, NoService: true},
	}}
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs()); err != nil || diff != "" {
		t.Fatal(err, diff)
	}

	must(t, os.WriteFile(logs[0].Path, []byte(header+rowText+"junk\n"+rowText), 0o600))
	if _, err := logs[0].Flight(); err == nil || !strings.Contains(err.Error(), "line 3") {
		t.Fatal(err)
	}
}
