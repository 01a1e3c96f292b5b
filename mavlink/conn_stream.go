package mavlink

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"time"
)

const (
	// redialPause is the wait between attempts to connect.
	redialPause = 250 * time.Millisecond
	dialTimeout = 5 * time.Second
	// openWait is how long Open waits for the first attempt.
	openWait = time.Second
	// stallTimeout is how long a peer may refuse a frame before it is cut off.
	stallTimeout = 5 * time.Second
	// silenceTimeout is when a silent network peer is dialled afresh: it may have
	// lost power without closing, or its name may stand for a new address.
	silenceTimeout = 30 * time.Second
	// maxPeers bounds the peers of a listening link.
	maxPeers = 32
	// readSize holds the largest UDP datagram.
	readSize = 1 << 16
)

var errStalled = errors.New("the peer takes no more data")

// streamPeer is a connection to one peer.
type streamPeer struct {
	port io.ReadWriteCloser
	// turn is held while a write runs, which may outlast its Send.
	turn chan struct{}
	open context.Context
	shut context.CancelCauseFunc
}

// write runs in a goroutine of its own, since a serial port has no deadlines.
func (s *streamPeer) write(ctx context.Context, frame []byte) error {
	select {
	case s.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	case <-s.open.Done():
		return context.Cause(s.open)
	}
	done := make(chan error, 1)
	go func() {
		defer func() { <-s.turn }()
		watchdog := time.AfterFunc(stallTimeout, func() { s.shut(errStalled) })
		defer watchdog.Stop()
		_, err := s.port.Write(frame)
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-s.open.Done():
		return context.Cause(s.open)
	}
}

// attach makes port a peer. The function that it returns reads the port until
// it fails or the link is closed, then closes it and says why.
func (c *Conn) attach(port io.ReadWriteCloser) (serve func() error) {
	s := &streamPeer{port: port, turn: make(chan struct{}, 1)}
	s.open, s.shut = context.WithCancelCause(c.open)
	c.addPeer(s)
	return func() error {
		closePort := sync.OnceValue(port.Close)
		context.AfterFunc(s.open, func() { _ = closePort() })
		var in peerInput
		buf := make([]byte, readSize)
		for s.open.Err() == nil {
			start := time.Now()
			n, err := port.Read(buf)
			took := time.Since(start)
			c.ingest(&in, buf[:n], nil)
			if err != nil {
				s.shut(err)
			} else {
				c.batcher.afterRead(took)
			}
		}
		c.removePeer(s)
		_ = closePort()
		return context.Cause(s.open)
	}
}

// redial keeps one connection up until the link is closed. It returns the
// outcome of the first attempt, or nil if that is slow.
func (c *Conn) redial(dial func() (io.ReadWriteCloser, error)) error {
	first := make(chan error, 1)
	report := func(err error) {
		select {
		case first <- err:
		default:
		}
	}
	c.workers.Go(func() {
		for open := true; open; open = c.pause(redialPause) {
			port, err := dial()
			if err != nil {
				c.fail(err)
				report(err)
				continue
			}
			serve := c.attach(port)
			c.health.connected()
			report(nil)
			if err := serve(); !errors.Is(err, os.ErrDeadlineExceeded) {
				c.fail(err)
			}
		}
	})
	select {
	case err := <-first:
		return err
	case <-time.After(openWait):
		c.fail(errors.New("no answer to the attempt to connect"))
		return nil
	}
}

// closeWithLink closes a listening socket as part of Close.
func (c *Conn) closeWithLink(socket io.Closer) {
	c.workers.Go(func() {
		<-c.open.Done()
		socket.Close()
	})
}
