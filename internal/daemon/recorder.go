package daemon

import (
	"context"
	"errors"
	"path/filepath"
	"sync"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/flightlog"
	"github.com/cellpath/cellpath/internal/modem"
	"github.com/cellpath/cellpath/mavlink"
)

const (
	codeFlightUnlogged finding.Code = "flight-unlogged"

	flightsFolder = "flights"
	// loggedFixLife is the greatest age of a position in a log. It lets in those of a 1 Hz stream.
	loggedFixLife = 1200 * time.Millisecond
	// maxUnwritten is how many rows may wait for a disk that has stalled.
	maxUnwritten = 4096
)

// recorder logs the signal while the vehicle is armed. The modem's goroutine adds rows
// and the recorder's own writes them, so that a slow disk costs no readings.
type recorder struct {
	announcer *announcer
	writer    flightlog.Writer

	mu sync.Mutex
	// vehicle is nil until an autopilot has been heard.
	vehicle   *mavlink.Vehicle
	unwritten []flightlog.Row
	// unplaced counts the readings in a row that had no fresh position.
	unplaced int
}

func newRecorder(stateDir string, a *announcer) *recorder {
	return &recorder{announcer: a, writer: flightlog.Writer{Folder: filepath.Join(stateDir, flightsFolder)}}
}

// add takes a reading that has just been made.
func (r *recorder) add(reading modem.Reading) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.vehicle == nil {
		return
	}
	switch v := r.vehicle.State(); {
	case !v.Armed:
		r.unplaced = 0
	case v.Position == nil || time.Since(v.Position.Time) > loggedFixLife:
		r.unplaced++
	case len(r.unwritten) < maxUnwritten:
		row := flightlog.Row{Time: time.Now(), Position: v.Position.Position, Altitude: v.Position.Altitude, Reading: reading}
		if v.Home != nil {
			row.Takeoff = &v.Home.Position
		}
		r.unwritten, r.unplaced = append(r.unwritten, row), 0
	}
}

// run writes rows until ctx ends. It calls landed with no log open: when it first
// sees the vehicle disarmed, and after each flight.
func (r *recorder) run(ctx context.Context, vehicle *mavlink.Vehicle, landed func()) {
	r.mu.Lock()
	r.vehicle = vehicle
	r.mu.Unlock()
	defer r.writer.EndFlight()
	for tick, wasArmed := time.Tick(signalInterval), true; ; {
		armed := vehicle.State().Armed
		if r.write(); wasArmed && !armed {
			r.writer.EndFlight()
			landed()
		}
		wasArmed = armed
		select {
		case <-ctx.Done():
			r.write()
			return
		case <-tick:
		}
	}
}

func (r *recorder) write() {
	r.mu.Lock()
	rows, unplaced := r.unwritten, r.unplaced
	r.unwritten = nil
	r.mu.Unlock()
	err := r.writer.Append(rows...)
	if err == nil && unplaced > int(fixLife/signalInterval) {
		err = errors.New("the autopilot reports no position")
	}
	if err != nil {
		r.announcer.raise(finding.NewUnchecked(codeFlightUnlogged, "flight NOT logged, see the status page", "The flight's signal was not all logged: "+err.Error()))
	} else if len(rows) > 0 {
		r.announcer.withdraw(codeFlightUnlogged)
	}
}
