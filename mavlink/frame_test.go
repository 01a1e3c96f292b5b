package mavlink

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/tlogtest"
)

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sampleMessages returns one message of each kind, with every field set.
func sampleMessages(r *rand.Rand) (messages []Message) {
	var fill func(reflect.Value)
	fill = func(v reflect.Value) {
		switch {
		case v.CanUint():
			v.SetUint(r.Uint64() | 1)
		case v.CanInt():
			v.SetInt(int64(r.Uint64() | 1))
		case v.CanFloat():
			v.SetFloat(float64(r.IntN(4000)-2000) + 0.25)
		case v.Kind() == reflect.String:
			v.SetString("SOME_NAME_OF_16_"[:1+r.IntN(16)])
		case v.Kind() == reflect.Array:
			for i := range v.Len() {
				fill(v.Index(i))
			}
		default:
			for _, field := range v.Fields() {
				fill(field)
			}
		}
	}
	for id := range uint32(1024) {
		if kind, ok := kindOf(id); ok {
			m := kind.create()
			fill(reflect.ValueOf(m).Elem())
			messages = append(messages, m)
		}
	}
	return messages
}

// sealed appends the checksum to a header and payload.
func sealed(extra byte, frame ...byte) []byte {
	return binary.LittleEndian.AppendUint16(slices.Clone(frame), crcStep(checksum(frame[1:]), extra))
}

func TestChecksumCheckValue(t *testing.T) {
	if got := checksum([]byte("123456789")); got != 0x6f91 {
		t.Errorf("CRC-16/MCRF4XX = %#x, want 0x6f91", got)
	}
}

func TestEverySeedIsRecovered(t *testing.T) {
	for seed := range 256 {
		if got, ok := rawFrame(sealed(byte(seed), startV1, 1, 0, 1, 1, 99, byte(seed*7))).crcExtra(); !ok || int(got) != seed {
			t.Errorf("seed %d came back as %d, %v", seed, got, ok)
		}
	}
}

func TestEveryMessageSurvivesTheWire(t *testing.T) {
	for _, m := range sampleMessages(rand.New(rand.NewPCG(3, 4))) {
		want, got := Packet{5, 6, m}, Packet{}
		frame, err := want.MarshalBinary()
		noError(t, err)
		noError(t, got.UnmarshalBinary(frame))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %#v, want %#v", got.Message, m)
		}
	}
}

func TestFrameForms(t *testing.T) {
	for name, c := range map[string]struct {
		frame []byte
		want  Message // nil if the frame must be refused
	}{
		"MAVLink 1 has no extensions":    {sealed(221, startV1, 4, 0, 1, 1, 44, 7, 0, 1, 191), &MissionCount{Count: 7, TargetSystem: 1, TargetComponent: 191}},
		"truncated inside a field":       {sealed(221, startV2, 1, 0, 0, 0, 1, 1, 44, 0, 0, 7), &MissionCount{Count: 7}},
		"no payload at all":              {sealed(221, startV2, 0, 0, 0, 0, 1, 1, 44, 0, 0), &MissionCount{}},
		"newer extensions":               {sealed(11, startV2, 4, 0, 0, 0, 1, 1, 46, 0, 0, 3, 0, 9, 9), &MissionItemReached{Seq: 3}},
		"unknown compatibility flag":     {sealed(11, startV2, 1, 0, 0x80, 0, 1, 1, 46, 0, 0, 3), &MissionItemReached{Seq: 3}},
		"unknown incompatibility":        {frame: sealed(11, startV2, 1, 2, 0, 0, 1, 1, 46, 0, 0, 3)},
		"another definition":             {frame: sealed(12, startV2, 1, 0, 0, 0, 1, 1, 46, 0, 0, 3)},
		"an id that shares its low byte": {frame: sealed(11, startV2, 1, 0, 0, 0, 1, 1, 46, 0, 1, 3)},
		"empty":                          {},
	} {
		var p Packet
		if err := p.UnmarshalBinary(c.frame); !reflect.DeepEqual(p.Message, c.want) || (err == nil) != (c.want != nil) {
			t.Errorf("%s: got %#v, %v", name, p.Message, err)
		}
		if got, _ := parseAll(1, c.frame); (len(got) == 1) != (c.want != nil) {
			t.Errorf("%s: the parser found %d packets", name, len(got))
		}
	}
}

func TestTrailingZerosAreLeftOffButOneByteStays(t *testing.T) {
	for size, m := range map[byte]Message{1: &MissionCount{}, 3: &MissionCount{TargetSystem: 1}, 9: &MissionCount{OpaqueID: 1 << 31}} {
		if frame := newFrame(Packet{Message: m}, 0, 0); frame[1] != size {
			t.Errorf("%+v has a payload of %d bytes, want %d", m, frame[1], size)
		}
	}
}

func TestLongTextIsCutBetweenCharacters(t *testing.T) {
	got, _ := parseAll(999, newFrame(Packet{Message: &StatusText{Text: "x" + strings.Repeat("é", 40), ID: 5}}, 0, 0))
	if m := got[0].Message.(*StatusText); m.Text != "x"+strings.Repeat("é", 24) || m.ID != 5 {
		t.Errorf("got %+v", m)
	}
}

func TestParameterBitsAreKept(t *testing.T) {
	const signalling = 0x7f800001
	got, _ := parseAll(999, newFrame(Packet{Message: &ParamValue{ParamValue: math.Float32frombits(signalling)}}, 0, 0))
	if bits := math.Float32bits(got[0].Message.(*ParamValue).ParamValue); bits != signalling {
		t.Errorf("got %#x", bits)
	}
}

func TestRecordingsEncodeToTheSameBytes(t *testing.T) {
	var total, skipped int
	for _, name := range tlogtest.Names(t) {
		var stream []byte
		var known int
		for _, r := range tlogtest.Read(t, name) {
			// In a .tlog, eight bytes of time lie between frames.
			stream = append(binary.BigEndian.AppendUint64(stream, uint64(r.At)), r.Frame...)
			var p Packet
			if err := p.UnmarshalBinary(r.Frame); errors.Is(err, errors.ErrUnsupported) {
				skipped++
				continue
			} else if err != nil {
				t.Fatalf("%s: %x: %v", name, r.Frame, err)
			}
			known++
			if again := newFrame(p, r.Frame[4], 0); !bytes.Equal(again, r.Frame) {
				t.Fatalf("%s: %T\nrecorded %x\nencoded  %x", name, p.Message, r.Frame, again)
			}
		}
		if got, _ := parseAll(61, stream); len(got) != known {
			t.Errorf("%s: the parser found %d packets of %d", name, len(got), known)
		}
		total += known
	}
	t.Logf("%d frames encoded to the same bytes; %d are of other messages", total, skipped)
}
