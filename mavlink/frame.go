package mavlink

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The layout of MAVLink 1 and MAVLink 2 frames.
const (
	startV1       = 0xfe
	startV2       = 0xfd
	headerV1      = 6
	headerV2      = 10
	checksumSize  = 2
	signatureSize = 13
	maxFrame      = headerV2 + maxPayload + checksumSize + signatureSize

	// flagSigned is the only incompatibility flag that is defined.
	flagSigned = 1
)

// rawFrame is the bytes of a frame, from its start byte. Only plausible and
// size may be used before its header is complete.
type rawFrame []byte

// plausible reports whether f starts as a frame that can be read. One with an
// unknown incompatibility flag cannot, and must be dropped.
func (f rawFrame) plausible() bool {
	return len(f) > 0 && (f[0] == startV1 || f[0] == startV2 && (len(f) < 3 || f[2]&^flagSigned == 0))
}

// size returns the length that the header declares, or 0 if it is incomplete.
func (f rawFrame) size() int {
	if len(f) < f.headerSize() {
		return 0
	}
	if f.signed() {
		return f.checksumAt() + checksumSize + signatureSize
	}
	return f.checksumAt() + checksumSize
}

func (f rawFrame) headerSize() int {
	if f[0] == startV1 {
		return headerV1
	}
	return headerV2
}

func (f rawFrame) checksumAt() int { return f.headerSize() + int(f[1]) }

func (f rawFrame) signed() bool { return f[0] == startV2 && f[2]&flagSigned != 0 }

func (f rawFrame) sender() (system, component uint8) {
	if f[0] == startV1 {
		return f[3], f[4]
	}
	return f[5], f[6]
}

func (f rawFrame) messageID() uint32 {
	if f[0] == startV1 {
		return uint32(f[5])
	}
	return uint32(f[7]) | uint32(f[8])<<8 | uint32(f[9])<<16
}

// crcExtra returns the one seed byte with which the frame's checksum is right,
// and false if there is none. The seed is the last byte summed, so that step
// can be undone; this lets frames of unknown messages be checked too.
func (f rawFrame) crcExtra() (extra byte, ok bool) {
	at := f.checksumAt()
	crc, want := checksum(f[1:at]), binary.LittleEndian.Uint16(f[at:])
	mixed := byte(want >> 8)
	mixed ^= mixed >> 5
	mixed ^= mixed << 4
	extra = mixed ^ byte(crc)
	return extra, crcStep(crc, extra) == want
}

// packet decodes a frame whose message is of that kind.
func (f rawFrame) packet(kind messageKind, scratch *payload) Packet {
	p := Packet{Message: kind.create()}
	p.System, p.Component = f.sender()
	scratch.decode(p.Message, f[f.headerSize():f.checksumAt()])
	return p
}

// checksum is CRC-16/MCRF4XX.
func checksum(data []byte) uint16 {
	crc := uint16(0xffff)
	for _, b := range data {
		crc = crcStep(crc, b)
	}
	return crc
}

func crcStep(crc uint16, b byte) uint16 {
	b ^= byte(crc)
	b ^= b << 4
	return crc>>8 ^ uint16(b)<<8 ^ uint16(b)<<3 ^ uint16(b)>>4
}

// newFrame encodes p as MAVLink 2, up to the checksum.
func newFrame(p Packet, sequence, flags uint8) rawFrame {
	var scratch payload
	id, data := p.Message.MessageID(), scratch.encode(p.Message)
	f := make([]byte, 0, headerV2+len(data)+checksumSize+signatureSize)
	f = append(f, startV2, byte(len(data)), flags, 0, sequence, p.System, p.Component, byte(id), byte(id>>8), byte(id>>16))
	f = append(f, data...)
	return binary.LittleEndian.AppendUint16(f, crcStep(checksum(f[1:]), kindOfMessage(p.Message).crcExtra))
}

// MarshalBinary returns p as an unsigned MAVLink 2 frame with sequence number 0.
func (p Packet) MarshalBinary() ([]byte, error) {
	if err := checkMessage(p.Message); err != nil {
		return nil, err
	}
	return newFrame(p, 0, 0), nil
}

// UnmarshalBinary reads exactly one MAVLink 1 or 2 frame. It does not check a
// signature. For a message that this package has no struct for, the error
// matches errors.ErrUnsupported.
func (p *Packet) UnmarshalBinary(data []byte) error {
	f := rawFrame(data)
	if !f.plausible() || f.size() != len(f) {
		return errors.New("not one whole MAVLink frame")
	}
	extra, ok := f.crcExtra()
	kind, known := kindOf(f.messageID())
	switch {
	case !ok || known && extra != kind.crcExtra:
		return errors.New("MAVLink frame has a wrong checksum")
	case !known:
		return fmt.Errorf("MAVLink message %d: %w", f.messageID(), errors.ErrUnsupported)
	}
	*p = f.packet(kind, new(payload))
	return nil
}
