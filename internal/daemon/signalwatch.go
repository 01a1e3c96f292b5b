package daemon

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/modem"
	"github.com/cellpath/cellpath/mavlink"
)

const (
	codeModemUnread finding.Code = "modem-unread"

	// signalInterval is how often the modem is asked, and modemTimeout how long it may take.
	signalInterval, modemTimeout = time.Second / 2, 2 * time.Second
	// signalLife is how long a reading is shown as the present one, and how long
	// the modem may fail before the pilot is warned.
	signalLife = 3 * time.Second
)

// Signal is the modem's present reading.
type Signal struct {
	// Reading is nil when there is none, and Problem then says why.
	Reading *modem.Reading
	Problem string
	// Time is when the modem last answered, or when the daemon began to ask.
	Time time.Time
}

// Signal returns the modem's present reading. ok is false without --modem.
func (d *Daemon) Signal() (s Signal, ok bool) {
	if d.signal == nil {
		return Signal{}, false
	}
	return d.signal.present(), true
}

// signalWatch polls the modem, and warns the pilot while it cannot be read.
type signalWatch struct {
	source    modem.Source
	log       *slog.Logger
	announcer *announcer
	latest    atomic.Pointer[Signal]
	warned    bool
}

func newSignalWatch(source modem.Source, log *slog.Logger, a *announcer) *signalWatch {
	w := &signalWatch{source: source, log: log, announcer: a}
	w.latest.Store(&Signal{Time: time.Now()})
	return w
}

// present is safe for concurrent use.
func (w *signalWatch) present() Signal {
	s := *w.latest.Load()
	if s.Problem == "" && (s.Reading == nil || time.Since(s.Time) > signalLife) {
		s.Reading, s.Problem = nil, "waiting for the modem"
	}
	return s
}

// run polls until ctx ends, and calls measured with each reading as it comes.
func (w *signalWatch) run(ctx context.Context, measured func(modem.Reading)) {
	defer w.source.Close()
	for tick := time.Tick(signalInterval); ; {
		asking, cancel := context.WithTimeout(ctx, modemTimeout)
		reading, err := w.source.Read(asking)
		cancel()
		switch {
		case ctx.Err() != nil:
		case err != nil:
			w.failed(err)
		default:
			measured(reading)
			w.answered(reading)
		}
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
	}
}

func (w *signalWatch) failed(err error) {
	since := w.latest.Load().Time
	w.latest.Store(&Signal{Problem: err.Error(), Time: since})
	if time.Since(since) >= signalLife {
		w.warned = true
		w.announcer.raise(finding.NewUnchecked(codeModemUnread, "no modem reading, signal NOT logged",
			"The signal is not being measured or logged: "+err.Error()))
	}
}

func (w *signalWatch) answered(r modem.Reading) {
	w.latest.Store(&Signal{Reading: &r, Time: time.Now()})
	if w.warned {
		w.warned = false
		w.announcer.withdraw(codeModemUnread)
		w.log.Info("The modem answers again")
		w.announcer.tell(mavlink.SeverityNotice, "the modem answers again")
	}
}
