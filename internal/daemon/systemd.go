package daemon

import (
	"context"
	"log/slog"
	"time"

	sd "github.com/coreos/go-systemd/v22/daemon"

	"github.com/cellpath/cellpath/internal/textfile"
)

// Systemd speaks to the service manager. Without one it does nothing.
type Systemd struct {
	log *slog.Logger
	// interval is how often the watchdog is fed, or 0 if there is none.
	interval time.Duration
	fedAt    time.Time
}

// NewSystemd reads the service manager's variables.
func NewSystemd(log *slog.Logger) *Systemd {
	timeout, err := sd.SdWatchdogEnabled(false)
	if err != nil {
		log.Warn("The watchdog cannot be fed", "error", err)
	}
	return &Systemd{log: log, interval: timeout / 4}
}

// Alive feeds the watchdog. It suits Options.Alive.
func (s *Systemd) Alive() {
	if s.interval > 0 && time.Since(s.fedAt) >= s.interval {
		s.fedAt = time.Now()
		s.notify(sd.SdNotifyWatchdog)
	}
}

// Report says that the daemon is ready, shows its verdict in `systemctl status`
// until ctx ends, and then says that it is stopping.
func (s *Systemd) Report(ctx context.Context, d *Daemon) {
	s.notify(sd.SdNotifyReady)
	defer s.notify(sd.SdNotifyStopping)
	for shown := ""; ; {
		changed := d.Changed()
		if line := d.Status().Verdict.Line; line != shown {
			shown = line
			s.notify("STATUS=" + textfile.Printable(line))
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
		}
	}
}

func (s *Systemd) notify(state string) {
	if _, err := sd.SdNotify(false, state); err != nil {
		s.log.Debug("The service manager was not told", "state", state, "error", err)
	}
}
