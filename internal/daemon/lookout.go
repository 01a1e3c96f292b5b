package daemon

import (
	"context"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

const (
	lookoutTick = time.Second
	// stallLimit is how long the keeper may go without a sign of life before the
	// watchdog starves. It is longer than any single wait of the keeper's.
	stallLimit = 2 * planLimit
	// unsafeRepeat and outsideRepeat space out the warnings that do not wait
	// for an occasion.
	unsafeRepeat  = 10 * time.Second
	outsideRepeat = 30 * time.Second
	// backAfter is how long in coverage counts as being back, so that flying
	// along its edge does not flood the ground station.
	backAfter = 3 * time.Second
	// fixLife is how long a position counts as the present one.
	fixLife = 5 * time.Second
)

// lookout follows the vehicle's state.
type lookout struct {
	*Daemon
	last mavlink.State
	// unsafeAt is when an unsafe verdict was first seen or last repeated.
	unsafeAt time.Time
	// leftAt is when the vehicle left coverage, backAt when it came back, and
	// toldAt when the pilot last heard of it. Each is zero until then.
	leftAt, backAt, toldAt time.Time
}

func (l *lookout) run(ctx context.Context) {
	tick := time.NewTicker(lookoutTick)
	defer tick.Stop()
	for {
		l.mu.Lock()
		vehicle, since := l.vehicle, l.workingSince
		l.mu.Unlock()
		var changed <-chan struct{}
		if vehicle != nil {
			changed = vehicle.Changed()
			l.follow(vehicle.State())
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
			l.nudge()
		case <-tick.C:
			if since.IsZero() || time.Since(since) < stallLimit {
				l.alive()
			}
		}
	}
}

func (l *lookout) follow(now mavlink.State) {
	was := l.last
	l.last = now
	if differs(was, now) {
		l.update(func(s *Status) {
			if s.Vehicle = now; was.Connected && !now.Connected {
				s.Counters.LinkLosses++
			}
		})
	}
	status := l.Status()
	switch {
	case now.Stations != was.Stations:
		l.repeat(mavlink.SeverityInfo)
	case now.Armed && !was.Armed:
		l.repeat(mavlink.SeverityWarning)
	}
	if now.Armed && !was.Armed && status.Verdict.Kind == Waiting {
		l.say(notices(mavlink.SeverityWarning, "armed before the mission was checked"))
	}
	switch {
	case status.Verdict.Kind != Unsafe:
		l.unsafeAt = time.Time{}
	case l.unsafeAt.IsZero():
		l.unsafeAt = time.Now()
	case time.Since(l.unsafeAt) >= unsafeRepeat:
		l.unsafeAt = time.Now()
		l.say(status.Verdict.brief)
	}
	l.watchFlight(now, status)
}

// differs ignores a position that is merely reported again.
func differs(a, b mavlink.State) bool {
	if p, q := a.Position, b.Position; p != nil && q != nil && p.Position == q.Position && p.Altitude == q.Altitude {
		a.Position = q
	}
	return a != b
}

// watchFlight warns when the vehicle has been out of coverage for longer than
// the plan tolerates.
func (l *lookout) watchFlight(v mavlink.State, s Status) {
	if !v.Armed || s.Result == nil {
		l.endOutage()
		return
	}
	if v.Position == nil || time.Since(v.Position.Time) > fixLife {
		return
	}
	now := time.Now()
	if s.Result.Covers(v.Position.Position, v.Position.Altitude) {
		switch {
		case l.toldAt.IsZero():
			l.endOutage()
		case l.backAt.IsZero():
			l.backAt = now
		case now.Sub(l.backAt) >= backAfter:
			l.log.Info("Back in coverage", "position", v.Position.Position)
			l.say(notices(mavlink.SeverityNotice, "back in coverage"))
			l.endOutage()
		}
		return
	}
	if l.backAt = (time.Time{}); l.leftAt.IsZero() {
		l.leftAt = now
	}
	if now.Sub(l.leftAt).Seconds() < s.Result.Service().Settings().MaxOutage || now.Sub(l.toldAt) < outsideRepeat {
		return
	}
	if l.toldAt.IsZero() {
		l.log.Warn("Outside planned coverage", "position", v.Position.Position)
		l.update(func(s *Status) { s.OutOfCoverage, s.Counters.CoverageLosses = true, s.Counters.CoverageLosses+1 })
	}
	l.toldAt = now
	l.say(notices(mavlink.SeverityWarning, "OUTSIDE planned coverage"))
}

func (l *lookout) endOutage() {
	if !l.toldAt.IsZero() {
		l.update(func(s *Status) { s.OutOfCoverage = false })
	}
	l.leftAt, l.backAt, l.toldAt = time.Time{}, time.Time{}, time.Time{}
}
