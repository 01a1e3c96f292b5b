package mavlink

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"syscall"
	"time"
)

// stableSourcePort returns the local port from which to talk to a remote one.
// PX4 answers only the first address it hears, so a restarted program must come
// from the same port. It lies below the ports that the system hands out.
func stableSourcePort(remote int) int {
	if port := 20000 + remote%10000; port != remote {
		return port
	}
	return remote - 10000
}

func (c *Conn) dialUDP() {
	_, service, _ := net.SplitHostPort(c.endpoint.address)
	remote, _ := net.LookupPort("udp", service) // ParseEndpoint saw that it is a number
	local := stableSourcePort(remote)
	dial := func(port int) (net.Conn, error) {
		dialer := net.Dialer{Timeout: dialTimeout, LocalAddr: &net.UDPAddr{Port: port}}
		return dialer.DialContext(c.open, "udp", c.endpoint.address)
	}
	// Whatever fails now may work later.
	_ = c.redial(func() (io.ReadWriteCloser, error) {
		conn, err := dial(local)
		if errors.Is(err, syscall.EADDRINUSE) {
			conn, err = dial(0)
		}
		if err != nil {
			return nil, err
		}
		if addr, ok := conn.LocalAddr().(*net.UDPAddr); ok {
			local = addr.Port
		}
		port, err := dialledPort(conn, silenceTimeout)
		return udpClient{port, c}, err
	})
}

// udpClient keeps its socket while nobody listens at the far end. The system
// reports that to whichever of Read and Write comes next.
type udpClient struct {
	io.ReadWriteCloser
	link *Conn
}

func (u udpClient) Read(p []byte) (int, error) {
	n, err := u.ReadWriteCloser.Read(p)
	switch {
	case errors.Is(err, syscall.ECONNREFUSED):
		u.link.fail(err)
		return 0, nil
	case errors.Is(err, io.EOF): // an empty datagram
		return 0, nil
	}
	return n, err
}

func (u udpClient) Write(p []byte) (int, error) {
	n, err := u.ReadWriteCloser.Write(p)
	if err != nil {
		u.link.fail(err)
	}
	return n, err
}

func (c *Conn) listenUDP() error {
	addr, err := net.ResolveUDPAddr("udp", c.endpoint.address)
	if err != nil {
		return err
	}
	conn, err := net.ListenUDP(c.endpoint.network("udp"), addr)
	if err != nil {
		return plainCause(err)
	}
	c.addr = conn.LocalAddr()
	socket, err := listeningSocket(conn)
	if err != nil {
		return err
	}
	c.closeWithLink(socket)
	server := &udpServer{link: c, socket: socket, senders: map[netip.AddrPort]*udpPeer{}}
	c.workers.Go(server.read)
	return nil
}

// packetSocket is the part of a net.UDPConn that a listener uses.
type packetSocket interface {
	ReadFromUDPAddrPort(p []byte) (int, netip.AddrPort, error)
	WriteToUDPAddrPort(p []byte, to netip.AddrPort) (int, error)
	io.Closer
}

// udpServer keeps track of who sends to a listening socket.
type udpServer struct {
	link    *Conn
	socket  packetSocket
	senders map[netip.AddrPort]*udpPeer
}

// udpPeer is one sender. It is written to only once it has sent a good packet.
type udpPeer struct {
	socket packetSocket
	addr   netip.AddrPort
	in     peerInput // frames may span datagrams, as serial bridges send them
	heard  time.Time // of its last good packet
}

func (p *udpPeer) write(_ context.Context, frame []byte) error {
	_, err := p.socket.WriteToUDPAddrPort(frame, p.addr)
	return err
}

func (s *udpServer) read() {
	buf := make([]byte, readSize)
	for s.link.open.Err() == nil {
		start := time.Now()
		n, from, err := s.socket.ReadFromUDPAddrPort(buf)
		took := time.Since(start)
		if err != nil {
			s.link.fail(err)
			s.link.pause(redialPause)
			continue
		}
		p := s.sender(from)
		s.link.ingest(&p.in, buf[:n], func() { s.packetArrived(p, time.Now()) })
		s.link.batcher.afterRead(took)
	}
}

// sender returns the state for an address. To make room it forgets the sender
// heard longest ago, which is one that never sent MAVLink if there is any.
func (s *udpServer) sender(addr netip.AddrPort) *udpPeer {
	if p := s.senders[addr]; p != nil {
		return p
	}
	if len(s.senders) >= maxPeers {
		var oldest *udpPeer
		for _, p := range s.senders {
			if oldest == nil || p.heard.Before(oldest.heard) {
				oldest = p
			}
		}
		s.forget(oldest)
	}
	s.senders[addr] = &udpPeer{socket: s.socket, addr: addr}
	return s.senders[addr]
}

// packetArrived notes a good packet. Silent peers are dropped only then, so the last one
// is written to for ever.
func (s *udpServer) packetArrived(p *udpPeer, now time.Time) {
	if p.heard.IsZero() {
		s.link.addPeer(p)
		s.link.log.Info("peer joined", "peer", p.addr.String())
	}
	p.heard = now
	for _, other := range s.senders {
		if !other.heard.IsZero() && now.Sub(other.heard) > silenceTimeout {
			s.forget(other)
		}
	}
}

func (s *udpServer) forget(p *udpPeer) {
	delete(s.senders, p.addr)
	if !p.heard.IsZero() {
		s.link.removePeer(p)
		s.link.log.Info("peer left", "peer", p.addr.String())
	}
}
