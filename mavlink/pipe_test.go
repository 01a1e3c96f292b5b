package mavlink

import (
	"errors"
	"net"
	"reflect"
	"testing"
)

func TestPipeDeliversCopiesAndDrainsAfterClose(t *testing.T) {
	a, b := Pipe()
	m := &MissionItemReached{Seq: 1}
	noError(t, a.Send(t.Context(), Packet{1, 1, m}))
	m.Seq = 2
	if err := a.Send(t.Context(), Packet{}); err == nil {
		t.Error("a packet without a message was sent")
	}
	noError(t, a.Close())
	if got := receiveOne(t, b); !reflect.DeepEqual(got, numbered(1)) {
		t.Errorf("got %+v", got.Message)
	}
	_, err := b.Receive(t.Context())
	if !errors.Is(err, net.ErrClosed) || !errors.Is(b.Send(t.Context(), numbered(1)), net.ErrClosed) {
		t.Errorf("the far end is still open: %v", err)
	}
}
