package mavlink

import (
	"errors"
	"fmt"
)

// Message is a pointer to one of this package's message structs, which are
// named and laid out as in MAVLink's common dialect, or to a RawMessage.
type Message interface {
	// MessageID returns the number that names this kind of message on the wire.
	MessageID() uint32
	// layout visits the fields in wire order, to read or to write them.
	layout(p *payload)
}

// messageKind is what the codec knows about one message id.
type messageKind struct {
	// crcExtra is the hash of the definition that seeds a frame's checksum.
	crcExtra byte
	create   func() Message
}

// messageKinds lists the messages that have a struct, each with its CRC_EXTRA.
var messageKinds = indexByID(
	define[Heartbeat](50),
	define[SysStatus](124),
	define[SystemTime](137),
	define[ParamRequestRead](214),
	define[ParamValue](220),
	define[ParamSet](168),
	define[Attitude](39),
	define[GlobalPositionInt](104),
	define[MissionWritePartialList](9),
	define[MissionItem](254),
	define[MissionRequest](230),
	define[MissionSetCurrent](28),
	define[MissionCurrent](28),
	define[MissionRequestList](132),
	define[MissionCount](221),
	define[MissionClearAll](232),
	define[MissionItemReached](11),
	define[MissionAck](153),
	define[MissionRequestInt](196),
	define[MissionItemInt](38),
	define[CommandLong](152),
	define[CommandAck](143),
	define[FileTransferProtocol](84),
	define[TerrainCheck](203),
	define[TerrainReport](1),
	define[AutopilotVersion](178),
	define[HomePosition](104),
	define[ExtendedSysState](130),
	define[StatusText](83),
	define[Event](160),
	define[CurrentEventSequence](106),
	define[RequestEvent](33),
)

func define[T any, M interface {
	*T
	Message
}](crcExtra byte) messageKind {
	return messageKind{crcExtra, func() Message { return M(new(T)) }}
}

func indexByID(kinds ...messageKind) (byID []messageKind) {
	for _, kind := range kinds {
		id := int(kind.create().MessageID())
		byID = append(byID, make([]messageKind, max(0, id+1-len(byID)))...)
		byID[id] = kind
	}
	return byID
}

// kindOf looks up a message id. ok is false for one that has no struct.
func kindOf(id uint32) (kind messageKind, ok bool) {
	if id >= uint32(len(messageKinds)) {
		return messageKind{}, false
	}
	return messageKinds[id], messageKinds[id].create != nil
}

// kindOfMessage returns the kind by which m is encoded.
func kindOfMessage(m Message) messageKind {
	if raw, ok := m.(*RawMessage); ok {
		return rawKind(raw.ID, raw.CRCExtra)
	}
	return messageKinds[m.MessageID()]
}

// checkMessage returns why no frame can carry m, or nil.
func checkMessage(m Message) error {
	const maxID = 1<<24 - 1
	raw, isRaw := m.(*RawMessage)
	switch {
	case m == nil, isRaw && raw == nil:
		return errors.New("packet has no message")
	case isRaw && raw.ID > maxID:
		return fmt.Errorf("message id %d is above MAVLink's limit of %d", raw.ID, maxID)
	case isRaw && len(raw.Payload) > maxPayload:
		return fmt.Errorf("message %d has %d bytes, and MAVLink carries at most %d", raw.ID, len(raw.Payload), maxPayload)
	}
	return nil
}

// addressee returns whom a message is for. The zero address means everyone, and
// is also the result for a RawMessage, whose fields are not known.
func addressee(message Message) address {
	switch m := message.(type) {
	case *CommandLong:
		return address{m.TargetSystem, m.TargetComponent}
	case *CommandAck:
		return address{m.TargetSystem, m.TargetComponent}
	case *FileTransferProtocol:
		return address{m.TargetSystem, m.TargetComponent}
	case *Event:
		return address{m.DestinationSystem, m.DestinationComponent}
	}
	to, _, _ := transferHeader(message)
	return to
}
