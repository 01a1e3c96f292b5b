package daemon

import (
	"context"
	"sync"
	"time"
)

// stallLimit is how long the reconciler may work without progress before the
// watchdog is no longer fed. It is longer than any single wait of the reconciler's.
const stallLimit = 2 * planLimit

// watchdog tells the service manager that the reconciler is not stuck.
type watchdog struct {
	// feed may be nil.
	feed func()

	mu sync.Mutex
	// progressAt is the reconciler's last progress, or zero while it is idle.
	progressAt time.Time
}

// run calls feed every second, unless the reconciler is stuck.
func (w *watchdog) run(ctx context.Context) {
	if w.feed == nil {
		return
	}
	for tick := time.Tick(time.Second); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
			if !w.stuck() {
				w.feed()
			}
		}
	}
}

func (w *watchdog) progress() { w.set(time.Now()) }

func (w *watchdog) idle() { w.set(time.Time{}) }

func (w *watchdog) set(at time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.progressAt = at
}

func (w *watchdog) stuck() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return !w.progressAt.IsZero() && time.Since(w.progressAt) >= stallLimit
}
