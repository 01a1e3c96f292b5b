package mavlink

import (
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"
)

func TestUDPFramesNeedNotMatchDatagrams(t *testing.T) {
	server := openConn(t, "udpin:127.0.0.1:0", LinkOptions{})
	var senders [2]net.Conn
	for i := range senders {
		conn, err := net.Dial("udp", server.Addr().String())
		noError(t, err)
		defer conn.Close()
		senders[i] = conn
	}
	split := numberedFrame(4)
	_, _ = senders[0].Write(nil)
	_, _ = senders[0].Write(slices.Concat(numberedFrame(1), numberedFrame(2), split[:5]))
	expectNumber(t, server, 1)
	expectNumber(t, server, 2)
	_, _ = senders[1].Write(numberedFrame(3))
	expectNumber(t, server, 3)
	_, _ = senders[0].Write(split[5:])
	expectNumber(t, server, 4)
}

func TestUDPOutComesFromTheSamePortAfterARestart(t *testing.T) {
	autopilot, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	noError(t, err)
	defer autopilot.Close()
	var sources [2]netip.AddrPort
	for i := range sources {
		c := openConn(t, "udpout:"+autopilot.LocalAddr().String(), LinkOptions{})
		passNumber(t, 1, c)
		_, sources[i], err = autopilot.ReadFromUDPAddrPort(make([]byte, maxFrame))
		noError(t, err)
		noError(t, c.Close())
	}
	if sources[0] != sources[1] {
		t.Errorf("came from %v", sources)
	}
	if stableSourcePort(24580) == 24580 {
		t.Error("a link on loopback would talk to itself")
	}
}

func TestUDPOutSaysThatNobodyListensAndRecovers(t *testing.T) {
	server := openConn(t, "udpin:127.0.0.1:0", LinkOptions{})
	address := server.Addr().String()
	noError(t, server.Close())
	client := openConn(t, "udpout:"+address, LinkOptions{})
	passNumber(t, 0, client)
	pollUntil(t, func() bool { return errSays(client, "refused") })
	server = openConn(t, "udpin:"+address, LinkOptions{})
	passNumber(t, 1, client, server)
	passNumber(t, 2, server, client)
	noError(t, client.Err())
}

func TestUDPInKeepsOnlyPeersThatSpeakMAVLink(t *testing.T) {
	c := newConn(Endpoint{}, LinkOptions{})
	defer c.Close()
	s, now := &udpServer{link: c, senders: map[netip.AddrPort]*udpPeer{}}, time.Now()
	from := func(port int) *udpPeer { return s.sender(netip.AddrPortFrom(netip.IPv6Loopback(), uint16(port))) }
	first := from(1)
	s.packetArrived(first, now)
	for port := range 3 * maxPeers {
		from(100 + port)
	}
	if !slices.Equal(c.currentPeers(), []peer{first}) || len(s.senders) > maxPeers {
		t.Errorf("after noise from many ports: %d peers, %d senders", len(c.currentPeers()), len(s.senders))
	}
	moved := from(2)
	if s.packetArrived(moved, now.Add(silenceTimeout+1)); !slices.Equal(c.currentPeers(), []peer{moved}) {
		t.Errorf("after the peer moved: %d peers", len(c.currentPeers()))
	}
}
