package daemon

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

const timeColumn, serviceColumn = 0, 8

func TestOnlyArmedFlightsAreLoggedAndEverySecondOfThem(t *testing.T) {
	on(t, func(r *rig) {
		r.fitModem(false)
		r.upload(nearby())
		r.start()
		for flights := range 2 {
			if time.Sleep(10 * time.Second); len(r.flightLogs()) != flights {
				r.Fatalf("%d logs after %d flights", len(r.flightLogs()), flights)
			}
			last := time.Now()
			r.fly()
			rows := r.flightLogs()[flights]
			for _, row := range append(rows, []string{time.Now().Format(time.RFC3339Nano)}) {
				at, err := time.Parse(time.RFC3339, row[timeColumn])
				if must(r, err); at.Sub(last) > time.Second {
					r.Fatalf("no row from %v to %v", last, at)
				}
				last = at
			}
		}
	}, px4, arduPilot)
}

func TestNoRowHasAStalePosition(t *testing.T) {
	on(t, func(r *rig) {
		r.fitModem(false)
		r.start()
		r.autopilot.SetArmed(true)
		time.Sleep(10 * time.Second)
		r.wire.After(0)
		time.Sleep(2 * time.Second)
		rows := len(r.flightLogs()[0])
		if time.Sleep(time.Minute); len(r.flightLogs()[0]) != rows || !r.hasFinding(codeFlightUnlogged) {
			r.Fatalf("%d rows became %d, with %v", rows, len(r.flightLogs()[0]), r.d.Status().Findings)
		}
	}, arduPilot)
}

func TestALogThatCannotBeWrittenIsAWarning(t *testing.T) {
	on(t, func(r *rig) {
		r.fitModem(false)
		obstacle := filepath.Join(r.config.StateDir, flightsFolder)
		must(r, os.WriteFile(obstacle, nil, 0o600))
		r.start()
		r.autopilot.SetArmed(true)
		time.Sleep(10 * time.Second)
		r.wasTold(mavlink.SeverityWarning, "flight NOT logged")
		must(r, os.Remove(obstacle))
		if time.Sleep(2 * time.Second); len(r.flightLogs()) != 1 || r.hasFinding(codeFlightUnlogged) {
			r.Fatal("logging did not resume")
		}
	}, arduPilot)
}
