package mavlink

import (
	"context"
	"log/slog"
	"time"
)

// defaultBuffer is how many deliveries wait for a subscriber that names no number.
const defaultBuffer = 64

// SubscribeOptions adjusts a subscription. The zero value is fine.
type SubscribeOptions struct {
	// Buffer is how many deliveries may wait to be received. 0 means 64.
	Buffer int
	// Interval, if not 0, has the autopilot asked to stream the messages at that
	// interval whenever they are missing, as after a reboot. ArduPilot streams nothing
	// unasked. A stream that already runs keeps its rate.
	Interval time.Duration
	// AllTraffic also delivers what other vehicles and components send, and what is
	// addressed to others.
	AllTraffic bool
}

// Delivery is a packet for a subscriber. Its message is shared with other
// subscribers, and must not be changed.
type Delivery struct {
	Packet
	// Time is when it was received.
	Time time.Time
	// Dropped counts the packets that the subscription had lost to a full buffer
	// when this one was added.
	Dropped int
}

// Subscribe delivers the autopilot's messages of the given kinds, in order, until
// ctx ends or the Vehicle is closed; then it closes the channel. With no kinds it
// delivers every message that the link does.
//
// A kind is any value of the message's type. For a message without a struct it is
// a RawMessage with the ID and CRCExtra, which always arrives as a RawMessage, even
// should this package gain a struct for it. A Link that wraps a Conn must pass on
// the method AcceptRaw for that.
//
// A slow receiver never holds up the Vehicle. When its buffer is full the oldest
// delivery is dropped, which is counted in Delivery.Dropped and logged.
func (v *Vehicle) Subscribe(ctx context.Context, o SubscribeOptions, kinds ...Message) <-chan Delivery {
	if o.Buffer <= 0 {
		o.Buffer = defaultBuffer
	}
	s := &subscription{options: o, log: v.log, out: make(chan Delivery, o.Buffer), topics: map[uint32]*topic{}}
	for _, kind := range kinds {
		_, raw := kind.(*RawMessage)
		t := &topic{raw: raw, crcExtra: kindOfMessage(kind).crcExtra}
		s.topics[kind.MessageID()] = t
		if link, ok := v.link.(interface{ AcceptRaw(uint32, byte) }); ok && raw {
			link.AcceptRaw(kind.MessageID(), t.crcExtra)
		}
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.subscriptions[s] = struct{}{}
	ctx, cancel := context.WithCancel(ctx)
	unlink := context.AfterFunc(v.lifetime, cancel)
	context.AfterFunc(ctx, func() {
		unlink()
		v.mu.Lock()
		defer v.mu.Unlock()
		delete(v.subscriptions, s)
		close(s.out)
	})
	return s.out
}

// subscription is the state of one call of Subscribe. Vehicle.mu guards it.
type subscription struct {
	options SubscribeOptions
	log     *slog.Logger
	out     chan Delivery
	topics  map[uint32]*topic // by message id; empty for all
	dropped int
}

// topic is one kind of message in a subscription.
type topic struct {
	raw      bool
	crcExtra byte
	heardAt  time.Time // from the autopilot
}

// offer delivers p if it is wanted. It never blocks.
func (s *subscription) offer(p Packet, autopilot, self address, now time.Time) {
	ours := address{p.System, p.Component} == autopilot
	if !s.options.AllTraffic && (!ours || !self.answersTo(addressee(p.Message))) {
		return
	}
	if len(s.topics) > 0 {
		t := s.topics[p.Message.MessageID()]
		if t == nil || t.crcExtra != kindOfMessage(p.Message).crcExtra {
			return
		}
		if ours {
			t.heardAt = now
		}
		if t.raw {
			p.Message = asRaw(p.Message)
		}
	}
	if len(s.out) == cap(s.out) {
		s.dropOldest()
	}
	s.out <- Delivery{Packet: p, Time: now, Dropped: s.dropped}
}

func (s *subscription) dropOldest() {
	select {
	case d := <-s.out:
		// Logging at each doubling keeps a stuck subscriber from flooding the log.
		if s.dropped++; s.dropped&(s.dropped-1) == 0 {
			s.log.Warn("a subscriber is too slow, and loses messages", "id", d.Message.MessageID(), "dropped", s.dropped)
		}
	default: // the receiver has just caught up
	}
}

// streams returns what the autopilot is to be asked to stream.
func (s *subscription) streams() (streams []stream) {
	if s.options.Interval > 0 {
		for id, t := range s.topics {
			streams = append(streams, stream{id, s.options.Interval, t.heardAt})
		}
	}
	return streams
}
