package mavlink

import (
	"context"
	"net"
	"sync"
)

// pipeDepth is how many packets a Pipe holds each way before Send waits.
const pipeDepth = 256

// Pipe returns the two ends of a lossless link in memory, which works inside a
// testing/synctest bubble. Messages arrive as copies, as the wire would leave
// them, and every RawMessage is accepted. Closing either end closes both, but what
// was sent before can still be received.
func Pipe() (Link, Link) {
	ab, ba := make(chan Packet, pipeDepth), make(chan Packet, pipeDepth)
	closed := make(chan struct{})
	shut := sync.OnceFunc(func() { close(closed) })
	return &pipeEnd{in: ba, out: ab, closed: closed, shut: shut}, &pipeEnd{in: ab, out: ba, closed: closed, shut: shut}
}

type pipeEnd struct {
	in, out chan Packet
	closed  chan struct{}
	shut    func()

	mu               sync.Mutex
	encoder, decoder payload
}

func (e *pipeEnd) Send(ctx context.Context, p Packet) error {
	select {
	case <-e.closed:
		return net.ErrClosed
	default:
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := checkMessage(p.Message); err != nil {
		return err
	}
	if p.Message = e.received(p.Message); p.Message == nil {
		return nil
	}
	select {
	case e.out <- p:
		return nil
	case <-e.closed:
		return net.ErrClosed
	case <-ctx.Done():
		return ctx.Err()
	}
}

// received returns m as the far end of a wire would decode it, or nil if its
// checksum would be wrong there.
func (e *pipeEnd) received(m Message) Message {
	e.mu.Lock()
	defer e.mu.Unlock()
	kind := kindOfMessage(m)
	if known, ok := kindOf(m.MessageID()); ok {
		if known.crcExtra != kind.crcExtra {
			return nil
		}
		kind = known
	}
	decoded := kind.create()
	e.decoder.decode(decoded, e.encoder.encode(m))
	return decoded
}

func (e *pipeEnd) Receive(ctx context.Context) (Packet, error) {
	select {
	case p := <-e.in:
		return p, nil
	case <-ctx.Done():
		return Packet{}, ctx.Err()
	case <-e.closed:
	}
	select {
	case p := <-e.in:
		return p, nil
	default:
		return Packet{}, net.ErrClosed
	}
}

func (e *pipeEnd) Close() error {
	e.shut()
	return nil
}
