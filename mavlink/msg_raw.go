package mavlink

import "slices"

// RawMessage is a message of any dialect as its bytes, for one that has no struct
// here. It is sent, signed and verified like any other. To receive it, see
// Vehicle.Subscribe or Conn.AcceptRaw.
type RawMessage struct {
	ID uint32
	// CRCExtra is the CRC_EXTRA of the message's definition.
	CRCExtra byte
	// Payload holds the fields in wire order, little-endian: 255 bytes at most. As
	// received it may lack trailing zeros, which MAVLink 2 leaves off.
	Payload []byte
}

// MessageID implements Message.
func (m *RawMessage) MessageID() uint32 { return m.ID }

// Padded returns a copy of the payload that is cut, or filled with zeros, to size.
func (m *RawMessage) Padded(size int) []byte {
	padded := make([]byte, size)
	copy(padded, m.Payload)
	return padded
}

func (m *RawMessage) layout(p *payload) {
	if !p.writing {
		m.Payload = make([]byte, p.length)
	}
	p.bytes(m.Payload)
}

// asRaw returns the bytes of any message.
func asRaw(m Message) *RawMessage {
	if raw, ok := m.(*RawMessage); ok {
		return raw
	}
	return &RawMessage{ID: m.MessageID(), CRCExtra: kindOfMessage(m).crcExtra, Payload: slices.Clone(new(payload).encode(m))}
}

// rawKinds holds, by id, the messages that are decoded as a RawMessage.
type rawKinds map[uint32]messageKind

func rawKind(id uint32, crcExtra byte) messageKind {
	return messageKind{crcExtra, func() Message { return &RawMessage{ID: id, CRCExtra: crcExtra} }}
}
