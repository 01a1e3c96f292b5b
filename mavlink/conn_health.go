package mavlink

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"
)

const (
	// quietAfter is the silence after which Err reports a failure: three
	// missed heartbeats.
	quietAfter = 3 * time.Second
	// dropReportInterval spaces the log lines about dropped input.
	dropReportInterval = 30 * time.Second
)

var errNoPeer = errors.New("no peer has come yet")

// dropCause is why input was dropped, in the order in which Err prefers to report it.
type dropCause uint8

const (
	dropWrongKey dropCause = iota
	dropReplayed
	dropUnsigned
	dropNoise
	dropCauses
)

// linkHealth records what Err needs to explain a failure.
type linkHealth struct {
	mu        sync.Mutex
	failure   error // of the transport, until it works again
	logged    string
	heard     time.Time
	dropped   [dropCauses]int // since the last report
	droppedAt [dropCauses]time.Time
}

// packetArrived notes a good packet, and reports whether it ends a logged failure.
func (h *linkHealth) packetArrived(now time.Time) (recovered bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	recovered = h.logged != ""
	h.heard, h.failure, h.logged = now, nil, ""
	return recovered
}

func (h *linkHealth) drop(why dropCause, n int, now time.Time) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dropped[why] += n
	h.droppedAt[why] = now
}

// connected notes that the transport works again.
func (h *linkHealth) connected() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.failure = nil
}

// fail records why the transport is down. A reason is logged once, however
// often it recurs before a packet is heard.
func (c *Conn) fail(err error) {
	err = plainCause(err)
	h := &c.health
	h.mu.Lock()
	news := h.logged != err.Error()
	h.failure, h.logged = err, err.Error()
	h.mu.Unlock()
	if news && c.open.Err() == nil {
		c.log.Warn("link is down", "reason", err)
	}
}

// plainCause takes off the names of system calls, and the address that the
// caller knows already.
func plainCause(err error) error {
	if errors.Is(err, io.EOF) {
		return errors.New("the peer closed the connection")
	}
	if op, ok := errors.AsType[*net.OpError](err); ok {
		err = op.Err
	}
	if path, ok := errors.AsType[*os.PathError](err); ok {
		err = path.Err
	}
	if call, ok := errors.AsType[*os.SyscallError](err); ok {
		err = call.Err
	}
	return err
}

// Err returns nil while packets are arriving. Otherwise it gives the likeliest
// reason why not, such as "connection refused" or a wrong signing key.
func (c *Conn) Err() error {
	if c.open.Err() != nil {
		return net.ErrClosed
	}
	h := &c.health
	h.mu.Lock()
	defer h.mu.Unlock()
	if time.Since(h.heard) < quietAfter && h.failure == nil {
		return nil
	}
	for why, at := range h.droppedAt {
		if time.Since(at) < quietAfter && at.After(h.heard) {
			return c.explainDrop(dropCause(why))
		}
	}
	switch {
	case h.failure != nil:
		return h.failure
	case !h.heard.IsZero():
		return errors.New("the peer has fallen silent")
	case c.endpoint.scheme == "udpout":
		return errors.New("nothing has answered (PX4 answers only the first address that it heard since it booted)")
	case len(c.currentPeers()) == 0:
		return errNoPeer
	}
	return errors.New("nothing has been received")
}

func (c *Conn) explainDrop(why dropCause) error {
	switch {
	case why == dropWrongKey:
		return errors.New("frames are signed with another key")
	case why == dropReplayed:
		return errors.New("frames have old signing timestamps")
	case why == dropUnsigned:
		return errors.New("frames are unsigned, and a signing key is set")
	case c.endpoint.scheme == "serial":
		return errors.New("what arrives is not MAVLink: check the baud rate")
	}
	return errors.New("what arrives is not MAVLink")
}

// reportDrops logs one line for each period in which input was dropped.
func (c *Conn) reportDrops() {
	names := [dropCauses]string{"wrong_key", "replayed", "unsigned", "noise_bytes"}
	for c.pause(dropReportInterval) {
		var counts []slog.Attr
		c.health.mu.Lock()
		for why, n := range c.health.dropped {
			if n > 0 {
				counts = append(counts, slog.Int(names[why], n))
			}
		}
		clear(c.health.dropped[:])
		c.health.mu.Unlock()
		if len(counts) > 0 {
			c.log.LogAttrs(c.open, slog.LevelWarn, "link dropped input", append(counts, slog.Duration("period", dropReportInterval))...)
		}
	}
}

// pause waits for d, and reports whether the link is still open.
func (c *Conn) pause(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-c.open.Done():
		return false
	}
}
