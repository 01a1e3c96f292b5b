package mavlink

import "github.com/cellpath/cellpath/mission"

// CommandLong asks a component to do something now.
type CommandLong struct {
	Param1, Param2, Param3, Param4, Param5, Param6, Param7 float32
	Command                                                mission.Command
	TargetSystem, TargetComponent                          uint8
	Confirmation                                           uint8
}

// MessageID implements Message.
func (*CommandLong) MessageID() uint32 { return 76 }

func (m *CommandLong) layout(p *payload) {
	p.float(&m.Param1)
	p.float(&m.Param2)
	p.float(&m.Param3)
	p.float(&m.Param4)
	p.float(&m.Param5)
	p.float(&m.Param6)
	p.float(&m.Param7)
	field16(p, &m.Command)
	field8(p, &m.TargetSystem)
	field8(p, &m.TargetComponent)
	field8(p, &m.Confirmation)
}

// CommandAck answers a CommandLong.
type CommandAck struct {
	Command                       mission.Command
	Result                        CommandResult
	Progress                      uint8
	ResultParam2                  int32
	TargetSystem, TargetComponent uint8
}

// MessageID implements Message.
func (*CommandAck) MessageID() uint32 { return 77 }

func (m *CommandAck) layout(p *payload) {
	field16(p, &m.Command)
	field8(p, &m.Result)
	field8(p, &m.Progress)
	field32(p, &m.ResultParam2)
	field8(p, &m.TargetSystem)
	field8(p, &m.TargetComponent)
}

// ParamRequestRead asks for a parameter: by name when ParamIndex is -1.
type ParamRequestRead struct {
	ParamIndex                    int16
	TargetSystem, TargetComponent uint8
	ParamID                       string
}

// MessageID implements Message.
func (*ParamRequestRead) MessageID() uint32 { return 20 }

func (m *ParamRequestRead) layout(p *payload) {
	field16(p, &m.ParamIndex)
	field8(p, &m.TargetSystem)
	field8(p, &m.TargetComponent)
	p.text(&m.ParamID, 16)
}

// ParamValue reports a parameter. PX4 puts an integer's raw bits in
// ParamValue; ArduPilot converts it.
type ParamValue struct {
	ParamValue             float32
	ParamCount, ParamIndex uint16
	ParamID                string
	ParamType              ParamType
}

// MessageID implements Message.
func (*ParamValue) MessageID() uint32 { return 22 }

func (m *ParamValue) layout(p *payload) {
	p.float(&m.ParamValue)
	field16(p, &m.ParamCount)
	field16(p, &m.ParamIndex)
	p.text(&m.ParamID, 16)
	field8(p, &m.ParamType)
}

// ParamSet changes a parameter, encoded as in ParamValue.
type ParamSet struct {
	ParamValue                    float32
	TargetSystem, TargetComponent uint8
	ParamID                       string
	ParamType                     ParamType
}

// MessageID implements Message.
func (*ParamSet) MessageID() uint32 { return 23 }

func (m *ParamSet) layout(p *payload) {
	p.float(&m.ParamValue)
	field8(p, &m.TargetSystem)
	field8(p, &m.TargetComponent)
	p.text(&m.ParamID, 16)
	field8(p, &m.ParamType)
}

// FileTransferProtocol carries one request or reply of MAVLink FTP.
type FileTransferProtocol struct {
	TargetNetwork, TargetSystem, TargetComponent uint8
	Payload                                      [251]byte
}

// MessageID implements Message.
func (*FileTransferProtocol) MessageID() uint32 { return 110 }

func (m *FileTransferProtocol) layout(p *payload) {
	field8(p, &m.TargetNetwork)
	field8(p, &m.TargetSystem)
	field8(p, &m.TargetComponent)
	p.bytes(m.Payload[:])
}
