package mavlink

import (
	"context"
	"fmt"
	"time"
)

const (
	// A request is repeated after a wait between these bounds. The upper one gives
	// a lossy link ten tries before PX4 drops a transfer, at 5 s.
	minRetry = 100 * time.Millisecond
	maxRetry = 500 * time.Millisecond
	// replyTimeout is how long a request is repeated before the autopilot counts as silent.
	replyTimeout = 6 * time.Second
)

// inbox receives the autopilot's messages for us, telemetry aside.
type inbox chan Message

func (v *Vehicle) openInbox() inbox {
	in := make(inbox, 128)
	v.mu.Lock()
	defer v.mu.Unlock()
	v.inboxes[in] = struct{}{}
	return in
}

func (v *Vehicle) closeInbox(in inbox) {
	v.mu.Lock()
	defer v.mu.Unlock()
	delete(v.inboxes, in)
}

// next returns the next message, or nil at the deadline.
func (v *Vehicle) next(ctx context.Context, in inbox, deadline time.Time) (Message, error) {
	if err := v.stopped(ctx); err != nil {
		return nil, err
	}
	if len(in) > 0 {
		return <-in, nil
	}
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	select {
	case m := <-in:
		return m, nil
	case <-timer.C:
	case <-ctx.Done():
	case <-v.lifetime.Done():
	}
	return nil, v.stopped(ctx)
}

func (v *Vehicle) sleep(ctx context.Context, d time.Duration) error {
	_, err := v.next(ctx, nil, time.Now().Add(d))
	return err
}

// await reports whether accept took a message within the limit.
func (v *Vehicle) await(ctx context.Context, in inbox, limit time.Duration, accept func(Message) bool) (bool, error) {
	for deadline := time.Now().Add(limit); ; {
		m, err := v.next(ctx, in, deadline)
		if m == nil {
			return false, err
		}
		if accept(m) {
			return true, nil
		}
	}
}

// exchange repeats a request until accept takes a message, or the limit passes.
func (v *Vehicle) exchange(ctx context.Context, in inbox, request Message, limit time.Duration, accept func(Message) bool) error {
	start := time.Now()
	for try := 0; time.Since(start) < limit; try++ {
		v.trySend(ctx, request)
		if done, err := v.await(ctx, in, v.retryAfter(try), accept); done || err != nil {
			if done {
				v.measure(time.Since(start), try)
			}
			return err
		}
	}
	return v.noAnswer()
}

func (v *Vehicle) noAnswer() error { return fmt.Errorf("%w%s", ErrNoAnswer, v.linkDiagnosis()) }

// measure feeds the estimate of the round trip. After a retry it is unknown
// which request was answered, so only a run of those, which hints at a slow link
// rather than a lossy one, nudges the estimate upwards.
func (v *Vehicle) measure(took time.Duration, retries int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.measured {
		v.roundTrip, v.measured = min(took, time.Second), true
	}
	if retries == 0 {
		v.slowRun = 0
	} else {
		v.retries.Add(1)
		if v.slowRun++; v.slowRun < 3 {
			return
		}
		took = min(took, 2*v.roundTrip+minRetry/2)
	}
	v.roundTrip += (took - v.roundTrip) / 4
}

func (v *Vehicle) latency() time.Duration {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.roundTrip
}

// retryAfter returns how long to wait for an answer to the given try, from 0.
func (v *Vehicle) retryAfter(try int) time.Duration {
	return min(2*v.latency()+minRetry+time.Duration(try)*minRetry/2, maxRetry)
}

// acquire waits for a turn, which the caller ends by calling release.
func (v *Vehicle) acquire(ctx context.Context, turn chan struct{}) (release func(), err error) {
	select {
	case turn <- struct{}{}:
		return func() { <-turn }, nil
	case <-ctx.Done():
	case <-v.lifetime.Done():
	}
	return nil, v.stopped(ctx)
}
