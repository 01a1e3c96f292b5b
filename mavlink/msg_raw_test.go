package mavlink

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
)

func TestOnlyAcceptedRawMessagesAreReceivedAndTheyAreVerified(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		key := [32]byte{1}
		c, ends := memoryConn(t, LinkOptions{SigningKey: &key})
		far, sender := <-ends, newSigner(key)
		signed := func(s *signer, m Message) []byte { return s.sign(newFrame(Packet{1, 1, m}, 0, flagSigned), signingDay) }
		c.AcceptRaw(70000, 9)
		// It carries a whole frame as its data, and arrives a byte at a time.
		wanted := &RawMessage{ID: 70000, CRCExtra: 9, Payload: numberedFrame(5)}
		for _, b := range slices.Concat(
			signed(sender, &RawMessage{ID: 70001, CRCExtra: 9}),
			signed(sender, &RawMessage{ID: 70000, CRCExtra: 10}),
			signed(newSigner([32]byte{2}), wanted),
			newFrame(Packet{1, 1, wanted}, 0, 0),
			signed(sender, wanted),
			signed(sender, numbered(1).Message),
		) {
			_, _ = far.Write([]byte{b})
		}
		if got := receiveOne(t, c).Message; !reflect.DeepEqual(got, wanted) {
			t.Errorf("got %+v", got)
		}
		expectNumber(t, c, 1)
	})
}

func TestARawMessageWithAStructArrivesAsThat(t *testing.T) {
	a, b := Pipe()
	noError(t, a.Send(t.Context(), Packet{1, 1, &RawMessage{ID: 46, CRCExtra: 12, Payload: []byte{2}}}))
	noError(t, a.Send(t.Context(), Packet{1, 1, &RawMessage{ID: 46, CRCExtra: 11, Payload: []byte{3}}}))
	expectNumber(t, b, 3)
}

func TestARawMessageThatNoFrameCarriesIsRefused(t *testing.T) {
	for want, m := range map[string]*RawMessage{"above MAVLink's limit": {ID: 1 << 24}, "at most 255": {Payload: make([]byte, 256)}, "no message": nil} {
		if _, err := (Packet{Message: m}).MarshalBinary(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	full := &RawMessage{ID: 1<<24 - 1, Payload: slices.Repeat([]byte{1}, 255)}
	if frame, err := (Packet{Message: full}).MarshalBinary(); err != nil || len(frame) != 267 {
		t.Errorf("the largest message gave %d bytes, %v", len(frame), err)
	}
}
