//go:build !linux

package mavlink

import (
	"io"
	"net"
	"time"
)

// dialledPort prepares a connection whose reads fail with os.ErrDeadlineExceeded
// after that much silence.
func dialledPort(conn net.Conn, silence time.Duration) (io.ReadWriteCloser, error) {
	return watchedConn{conn, silence}, nil
}

func listeningSocket(conn *net.UDPConn) (packetSocket, error) { return conn, nil }

type watchedConn struct {
	net.Conn
	silence time.Duration
}

func (w watchedConn) Read(p []byte) (int, error) {
	if err := w.SetReadDeadline(time.Now().Add(w.silence)); err != nil {
		return 0, err
	}
	return w.Conn.Read(p)
}
