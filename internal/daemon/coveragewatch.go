package daemon

import (
	"log/slog"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
)

const (
	// outsideRepeat is how often the warning is sent while the outage lasts.
	outsideRepeat = 30 * time.Second
	// backAfter is how long in coverage counts as being back, so that flying
	// along its edge does not flood the ground station.
	backAfter = 3 * time.Second
	// fixLife is how long a position counts as the present one.
	fixLife = 5 * time.Second
)

// coverageWatch warns when an armed vehicle has been outside the plan's coverage
// for longer than the plan tolerates.
type coverageWatch struct {
	log       *slog.Logger
	status    *statusBoard
	announcer *announcer

	// leftAt is when the vehicle left coverage, backAt when it came back, and
	// warnedAt when the pilot was last warned. Each is zero until then.
	leftAt, backAt, warnedAt time.Time
}

// follow takes in the vehicle's state. plan may be nil.
func (w *coverageWatch) follow(v mavlink.State, plan *planning.Result) {
	switch {
	case !v.Armed || plan == nil:
		w.endOutage()
	case v.Position == nil || time.Since(v.Position.Time) > fixLife:
	case plan.Covers(v.Position.Position, v.Position.Altitude):
		w.inside(*v.Position)
	default:
		w.outside(*v.Position, plan.Service().Settings().MaxOutage)
	}
}

func (w *coverageWatch) inside(at mavlink.Fix) {
	switch {
	case w.warnedAt.IsZero():
		w.endOutage()
	case w.backAt.IsZero():
		w.backAt = time.Now()
	case time.Since(w.backAt) >= backAfter:
		w.log.Info("Back in coverage", "position", at.Position)
		w.announcer.tell(mavlink.SeverityNotice, "back in coverage")
		w.endOutage()
	}
}

// outside takes the tolerated outage in seconds.
func (w *coverageWatch) outside(at mavlink.Fix, tolerated float64) {
	now := time.Now()
	if w.backAt = (time.Time{}); w.leftAt.IsZero() {
		w.leftAt = now
	}
	if now.Sub(w.leftAt).Seconds() < tolerated || now.Sub(w.warnedAt) < outsideRepeat {
		return
	}
	if w.warnedAt.IsZero() {
		w.log.Warn("Outside planned coverage", "position", at.Position)
		w.status.update(func(s *Status) { s.OutOfCoverage, s.Counters.CoverageLosses = true, s.Counters.CoverageLosses+1 })
	}
	w.warnedAt = now
	w.announcer.tell(mavlink.SeverityWarning, "OUTSIDE planned coverage")
}

func (w *coverageWatch) endOutage() {
	if !w.warnedAt.IsZero() {
		w.status.update(func(s *Status) { s.OutOfCoverage = false })
	}
	w.leftAt, w.backAt, w.warnedAt = time.Time{}, time.Time{}, time.Time{}
}
