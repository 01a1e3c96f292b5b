package mavlink

// Message is a pointer to one of this package's message structs, which are
// named and laid out as in MAVLink's common dialect.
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

// kindOf looks up a message id. ok is false for those this package skips.
func kindOf(id uint32) (kind messageKind, ok bool) {
	switch id {
	case 0:
		return messageKind{50, func() Message { return new(Heartbeat) }}, true
	case 2:
		return messageKind{137, func() Message { return new(SystemTime) }}, true
	case 20:
		return messageKind{214, func() Message { return new(ParamRequestRead) }}, true
	case 22:
		return messageKind{220, func() Message { return new(ParamValue) }}, true
	case 23:
		return messageKind{168, func() Message { return new(ParamSet) }}, true
	case 30:
		return messageKind{39, func() Message { return new(Attitude) }}, true
	case 33:
		return messageKind{104, func() Message { return new(GlobalPositionInt) }}, true
	case 39:
		return messageKind{254, func() Message { return new(MissionItem) }}, true
	case 40:
		return messageKind{230, func() Message { return new(MissionRequest) }}, true
	case 41:
		return messageKind{28, func() Message { return new(MissionSetCurrent) }}, true
	case 42:
		return messageKind{28, func() Message { return new(MissionCurrent) }}, true
	case 43:
		return messageKind{132, func() Message { return new(MissionRequestList) }}, true
	case 44:
		return messageKind{221, func() Message { return new(MissionCount) }}, true
	case 45:
		return messageKind{232, func() Message { return new(MissionClearAll) }}, true
	case 46:
		return messageKind{11, func() Message { return new(MissionItemReached) }}, true
	case 47:
		return messageKind{153, func() Message { return new(MissionAck) }}, true
	case 51:
		return messageKind{196, func() Message { return new(MissionRequestInt) }}, true
	case 73:
		return messageKind{38, func() Message { return new(MissionItemInt) }}, true
	case 76:
		return messageKind{152, func() Message { return new(CommandLong) }}, true
	case 77:
		return messageKind{143, func() Message { return new(CommandAck) }}, true
	case 110:
		return messageKind{84, func() Message { return new(FileTransferProtocol) }}, true
	case 148:
		return messageKind{178, func() Message { return new(AutopilotVersion) }}, true
	case 242:
		return messageKind{104, func() Message { return new(HomePosition) }}, true
	case 253:
		return messageKind{83, func() Message { return new(StatusText) }}, true
	case 410:
		return messageKind{160, func() Message { return new(Event) }}, true
	case 411:
		return messageKind{106, func() Message { return new(CurrentEventSequence) }}, true
	case 412:
		return messageKind{33, func() Message { return new(RequestEvent) }}, true
	}
	return messageKind{}, false
}
