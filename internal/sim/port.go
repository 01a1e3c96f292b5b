package sim

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync"

	"github.com/cellpath/cellpath/mavlink"
)

const (
	// portBuffer is how many packets wait for a slow link. Beyond it they are
	// lost, as in a real transmit buffer.
	portBuffer = 256
	// streamBacklog is the backlog at which streams are thinned, so that they
	// leave room for replies.
	streamBacklog = 8
)

// port is one served link.
type port struct {
	out     chan mavlink.Packet
	streams []stream
	heard   []address
}

// address is a system id and a component id. As a target, 0 matches any.
type address struct{ system, component uint8 }

func (target address) matches(a address) bool {
	return (target.system == 0 || target.system == a.system) && (target.component == 0 || target.component == a.component)
}

// station is a client, and the port by which it is reached.
type station struct {
	address
	port *port
}

// Serve talks on the links until ctx ends or all of them are closed, and then
// returns nil. It does not close them. Calls may overlap, to add links later.
func (a *Autopilot) Serve(ctx context.Context, links ...mavlink.Link) error {
	errs := make([]error, len(links))
	var wg sync.WaitGroup
	for i, link := range links {
		p := a.attach()
		wg.Go(func() {
			defer a.detach(p)
			errs[i] = a.servePort(ctx, p, link)
		})
	}
	wg.Wait()
	return errors.Join(errs...)
}

func (a *Autopilot) attach() *port {
	a.lock()
	defer a.unlock()
	p := &port{out: make(chan mavlink.Packet, portBuffer), streams: a.initialStreams()}
	a.ports = append(a.ports, p)
	return p
}

func (a *Autopilot) detach(p *port) {
	a.lock()
	defer a.unlock()
	a.ports = slices.DeleteFunc(a.ports, func(q *port) bool { return q == p })
}

func (a *Autopilot) servePort(ctx context.Context, p *port, link mavlink.Link) error {
	ctx, cancel := context.WithCancel(ctx)
	var writer sync.WaitGroup
	defer writer.Wait()
	defer cancel()
	writer.Go(func() { p.transmit(ctx, link) })
	for {
		packet, err := link.Receive(ctx)
		if ctx.Err() != nil || errors.Is(err, net.ErrClosed) {
			return nil
		}
		if err != nil {
			return err
		}
		a.receive(p, packet)
	}
}

func (p *port) transmit(ctx context.Context, link mavlink.Link) {
	for {
		select {
		case packet := <-p.out:
			// An autopilot talks whether or not anyone is connected.
			_ = link.Send(ctx, packet)
		case <-ctx.Done():
			return
		}
	}
}

func (p *port) queue(packet mavlink.Packet) {
	select {
	case p.out <- packet:
	default:
	}
}

func (a *Autopilot) send(p *port, m mavlink.Message) {
	if !a.booting() {
		p.queue(mavlink.Packet{System: a.cfg.System, Component: mavlink.ComponentAutopilot, Message: m})
	}
}

func (a *Autopilot) broadcast(m mavlink.Message) {
	for _, p := range a.ports {
		a.send(p, m)
	}
}

// receive forwards a packet to the other links on which its target lives, and
// acts on it if the autopilot is a target too.
func (a *Autopilot) receive(p *port, packet mavlink.Packet) {
	a.lock()
	defer a.unlock()
	if a.booting() {
		return
	}
	from := station{address{packet.System, packet.Component}, p}
	if !slices.Contains(p.heard, from.address) {
		p.heard = append(p.heard, from.address)
	}
	target := targetOf(packet.Message)
	for _, other := range a.ports {
		if other != p && (target.system == 0 || slices.ContainsFunc(other.heard, target.matches)) {
			other.queue(packet)
		}
	}
	if !target.matches(address{a.cfg.System, mavlink.ComponentAutopilot}) {
		return
	}
	switch m := packet.Message.(type) {
	case *mavlink.CommandLong:
		a.command(from, m)
	case *mavlink.ParamRequestRead:
		a.readParam(p, m)
	case *mavlink.ParamSet:
		a.writeParam(m)
	case *mavlink.MissionItem:
		a.fw.transfer(from, fromLegacy(m))
	default:
		a.fw.transfer(from, m)
	}
}

// targetOf returns whom m is for. Messages without a target are for everyone.
func targetOf(m mavlink.Message) address {
	switch m := m.(type) {
	case *mavlink.CommandAck:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.CommandLong:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.FileTransferProtocol:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionAck:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionClearAll:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionCount:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionItem:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionItemInt:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionRequest:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionRequestInt:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionRequestList:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionSetCurrent:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.MissionWritePartialList:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.ParamRequestRead:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.ParamSet:
		return address{m.TargetSystem, m.TargetComponent}
	case *mavlink.RequestEvent:
		return address{m.TargetSystem, m.TargetComponent}
	}
	return address{}
}
