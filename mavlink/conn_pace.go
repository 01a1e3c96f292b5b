package mavlink

import (
	"sync/atomic"
	"time"
)

const (
	// serialNap and socketNap are how long telemetry may pile up in the system's
	// buffer: less than a terminal's 4 KB at 921600 baud, and about a quarter of
	// the datagrams that a socket holds at 400 a second.
	serialNap, socketNap = 40 * time.Millisecond, 150 * time.Millisecond
	// busyGap is the longest wait for input on a link that counts as busy.
	busyGap = 20 * time.Millisecond
	// readWaited is the least time that shows a read found the buffer empty.
	readWaited = 150 * time.Microsecond
	// talkTime is how long after a request replies are read at once.
	talkTime = 300 * time.Millisecond
)

// pacer makes the readers of a busy link take its input in batches while no
// reply is awaited. Waking for each of PX4's 400 messages a second costs far
// more than parsing them.
type pacer struct {
	nap     time.Duration
	talking atomic.Bool
	quiet   *time.Timer
	wake    chan struct{}
}

func newPacer(e Endpoint) *pacer {
	p := &pacer{nap: socketNap, wake: make(chan struct{}, 1)}
	if e.scheme == "serial" {
		p.nap = serialNap
	}
	p.quiet = time.AfterFunc(talkTime, func() { p.talking.Store(false) })
	return p
}

// sent ends the batching for a while, unless m expects no reply.
func (p *pacer) sent(m Message) {
	if _, ok := m.(*Heartbeat); ok {
		return
	}
	p.quiet.Reset(talkTime)
	p.talking.Store(true)
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

// rest follows a read that took that long. It naps if the reader has caught up
// and input is frequent.
func (p *pacer) rest(took time.Duration) {
	if took < readWaited || took > busyGap || p.talking.Load() {
		return
	}
	select {
	case <-time.After(p.nap):
	case <-p.wake:
	}
}
