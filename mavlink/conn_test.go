package mavlink

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"reflect"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// socketContext bounds a test that uses real sockets. It is reached only on failure.
func socketContext(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func tryOpen(t *testing.T, endpoint string, o LinkOptions) (*Conn, error) {
	e, err := ParseEndpoint(endpoint)
	noError(t, err)
	c, err := e.Open(o)
	if err == nil {
		t.Cleanup(func() { c.Close() })
	}
	return c, err
}

func openConn(t *testing.T, endpoint string, o LinkOptions) *Conn {
	t.Helper()
	c, err := tryOpen(t, endpoint, o)
	noError(t, err)
	return c
}

func receiveOne(t *testing.T, l Link) Packet {
	t.Helper()
	p, err := l.Receive(socketContext(t))
	noError(t, err)
	return p
}

func expectNumber(t *testing.T, l Link, n uint16) {
	t.Helper()
	if got := receiveOne(t, l); !reflect.DeepEqual(got, numbered(n)) {
		t.Fatalf("got %+v, want number %d", got.Message, n)
	}
}

// passNumber sends a packet as soon as from is up, and expects it at every link.
func passNumber(t *testing.T, n uint16, from Link, to ...Link) {
	t.Helper()
	pollUntil(t, func() bool { return from.Send(t.Context(), numbered(n)) == nil })
	for _, l := range to {
		expectNumber(t, l, n)
	}
}

func pollUntil(t *testing.T, done func() bool) {
	t.Helper()
	for ctx := socketContext(t); !done(); time.Sleep(5 * time.Millisecond) {
		noError(t, ctx.Err())
	}
}

func errSays(c *Conn, want string) bool {
	err := c.Err()
	return err != nil && strings.Contains(err.Error(), want)
}

func TestListenersServeSeveralPeersAndGuardTheirPort(t *testing.T) {
	for listen, dial := range map[string]string{"udpin:": "udpout:", "tcpin:": "tcp:"} {
		for _, host := range []string{"127.0.0.1", "[::1]"} {
			t.Run(listen+host, func(t *testing.T) {
				o := LinkOptions{SigningKey: &[32]byte{1}}
				server, err := tryOpen(t, listen+host+":0", o)
				if err != nil && host == "[::1]" {
					t.Skip("no IPv6 loopback:", err)
				}
				noError(t, err)
				if err := server.Send(t.Context(), numbered(0)); !errors.Is(err, ErrLinkDown) {
					t.Errorf("a Send to nobody gave %v", err)
				}
				address := server.Addr().String()
				if _, err := tryOpen(t, listen+address, o); err == nil || !strings.Contains(err.Error(), address) {
					t.Errorf("a second listener gave %v", err)
				}
				a, b := openConn(t, dial+address, o), openConn(t, dial+address, o)
				passNumber(t, 1, a, server)
				passNumber(t, 2, b, server)
				passNumber(t, 3, server, a, b)
				noError(t, a.Close())
				passNumber(t, 4, server, b)
				noError(t, server.Close())
				_, err = server.Receive(t.Context())
				if !errors.Is(err, net.ErrClosed) || !errors.Is(server.Send(t.Context(), numbered(5)), net.ErrClosed) {
					t.Errorf("after Close: %v", err)
				}
			})
		}
	}
}

// memoryConn returns a Conn that dials in memory, and the far ends it makes.
func memoryConn(t *testing.T, o LinkOptions) (*Conn, <-chan net.Conn) {
	c, ends := newConn(Endpoint{scheme: "tcp", address: "memory:1"}, o), make(chan net.Conn, 100)
	t.Cleanup(func() { c.Close() })
	noError(t, c.redial(func() (io.ReadWriteCloser, error) {
		near, far := net.Pipe()
		ends <- far
		return near, near.SetReadDeadline(time.Now().Add(silenceTimeout))
	}))
	return c, ends
}

func TestStalledPeerFailsTheSendAndIsRedialled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, ends := memoryConn(t, LinkOptions{})
		brief, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := c.Send(brief, numbered(1)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v, want the context's error", err)
		}
		if err := c.Send(t.Context(), numbered(2)); !errors.Is(err, ErrLinkDown) || errors.Is(err, net.ErrClosed) {
			t.Errorf("got %v, want ErrLinkDown alone", err)
		}
		if time.Sleep(time.Second); len(ends) != 2 {
			t.Errorf("dialled %d times, want 2", len(ends))
		}
	})
}

func TestSilentPeerIsRedialled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, ends := memoryConn(t, LinkOptions{})
		_, _ = (<-ends).Write(numberedFrame(1))
		expectNumber(t, c, 1)
		noError(t, c.Err())
		if time.Sleep(silenceTimeout + time.Second); len(ends) != 1 || !errSays(c, "fallen silent") {
			t.Errorf("%d new connections; Err is %v", len(ends), c.Err())
		}
	})
}

type lockedText struct {
	sync.Mutex
	text string
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	l.text += string(p)
	return len(p), nil
}

func TestDropsAreExplainedAndSummedUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log lockedText
		c, ends := memoryConn(t, LinkOptions{SigningKey: &[32]byte{1}, Logger: slog.New(slog.NewTextHandler(&log, nil))})
		far := <-ends
		for want, data := range map[string][]byte{
			"not MAVLink": []byte("login: "),
			"unsigned":    numberedFrame(1),
			"another key": signedAt(newSigner([32]byte{2}), 1, signingDay),
		} {
			time.Sleep(quietAfter)
			for range 10 {
				_, _ = far.Write(data)
			}
			if synctest.Wait(); !errSays(c, want) || len(c.packets) > 0 {
				t.Errorf("Err is %v, want %q; %d packets passed", c.Err(), want, len(c.packets))
			}
		}
		time.Sleep(3 * dropReportInterval)
		c.Close()
		if strings.Count(log.text, "\n") != 1 || !strings.Contains(log.text, "wrong_key=10 unsigned=10 noise_bytes=70") {
			t.Errorf("the log is:\n%s", log.text)
		}
	})
}
