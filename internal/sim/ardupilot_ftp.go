package sim

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// The opcodes of MAVLink FTP that the stand-in serves.
const (
	opTerminateSession = 1
	opResetSessions    = 2
	opOpenFileRO       = 4
	opReadFile         = 5
	opCreateFile       = 6
	opWriteFile        = 7
	opCalcFileCRC32    = 14
	opAck              = 128
	opNak              = 129
)

// The reasons of a NAK.
const (
	nakFail           = 1
	nakInvalidSession = 4
	nakEndOfFile      = 6
	nakFileNotFound   = 10
)

const (
	missionPath = "@MISSION/mission.dat"
	// ftpSessionTimeout is the silence after which a new session closes an open one.
	ftpSessionTimeout = 3 * time.Second

	ftpHeader            = 12
	fileMagic            = 0x763d
	fileHeader, fileItem = 10, 38
)

// ftpServer is ArduPilot's one FTP session, which all links and stations share.
type ftpServer struct {
	open, writing bool
	session       uint8
	written       []byte
	// repliedAt is the time of the last reply to anyone, a refusal included.
	repliedAt time.Time
	lastReply *mavlink.FileTransferProtocol
}

// heldAgainst reports whether another session keeps that one out.
func (f *ftpServer) heldAgainst(session uint8, now time.Time) bool {
	return f.open && f.session != session && now.Sub(f.repliedAt) < ftpSessionTimeout
}

// serveFTP serves the mission file, and no other.
func (a *ardupilot) serveFTP(from station, m *mavlink.FileTransferProtocol) {
	f, request, le := &a.ftp, m.Payload[:], binary.LittleEndian
	seq, session, opcode := le.Uint16(request), request[2], request[3]
	reply := f.lastReply
	if reply == nil || from.address != targetOf(reply) || reply.Payload[2] != session || le.Uint16(reply.Payload[:]) != seq+1 {
		size := min(int(request[4]), len(request)-ftpHeader)
		data, nak := a.executeFTP(session, opcode, int(le.Uint32(request[8:])), request[ftpHeader:][:size])
		reply = &mavlink.FileTransferProtocol{TargetSystem: from.system, TargetComponent: from.component}
		b := reply.Payload[:]
		if b[3] = opAck; nak != 0 {
			b[3], data = opNak, []byte{nak}
		}
		le.PutUint16(b, seq+1)
		b[2], b[4], b[5] = session, uint8(len(data)), opcode
		copy(b[8:ftpHeader], request[8:])
		copy(b[ftpHeader:], data)
	}
	if f.lastReply, f.repliedAt = reply, a.now; opcode == opTerminateSession {
		f.repliedAt = time.Time{} // whoever's session is open, it now looks idle
	}
	a.send(from.port, reply)
}

// executeFTP returns the data of the ACK, or the reason of the NAK.
func (a *ardupilot) executeFTP(session, opcode uint8, offset int, data []byte) (reply []byte, nak uint8) {
	f := &a.ftp
	if opcode == opTerminateSession || opcode == opResetSessions {
		if session == f.session {
			a.closeFile()
		}
		return nil, 0
	}
	if f.heldAgainst(session, a.now) {
		return nil, nakInvalidSession
	}
	if session != f.session || opcode == opOpenFileRO && a.now.Sub(f.repliedAt) > ftpSessionTimeout {
		a.closeFile()
	}
	named := string(bytes.TrimRight(data, "\x00")) == missionPath
	switch opcode {
	case opCalcFileCRC32:
		if !named {
			return nil, nakFileNotFound
		}
		return binary.LittleEndian.AppendUint32(nil, plainCRC(0, a.missionFile())), 0
	case opOpenFileRO, opCreateFile:
		if f.open {
			return nil, nakFail
		}
		if !named {
			return nil, nakFileNotFound
		}
		f.open, f.session, f.writing, f.written = true, session, opcode == opCreateFile, nil
		return binary.LittleEndian.AppendUint32(nil, 1<<20), 0 // the size that it always claims
	case opReadFile, opWriteFile:
		return a.accessFile(opcode == opWriteFile, offset, data)
	}
	return nil, nakFail
}

// accessFile writes data, or reads as much.
func (a *ardupilot) accessFile(write bool, offset int, data []byte) (reply []byte, nak uint8) {
	f := &a.ftp
	switch {
	case !f.open:
		return nil, nakFileNotFound
	case f.writing != write || offset < 0 || offset > fileHeader+fileItem*math.MaxUint16:
		return nil, nakFail
	case write:
		f.written = append(f.written, make([]byte, max(0, offset+len(data)-len(f.written)))...)
		copy(f.written[offset:], data)
		return nil, 0
	}
	file := a.missionFile()
	if offset >= len(file) {
		return nil, nakEndOfFile
	}
	return file[offset:min(offset+len(data), len(file))], 0
}

// closeFile stores a file that was written whole, even during another's upload.
func (a *ardupilot) closeFile() {
	f, le := &a.ftp, binary.LittleEndian
	file := f.written
	f.open, f.written = false, nil
	if len(file) < fileHeader || le.Uint16(file) != fileMagic || int(le.Uint16(file[8:])) != (len(file)-fileHeader)/fileItem {
		return
	}
	var items []mission.Item
	for b := file[fileHeader:]; len(b) >= fileItem; b = b[fileItem:] {
		float := func(at int) float32 { return math.Float32frombits(le.Uint32(b[at:])) }
		items = append(items, mission.Item{
			Params: [4]float32{float(0), float(4), float(8), float(12)}, X: int32(le.Uint32(b[16:])), Y: int32(le.Uint32(b[20:])), Z: float(24),
			Command: mission.Command(le.Uint16(b[30:])), Frame: mission.Frame(b[34]),
		})
	}
	// At a refused item it stops, and keeps those before.
	refused := slices.IndexFunc(items, func(it mission.Item) bool {
		_, result := a.accept(mavlink.MissionTypeMission, it, len(items))
		return result != mavlink.MissionAccepted
	})
	if refused >= 0 {
		items = items[:refused]
	}
	a.store(mavlink.MissionTypeMission, items)
}

// missionFile returns the mission as FTP shows it. By a slip of the firmware's, an
// item is flagged as current when its command number equals the active index.
func (a *ardupilot) missionFile() []byte {
	items, le := a.lists[mavlink.MissionTypeMission], binary.LittleEndian
	file := le.AppendUint16(append(le.AppendUint16(nil, fileMagic), make([]byte, 6)...), uint16(len(items)))
	for seq, it := range items {
		if seq == 0 {
			it = a.homeItem()
		}
		file = le.AppendUint16(le.AppendUint16(appendParams(file, it), uint16(seq)), uint16(it.Command))
		file = append(file, 0, 0, byte(it.Frame), flag(int(it.Command) == a.flight.current), flag(it.AutoContinue), 0)
	}
	return file
}
