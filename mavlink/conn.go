package mavlink

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"slices"
	"sync"
	"time"
)

// connDepth is how many packets wait for Receive before reading pauses.
const connDepth = 256

// LinkOptions are the settings of a Conn.
type LinkOptions struct {
	// SigningKey, if set, signs every frame sent. Frames received are then dropped
	// if they are unsigned, signed with another key, or replayed.
	SigningKey *[32]byte
	// Logger hears of connections made and lost, and gets a periodic sum of what
	// was dropped. Nil logs nothing.
	Logger *slog.Logger
}

// Conn is a Link over an Endpoint. It reads MAVLink 1 and 2, writes MAVLink 2,
// and reconnects until it is closed. A listening Conn receives from all of its
// peers and sends to all of them.
type Conn struct {
	endpoint Endpoint
	addr     net.Addr
	log      *slog.Logger
	signer   *signer // nil without a key
	packets  chan Packet
	health   linkHealth
	batcher  *readBatcher

	open    context.Context
	shut    context.CancelFunc
	workers sync.WaitGroup

	// turn is held during a Send, so that frames leave in the order of their
	// sequence numbers and timestamps.
	turn      chan struct{}
	sequences map[[2]uint8]uint8

	mu    sync.Mutex
	peers []peer   // replaced, never changed in place
	raw   rawKinds // likewise
}

// peer is somewhere to write frames to.
type peer interface {
	write(ctx context.Context, frame []byte) error
}

// Open starts the link. It fails only for what waiting will not mend, such as a
// port that is in use. A missing device or a server that is not up is tried
// again in the background, and Err tells why meanwhile.
func (e Endpoint) Open(o LinkOptions) (*Conn, error) {
	c := newConn(e, o)
	var err error
	switch e.scheme {
	case "serial":
		err = c.openSerial()
	case "udpin":
		err = c.listenUDP()
	case "udpout":
		c.dialUDP()
	case "tcpin":
		err = c.listenTCP()
	case "tcp":
		c.dialTCP()
	default:
		err = errors.New("the endpoint did not come from ParseEndpoint")
	}
	if err != nil {
		c.Close()
		return nil, fmt.Errorf("open %v: %w", e, err)
	}
	return c, nil
}

func newConn(e Endpoint, o LinkOptions) *Conn {
	c := &Conn{
		endpoint: e, log: cmp.Or(o.Logger, slog.New(slog.DiscardHandler)).With("link", e.String()),
		packets: make(chan Packet, connDepth), turn: make(chan struct{}, 1), sequences: map[[2]uint8]uint8{},
		batcher: newReadBatcher(e),
	}
	if o.SigningKey != nil {
		c.signer = newSigner(*o.SigningKey)
	}
	c.open, c.shut = context.WithCancel(context.Background())
	c.workers.Go(c.reportDrops)
	return c
}

// Addr returns the address on which a udpin or tcpin link listens, which tells
// the port chosen for port 0. It is nil for other links.
func (c *Conn) Addr() net.Addr { return c.addr }

// Close ends the link, and waits until its port is free.
func (c *Conn) Close() error {
	c.shut()
	c.workers.Wait()
	return nil
}

// Send implements Link. It returns nil only if a peer's port took the frame.
func (c *Conn) Send(ctx context.Context, p Packet) error {
	if err := checkMessage(p.Message); err != nil {
		return err
	}
	if err := c.ended(ctx); err != nil {
		return err
	}
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	c.batcher.sent(p.Message)
	frame := c.encode(p)
	var sent bool
	var failure error
	for _, to := range c.currentPeers() {
		if err := to.write(ctx, frame); err != nil {
			failure = plainCause(err)
		} else {
			sent = true
		}
	}
	if sent {
		return nil
	}
	if err := c.ended(ctx); err != nil {
		return err
	}
	// Only the text of the cause is kept: a peer's net.ErrClosed is not this link's.
	return fmt.Errorf("%w: %s", ErrLinkDown, cmp.Or(failure, c.Err(), errNoPeer).Error())
}

func (c *Conn) ended(ctx context.Context) error {
	if c.open.Err() != nil {
		return net.ErrClosed
	}
	return ctx.Err()
}

func (c *Conn) encode(p Packet) rawFrame {
	sender := [2]uint8{p.System, p.Component}
	sequence := c.sequences[sender]
	c.sequences[sender]++
	if c.signer == nil {
		return newFrame(p, sequence, 0)
	}
	return c.signer.sign(newFrame(p, sequence, flagSigned), time.Now())
}

// AcceptRaw makes Receive return messages with that id and CRC extra as a
// RawMessage from now on, where it would skip them. A message that has a struct
// here goes on arriving as that.
func (c *Conn) AcceptRaw(id uint32, crcExtra byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	raw := rawKinds{}
	maps.Copy(raw, c.raw)
	raw[id] = rawKind(id, crcExtra)
	c.raw = raw
}

// Receive implements Link. It skips messages that have no struct here, except
// those given to AcceptRaw.
func (c *Conn) Receive(ctx context.Context) (Packet, error) {
	if c.open.Err() != nil {
		return Packet{}, net.ErrClosed
	}
	select {
	case p := <-c.packets:
		return p, nil
	case <-c.open.Done():
		return Packet{}, net.ErrClosed
	case <-ctx.Done():
		return Packet{}, ctx.Err()
	}
}

// peerInput is the state of the bytes that come from one peer.
type peerInput struct {
	parser  parser
	scratch payload
}

// ingest delivers the packets that data completes. It calls trusted, if not
// nil, before each, so that a reply already has somewhere to go.
func (c *Conn) ingest(in *peerInput, data []byte, trusted func()) {
	now := time.Now()
	c.mu.Lock()
	in.parser.raw = c.raw
	c.mu.Unlock()
	noise := in.parser.feed(data, func(f rawFrame, kind messageKind) {
		if c.signer != nil {
			if why, ok := c.signer.verify(f, now); !ok {
				c.health.drop(why, 1, now)
				return
			}
		}
		if c.health.packetArrived(now) {
			c.log.Info("link is up")
		}
		if trusted != nil {
			trusted()
		}
		select {
		case c.packets <- f.packet(kind, &in.scratch):
		case <-c.open.Done():
		}
	})
	if noise > 0 {
		c.health.drop(dropNoise, noise, now)
	}
}

func (c *Conn) currentPeers() []peer {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.peers
}

func (c *Conn) addPeer(p peer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.peers = append(slices.Clip(c.peers), p)
}

func (c *Conn) removePeer(p peer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.peers = slices.DeleteFunc(slices.Clone(c.peers), func(q peer) bool { return q == p })
}
