package sim

import (
	"context"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

// Faults describes a bad link. Each fault applies to each direction apart.
type Faults struct {
	// Loss and Duplicate are the fractions of packets lost, and delivered twice.
	Loss, Duplicate float64
	// Delay holds back every packet. Jitter adds up to that much again at random,
	// to each copy, so that packets overtake one another.
	Delay, Jitter time.Duration
	// Baud is the speed of a serial line, at ten bits a byte. 0 means no limit.
	Baud int
	// Seed picks the packets: the same seed picks the same ones.
	Seed uint64
}

// Lossy returns link with faults. Wrap the autopilot's end of a link that has a
// Baud, so that it sees the line is busy and thins its streams.
func Lossy(link mavlink.Link, f Faults) mavlink.Link {
	l := &lossy{
		link: link,
		out:  direction{Faults: f, random: rand.New(rand.NewPCG(f.Seed, 1))},
		in:   direction{Faults: f, random: rand.New(rand.NewPCG(f.Seed, 2))},
	}
	l.open, l.shut = context.WithCancel(context.Background())
	return l
}

// lossy keeps no goroutine running, so a test need not close it.
type lossy struct {
	link mavlink.Link
	open context.Context
	shut context.CancelFunc

	mu       sync.Mutex
	out, in  direction
	flushing bool
}

// direction is one half of a lossy link.
type direction struct {
	Faults
	random    *rand.Rand
	free      time.Time       // when the line has sent all it was given
	inTransit []transitPacket // in order of arrival
}

// transitPacket is a copy of a packet on its way.
type transitPacket struct {
	packet mavlink.Packet
	due    time.Time
}

// admit puts p on the line, and returns when its copies arrive.
func (l *direction) admit(p mavlink.Packet) (arrivals []time.Time, err error) {
	frame, err := p.MarshalBinary()
	if err != nil {
		return nil, err
	}
	if raw, ok := p.Message.(*mavlink.RawMessage); ok {
		p.Message = &mavlink.RawMessage{ID: raw.ID, CRCExtra: raw.CRCExtra, Payload: slices.Clone(raw.Payload)}
	} else if err := p.UnmarshalBinary(frame); err != nil {
		return nil, err
	}
	if now := time.Now(); l.free.Before(now) {
		l.free = now
	}
	if l.Baud > 0 {
		l.free = l.free.Add(time.Duration(10*len(frame)) * time.Second / time.Duration(l.Baud))
	}
	if l.random.Float64() < l.Loss {
		return nil, nil
	}
	for range 1 + flag(l.random.Float64() < l.Duplicate) {
		due := l.free.Add(l.Delay + time.Duration(l.random.Float64()*float64(l.Jitter)))
		at := len(l.inTransit)
		for at > 0 && l.inTransit[at-1].due.After(due) {
			at--
		}
		l.inTransit = slices.Insert(l.inTransit, at, transitPacket{p, due})
		arrivals = append(arrivals, due)
	}
	return arrivals, nil
}

// arrived takes the first packet off the line, if it is due.
func (l *direction) arrived() (p mavlink.Packet, ok bool) {
	if len(l.inTransit) == 0 || l.inTransit[0].due.After(time.Now()) {
		return p, false
	}
	p, l.inTransit = l.inTransit[0].packet, l.inTransit[1:]
	return p, true
}

// Send returns when the line is free again, as a write to a serial port does.
func (l *lossy) Send(ctx context.Context, p mavlink.Packet) error {
	if l.open.Err() != nil {
		return net.ErrClosed
	}
	l.mu.Lock()
	arrivals, err := l.out.admit(p)
	free := l.out.free
	l.mu.Unlock()
	if err != nil {
		return err
	}
	for _, due := range arrivals {
		if wait := time.Until(due); wait > 0 {
			time.AfterFunc(wait, func() { l.flush(l.open) })
		} else {
			l.flush(ctx)
		}
	}
	return l.sleepUntil(ctx, free)
}

// flush delivers what is due, in order. What cannot be delivered is lost.
func (l *lossy) flush(ctx context.Context) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.flushing {
		return
	}
	l.flushing = true
	for p, ok := l.out.arrived(); ok; p, ok = l.out.arrived() {
		l.mu.Unlock()
		_ = l.link.Send(ctx, p)
		l.mu.Lock()
	}
	l.flushing = false
}

func (l *lossy) Receive(ctx context.Context) (mavlink.Packet, error) {
	for {
		l.mu.Lock()
		p, ok := l.in.arrived()
		free, due := l.in.free, time.Time{}
		if len(l.in.inTransit) > 0 {
			due = l.in.inTransit[0].due
		}
		l.mu.Unlock()
		if ok {
			return p, nil
		}
		var err error
		if free.After(time.Now()) {
			err = l.sleepUntil(ctx, earlier(free, due))
		} else {
			err = l.listen(ctx, due)
		}
		if err != nil {
			return mavlink.Packet{}, err
		}
	}
}

// listen admits the next incoming packet, unless a non-zero until comes first.
func (l *lossy) listen(ctx context.Context, until time.Time) error {
	wait := ctx
	if !until.IsZero() {
		var cancel context.CancelFunc
		wait, cancel = context.WithDeadline(ctx, until)
		defer cancel()
	}
	p, err := l.link.Receive(wait)
	if err != nil {
		if wait.Err() != nil {
			return ctx.Err()
		}
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	_, err = l.in.admit(p)
	return err
}

func (l *lossy) sleepUntil(ctx context.Context, t time.Time) error {
	wait := time.Until(t)
	if wait <= 0 {
		return ctx.Err()
	}
	timer := time.NewTimer(wait)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-l.open.Done():
		return net.ErrClosed
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *lossy) Close() error {
	l.shut()
	return l.link.Close()
}
