package mavlink

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// parseAll feeds the parts, joined, to a new parser in reads of that size.
func parseAll(readSize int, parts ...[]byte) (packets []Packet, noise int) {
	var p parser
	for data := range slices.Chunk(slices.Concat(parts...), readSize) {
		noise += p.feed(data, func(f rawFrame, kind messageKind) { packets = append(packets, f.packet(kind, new(payload))) })
	}
	return packets, noise
}

func numbered(n uint16) Packet { return Packet{1, 1, &MissionItemReached{Seq: n}} }

func numberedFrame(n uint16) []byte { return newFrame(numbered(n), 0, 0) }

// unknownFrame is a sound frame of a message that has no struct.
func unknownFrame(data []byte) []byte {
	return sealed(77, append([]byte{startV2, byte(len(data)), 0, 0, 0, 1, 1, 0x81, 0x01, 0}, data...)...)
}

func TestNothingSwallowsOrHoldsUpGoodFrames(t *testing.T) {
	item := newFrame(Packet{1, 1, &MissionItemInt{MissionType: 1}}, 0, 0)
	signed := newFrame(Packet{1, 1, &Heartbeat{}}, 0, flagSigned)
	for name, junk := range map[string][]byte{
		"a lone v2 start":       {startV2},
		"a lone v1 start":       {startV1},
		"many starts":           bytes.Repeat([]byte{startV1, startV2}, 300),
		"a long unknown header": {startV2, 255, 0, 0, 0, 1, 1, 9, 9, 9},
		"a header that ends just where a frame does": {startV2, byte(len(numberedFrame(2)) - checksumSize), 0, 0, 0, 1, 1, 9, 9, 9},
		"half a frame":       item[:15],
		"a damaged frame":    slices.Concat(item[:20], []byte{1}, item[21:]),
		"an unknown message": unknownFrame([]byte{1, startV1, 200, startV2, 200, 0}),
		"a shell prompt":     []byte("\r\nNuttShell (NSH)\r\nnsh> "),
		"a lost signature":   signed,
	} {
		for _, readSize := range []int{1, 7, 4096} {
			got, _ := parseAll(readSize, numberedFrame(1), junk, numberedFrame(2), numberedFrame(3))
			got = slices.DeleteFunc(got, func(p Packet) bool { return p.Message.MessageID() == 0 })
			if !reflect.DeepEqual(got, []Packet{numbered(1), numbered(2), numbered(3)}) {
				t.Errorf("%s, in reads of %d: got %d packets", name, readSize, len(got))
			}
		}
	}
}

func TestEveryFrameIsFoundInRandomNoise(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var stream []byte
	var want []Packet
	for range 100 {
		for _, m := range sampleMessages(r) {
			for range r.IntN(40) {
				stream = append(stream, []byte{startV1, startV2, 0, byte(r.Uint32())}[r.IntN(4)])
			}
			want = append(want, Packet{1, 1, m})
			stream = append(stream, newFrame(Packet{1, 1, m}, 0, 0)...)
		}
	}
	for _, readSize := range []int{13, 1500} {
		if got, _ := parseAll(readSize, stream); !reflect.DeepEqual(got, want) {
			t.Errorf("in reads of %d: got %d packets, want %d", readSize, len(got), len(want))
		}
	}
}

func TestOnlyNoiseIsCounted(t *testing.T) {
	other := unknownFrame([]byte{1, 2, 3})
	signed := newSigner([32]byte{1}).sign(newFrame(numbered(1), 0, flagSigned), signingDay)
	for _, readSize := range []int{1, 4096} {
		if got, noise := parseAll(readSize, other, other, signed, []byte("12345"), numberedFrame(2)); len(got) != 2 || noise != 5 {
			t.Errorf("in reads of %d: %d packets and %d bytes of noise, want 2 and 5", readSize, len(got), noise)
		}
	}
}

func TestFramesCarriedAsDataAreNotRead(t *testing.T) {
	var file FileTransferProtocol
	copy(file.Payload[12:], append(numberedFrame(9), 1, 2, 3))
	got, _ := parseAll(1, newFrame(Packet{1, 1, &file}, 0, 0), unknownFrame([]byte{1}), unknownFrame(numberedFrame(9)))
	if !reflect.DeepEqual(got, []Packet{{1, 1, &file}}) {
		t.Errorf("got %+v", got)
	}
}

func FuzzParser(f *testing.F) {
	f.Add(slices.Concat(numberedFrame(1), unknownFrame([]byte{1}), unknownFrame([]byte{2})), uint8(3))
	f.Add(sealed(221, startV1, 4, 0, 1, 1, 44, 7, 0, 1, 191), uint8(0))
	f.Add([]byte(newSigner([32]byte{1}).sign(newFrame(numbered(1), 0, flagSigned), signingDay)), uint8(200))
	f.Fuzz(func(t *testing.T, data []byte, readSize uint8) {
		var p parser
		var last Packet
		emit := func(f rawFrame, kind messageKind) {
			noError(t, last.UnmarshalBinary(f))
			newSigner([32]byte{1}).verify(f, signingDay)
		}
		// Whatever came first, the parser is in step after a frame's length of quiet.
		for chunk := range slices.Chunk(slices.Concat(data, make([]byte, maxFrame), numberedFrame(7)), int(readSize)+1) {
			if p.feed(chunk, emit); len(p.pending) >= maxFrame {
				t.Fatalf("%d bytes are held back", len(p.pending))
			}
		}
		if !reflect.DeepEqual(last, numbered(7)) {
			t.Fatalf("the last packet is %+v", last)
		}
		// Any bytes are some message, and one trip settles its encoding.
		if kind, ok := kindOf(uint32(readSize)); ok {
			m := kind.create()
			new(payload).decode(m, data)
			noError(t, last.UnmarshalBinary(newFrame(Packet{Message: m}, 0, 0)))
			if !bytes.Equal(newFrame(last, 0, 0), newFrame(Packet{Message: m}, 0, 0)) {
				t.Fatalf("%+v became %+v", m, last.Message)
			}
		}
	})
}

func BenchmarkParser(b *testing.B) {
	for name, frame := range map[string][]byte{
		"skipped": unknownFrame(bytes.Repeat([]byte{1}, 28)),
		"decoded": newFrame(Packet{1, 1, &GlobalPositionInt{Hdg: 9000}}, 0, 0),
	} {
		b.Run(name, func(b *testing.B) {
			var in peerInput
			b.ReportAllocs()
			for b.Loop() {
				in.parser.feed(frame, func(f rawFrame, kind messageKind) { f.packet(kind, &in.scratch) })
			}
		})
	}
}
