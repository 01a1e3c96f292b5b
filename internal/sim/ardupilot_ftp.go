package sim

import (
	"encoding/binary"
	"slices"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// Offsets in a MAVLink FTP payload, which starts with a sequence number.
const (
	ftpSession       = 2
	ftpOpcode        = 3
	ftpSize          = 4
	ftpRequestOpcode = 5
	ftpData          = 12
)

// MAVLink FTP opcodes, and the reasons in a refusal.
const (
	ftpChecksum = 14
	ftpAck      = 128
	ftpRefusal  = 129

	ftpUnknownCommand = 7
	ftpNotFound       = 10
)

// serveFile answers the one FTP request that shows an edit: the checksum of a
// stored list. It works during an upload too. A repeated request gets the last
// reply again, even if the list has changed since.
func (a *ardupilot) serveFile(from station, m *mavlink.FileTransferProtocol) {
	le := binary.LittleEndian
	reply := &mavlink.FileTransferProtocol{TargetSystem: from.system, TargetComponent: from.component}
	le.PutUint16(reply.Payload[:], le.Uint16(m.Payload[:])+1)
	reply.Payload[ftpSession], reply.Payload[ftpRequestOpcode] = m.Payload[ftpSession], m.Payload[ftpOpcode]
	if old := a.lastFileReply; old != nil && targetOf(old) == from.address && slices.Equal(old.Payload[:ftpOpcode], reply.Payload[:ftpOpcode]) {
		a.send(from.port, old)
		return
	}
	name := m.Payload[ftpData:min(len(m.Payload), ftpData+int(m.Payload[ftpSize]))]
	list := slices.Index([]string{"@MISSION/mission.dat", "@MISSION/fence.dat", "@MISSION/rally.dat"}, string(name))
	opcode, data := byte(ftpRefusal), []byte{ftpNotFound}
	if m.Payload[ftpOpcode] != ftpChecksum {
		data[0] = ftpUnknownCommand
	} else if list >= 0 {
		opcode, data = ftpAck, le.AppendUint32(nil, plainCRC(0, a.listFile(mavlink.MissionType(list))))
	}
	reply.Payload[ftpOpcode], reply.Payload[ftpSize] = opcode, byte(copy(reply.Payload[ftpData:], data))
	a.lastFileReply = reply
	a.send(from.port, reply)
}

// listFile is a header, and then each item as a MISSION_ITEM_INT payload.
func (a *ardupilot) listFile(list mavlink.MissionType) []byte {
	const magic = 0x763d
	le := binary.LittleEndian
	var file []byte
	for _, v := range []uint16{magic, uint16(list), 0, 0, uint16(len(a.lists[list]))} {
		file = le.AppendUint16(file, v)
	}
	for seq, it := range a.lists[list] {
		if list == mavlink.MissionTypeMission && seq == 0 {
			it = a.homeItem()
		}
		file = appendFileItem(file, list, seq, it)
	}
	return file
}

func appendFileItem(file []byte, list mavlink.MissionType, seq int, it mission.Item) []byte {
	le := binary.LittleEndian
	file = le.AppendUint16(le.AppendUint16(appendParams(file, it), uint16(seq)), uint16(it.Command))
	return append(file, 0, 0, byte(it.Frame), 0, flag(it.AutoContinue), byte(list))
}
