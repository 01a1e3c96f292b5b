package sim

import (
	"context"
	"sync"

	"github.com/cellpath/cellpath/mavlink"
)

// Cut is a link that goes dead after a number of messages, both ways counted
// together. Like a broken wire it then loses everything, with no error.
type Cut struct {
	mavlink.Link

	mu     sync.Mutex
	passed int
	left   int // negative for no limit
	done   chan struct{}
}

// CutAfter returns a link that lets n messages pass, or all if n is negative.
func CutAfter(link mavlink.Link, n int) *Cut {
	c := &Cut{Link: link}
	c.After(n)
	return c
}

// After lets n more messages pass from now on, or all if n is negative.
func (c *Cut) After(n int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.left, c.done = n, make(chan struct{})
	if n == 0 {
		close(c.done)
	}
}

// Mend lets all messages pass again.
func (c *Cut) Mend() { c.After(-1) }

// Done is closed when the cut that was last set happens.
func (c *Cut) Done() <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.done
}

// Count returns how many messages have passed in all.
func (c *Cut) Count() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.passed
}

func (c *Cut) pass() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.left == 0 {
		return false
	}
	c.passed++
	if c.left > 0 {
		if c.left--; c.left == 0 {
			close(c.done)
		}
	}
	return true
}

// Send implements mavlink.Link.
func (c *Cut) Send(ctx context.Context, p mavlink.Packet) error {
	if !c.pass() {
		return ctx.Err()
	}
	return c.Link.Send(ctx, p)
}

// Receive implements mavlink.Link.
func (c *Cut) Receive(ctx context.Context) (mavlink.Packet, error) {
	for {
		if p, err := c.Link.Receive(ctx); err != nil || c.pass() {
			return p, err
		}
	}
}
