package mavlink

import (
	"io"
	"net"
)

func (c *Conn) dialTCP() {
	dialer := net.Dialer{Timeout: dialTimeout}
	// Whatever fails now may work later.
	_ = c.redial(func() (io.ReadWriteCloser, error) {
		conn, err := dialer.DialContext(c.open, "tcp", c.endpoint.address)
		if err != nil {
			return nil, err
		}
		return dialledPort(conn, silenceTimeout)
	})
}

func (c *Conn) listenTCP() error {
	listener, err := net.Listen(c.endpoint.network("tcp"), c.endpoint.address)
	if err != nil {
		return plainCause(err)
	}
	c.addr = listener.Addr()
	c.closeWithLink(listener)
	c.workers.Go(func() {
		for c.open.Err() == nil {
			conn, err := listener.Accept()
			if err != nil {
				c.fail(err)
				c.pause(redialPause)
				continue
			}
			c.admitTCP(conn)
		}
	})
	return nil
}

func (c *Conn) admitTCP(conn net.Conn) {
	log := c.log.With("peer", conn.RemoteAddr().String())
	if len(c.currentPeers()) >= maxPeers {
		log.Warn("peer refused: too many are connected", "limit", maxPeers)
		conn.Close()
		return
	}
	serve := c.attach(conn)
	log.Info("peer joined")
	c.workers.Go(func() {
		if err := serve(); c.open.Err() == nil {
			log.Info("peer left", "reason", plainCause(err))
		}
	})
}
