package mavlink

import (
	"sync/atomic"
	"time"
)

const (
	// napTime is how long telemetry may pile up in the system's buffer. At
	// 921600 baud that is less than the 4 KB which a terminal holds.
	napTime = 40 * time.Millisecond
	// readWaited is the least time that shows a read found the buffer empty.
	readWaited = 150 * time.Microsecond
	// talkTime is how long after a request replies are read at once.
	talkTime = 300 * time.Millisecond
)

// pacer makes the readers of a busy link take its input in batches while no
// reply is awaited. Waking for each of PX4's 400 messages a second costs far
// more than parsing them.
type pacer struct {
	talking atomic.Bool
	quiet   *time.Timer
	wake    chan struct{}
}

func newPacer() *pacer {
	p := &pacer{wake: make(chan struct{}, 1)}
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
	if took < readWaited || took > napTime/2 || p.talking.Load() {
		return
	}
	select {
	case <-time.After(napTime):
	case <-p.wake:
	}
}
