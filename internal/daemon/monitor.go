package daemon

import (
	"context"
	"log/slog"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

const (
	monitorTick = time.Second
	// unsafeRepeat is how often the warning of a broken mission is sent again.
	unsafeRepeat = 10 * time.Second
)

// monitor follows the vehicle's state, whatever the reconciler is busy with.
type monitor struct {
	status    *statusBoard
	announcer *announcer
	coverage  coverageWatch

	last mavlink.State
	// unsafeAt is when that warning was first seen or last repeated.
	unsafeAt time.Time
}

func newMonitor(log *slog.Logger, status *statusBoard, a *announcer) *monitor {
	return &monitor{status: status, announcer: a, coverage: coverageWatch{log: log, status: status, announcer: a}}
}

// run follows the vehicle until ctx ends, and calls changed after each change
// of its state, the position aside.
func (m *monitor) run(ctx context.Context, vehicle *mavlink.Vehicle, changed func()) {
	for tick := time.Tick(monitorTick); ; {
		m.follow(vehicle.State())
		select {
		case <-ctx.Done():
			return
		case <-vehicle.Changed():
			changed()
		case <-tick:
		}
	}
}

func (m *monitor) follow(now mavlink.State) {
	was := m.last
	m.last = now
	if stateDiffers(was, now) {
		m.status.update(func(s *Status) {
			if s.Vehicle = now; was.Connected && !now.Connected {
				s.Counters.LinkLosses++
			}
		})
	}
	status, justArmed := m.status.get(), now.Armed && !was.Armed
	switch {
	case now.Stations != was.Stations:
		m.announcer.repeat(mavlink.SeverityInfo)
	case justArmed:
		m.announcer.repeat(mavlink.SeverityWarning)
	}
	if justArmed && status.Verdict.Kind == Waiting {
		m.announcer.tell(mavlink.SeverityWarning, "armed before the mission was checked")
	}
	m.repeatUnsafe(status.Verdict)
	m.coverage.follow(now, status.Result)
}

func (m *monitor) repeatUnsafe(v Verdict) {
	switch {
	case v.brief != briefBroken:
		m.unsafeAt = time.Time{}
	case m.unsafeAt.IsZero():
		m.unsafeAt = time.Now()
	case time.Since(m.unsafeAt) >= unsafeRepeat:
		m.unsafeAt = time.Now()
		m.announcer.say(v.statusTexts())
	}
}

// stateDiffers ignores a position that is merely reported again.
func stateDiffers(a, b mavlink.State) bool {
	if p, q := a.Position, b.Position; p != nil && q != nil && p.Position == q.Position && p.Altitude == q.Altitude {
		a.Position = q
	}
	return a != b
}
