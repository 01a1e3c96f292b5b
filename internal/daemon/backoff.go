package daemon

import "time"

const (
	firstRetry = 5 * time.Second
	lastRetry  = 5 * time.Minute
)

// backoff spaces out the attempts at something that fails. The zero value
// allows one at once.
type backoff struct {
	err      error
	failures int
	until    time.Time
	// final is set when trying again is useless, and retryDue from a failure
	// until retry has reported it.
	final, retryDue bool
}

// fail doubles the wait.
func (b *backoff) fail(err error, final bool) {
	b.until = time.Now().Add(min(firstRetry<<min(b.failures, 10), lastRetry))
	b.err, b.final, b.retryDue = err, final, true
	b.failures++
}

// endWait ends the present wait, but does not shorten the next.
func (b *backoff) endWait() { b.until = time.Time{} }

// lastError returns the latest failure, or nil.
func (b *backoff) lastError() error { return b.err }

func (b *backoff) due() bool { return !b.final && !time.Now().Before(b.until) }

// retry reports, once for each failure, that its wait is over.
func (b *backoff) retry() bool {
	if !b.retryDue || !b.due() {
		return false
	}
	b.retryDue = false
	return true
}
