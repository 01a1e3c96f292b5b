package mavlink

import (
	"errors"
	"net"
	"os"
	"strings"
	"testing"
	"time"
)

func TestTCPWaitsForItsServerAndSurvivesRestarts(t *testing.T) {
	t.Parallel()
	server := openConn(t, "tcpin:127.0.0.1:0", LinkOptions{})
	address := server.Addr().String()
	noError(t, server.Close())
	client := openConn(t, "tcp:"+address, LinkOptions{})
	for n := range uint16(2) {
		pollUntil(t, func() bool { return errSays(client, "refused") })
		if err := client.Send(t.Context(), numbered(0)); !errors.Is(err, ErrLinkDown) || !strings.Contains(err.Error(), "refused") {
			t.Errorf("a Send with no server gave %v", err)
		}
		server = openConn(t, "tcpin:"+address, LinkOptions{})
		passNumber(t, n, client, server)
		passNumber(t, n, server, client)
		noError(t, client.Err())
		noError(t, server.Close())
	}
}

func TestTCPPeersAreBounded(t *testing.T) {
	server := openConn(t, "tcpin:127.0.0.1:0", LinkOptions{})
	var last net.Conn
	for range maxPeers + 1 {
		conn, err := net.Dial("tcp", server.Addr().String())
		noError(t, err)
		defer conn.Close()
		last = conn
	}
	if _, err := last.Read(make([]byte, 1)); err == nil || len(server.currentPeers()) != maxPeers {
		t.Errorf("%d peers; the last one read %v", len(server.currentPeers()), err)
	}
}

func TestTCPSilenceEndsARead(t *testing.T) {
	conn, err := net.Dial("tcp", openConn(t, "tcpin:127.0.0.1:0", LinkOptions{}).Addr().String())
	noError(t, err)
	port, err := dialledPort(conn, 10*time.Millisecond)
	noError(t, err)
	defer port.Close()
	if _, err := port.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
