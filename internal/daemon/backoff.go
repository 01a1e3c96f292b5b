package daemon

import "time"

const (
	firstRetry = 5 * time.Second
	lastRetry  = 5 * time.Minute
)

// backoff spaces out the attempts at something that fails. The zero value
// allows one at once.
type backoff struct {
	// err is the latest failure.
	err      error
	failures int
	until    time.Time
	// final is set when trying again is useless, and owed until the next attempt
	// has been asked for.
	final, owed bool
}

// fail doubles the wait.
func (b *backoff) fail(err error, final bool) {
	b.until = time.Now().Add(min(firstRetry<<min(b.failures, 10), lastRetry))
	b.err, b.final, b.owed = err, final, true
	b.failures++
}

// hurry ends the present wait, but does not shorten the next.
func (b *backoff) hurry() { b.until = time.Time{} }

func (b *backoff) due() bool { return !b.final && !time.Now().Before(b.until) }

// retry reports, once for each failure, that its wait is over.
func (b *backoff) retry() bool {
	if !b.owed || !b.due() {
		return false
	}
	b.owed = false
	return true
}
