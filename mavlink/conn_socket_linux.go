package mavlink

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// blockingSocket is a socket taken out of Go's network poller. The poller wakes
// a thread for every packet, even while a readBatcher has the reader sleeping, and
// that is most of what an idle link costs.
type blockingSocket struct {
	file *os.File
	raw  syscall.RawConn
}

// newBlockingSocket takes over conn's socket, and closes conn.
func newBlockingSocket(conn net.Conn) (*blockingSocket, error) {
	defer conn.Close()
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return nil, errors.ErrUnsupported
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return nil, err
	}
	s := &blockingSocket{raw: raw}
	err = s.call(func(fd int) error {
		if err := unix.SetNonblock(fd, false); err != nil {
			return err
		}
		twin, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
		if err == nil {
			s.file = os.NewFile(uintptr(twin), "socket")
			s.raw, err = s.file.SyscallConn()
		}
		return err
	})
	return s, err
}

// dialledPort prepares a connection whose reads fail with os.ErrDeadlineExceeded
// after that much silence.
func dialledPort(conn net.Conn, silence time.Duration) (io.ReadWriteCloser, error) {
	s, err := newBlockingSocket(conn)
	if err != nil {
		return nil, err
	}
	limit := unix.NsecToTimeval(silence.Nanoseconds())
	if err := s.call(func(fd int) error { return unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &limit) }); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func listeningSocket(conn *net.UDPConn) (packetSocket, error) { return newBlockingSocket(conn) }

// call runs f on the descriptor, which stays open meanwhile.
func (s *blockingSocket) call(f func(fd int) error) error {
	err := error(unix.EINTR)
	for errors.Is(err, unix.EINTR) {
		if s.raw.Control(func(fd uintptr) { err = f(int(fd)) }) != nil {
			return net.ErrClosed
		}
	}
	return err
}

func (s *blockingSocket) Read(p []byte) (int, error) {
	n, err := s.file.Read(p)
	if errors.Is(err, unix.EAGAIN) {
		err = os.ErrDeadlineExceeded
	}
	return n, err
}

func (s *blockingSocket) Write(p []byte) (int, error) { return s.file.Write(p) }

func (s *blockingSocket) ReadFromUDPAddrPort(p []byte) (n int, from netip.AddrPort, err error) {
	var sender unix.Sockaddr
	err = s.call(func(fd int) (err error) {
		n, sender, err = unix.Recvfrom(fd, p, 0)
		return err
	})
	switch a := sender.(type) {
	case *unix.SockaddrInet4:
		return n, netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port)), err
	case *unix.SockaddrInet6:
		addr := netip.AddrFrom16(a.Addr)
		if a.ZoneId != 0 {
			addr = addr.WithZone(strconv.Itoa(int(a.ZoneId)))
		}
		return n, netip.AddrPortFrom(addr, uint16(a.Port)), err
	}
	if err == nil {
		err = net.ErrClosed // only a shutdown ends a read with no sender
	}
	return 0, from, err
}

// WriteToUDPAddrPort fails rather than wait for a full buffer.
func (s *blockingSocket) WriteToUDPAddrPort(p []byte, to netip.AddrPort) (int, error) {
	zone, _ := strconv.Atoi(to.Addr().Zone()) // none is 0
	var target unix.Sockaddr = &unix.SockaddrInet6{Port: int(to.Port()), Addr: to.Addr().As16(), ZoneId: uint32(zone)}
	if to.Addr().Is4() {
		target = &unix.SockaddrInet4{Port: int(to.Port()), Addr: to.Addr().As4()}
	}
	if err := s.call(func(fd int) error { return unix.Sendto(fd, p, unix.MSG_DONTWAIT, target) }); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Close first wakes whoever is blocked, which works on a socket with no peer
// too, although the call then reports an error.
func (s *blockingSocket) Close() error {
	_ = s.call(func(fd int) error { return unix.Shutdown(fd, unix.SHUT_RDWR) })
	return s.file.Close()
}
