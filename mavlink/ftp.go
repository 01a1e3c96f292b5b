package mavlink

import (
	"context"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"sync"
	"time"
)

// missionFile is ArduPilot's mission as a file of MAVLink FTP.
const missionFile = "@MISSION/mission.dat"

type ftpOpcode uint8

const (
	ftpTerminateSession ftpOpcode = 1
	ftpOpenFileRO       ftpOpcode = 4
	ftpReadFile         ftpOpcode = 5
	ftpCalcFileCRC32    ftpOpcode = 14
	ftpAck              ftpOpcode = 128
	ftpNak              ftpOpcode = 129
)

// The reasons of a NAK that matter here.
const (
	nakFail           = 1
	nakInvalidSession = 4
	nakEndOfFile      = 6
)

const (
	// ArduPilot has one file open at a time, and tells stations apart only by the
	// session number that they choose. Ground stations count theirs up from 0.
	// fileSession is ours for an open file, and checksumSession for all else.
	fileSession, checksumSession = 0xC7, 0xC8

	// ftpIdleTime outlasts the 3 s of silence after which ArduPilot lets a station
	// take over another's session. Even a refused request of ours ends that silence.
	ftpIdleTime = 3500 * time.Millisecond
	// ftpProbeTime is the wait for a first reply, and ftpReplyTime for later ones.
	ftpProbeTime, ftpReplyTime = time.Second, 3 * time.Second
	// ftpRetryTime is how long FTP is left alone after it has failed.
	ftpRetryTime = 30 * time.Second

	// For a second after an FTP reply, ArduPilot streams at a quarter of the rate on
	// every link. TerminateSession ends that, so one follows ftpEndDelay after our last
	// request. It also makes any open session look idle, so the next request waits
	// ftpEndPause, in which a station that has just opened a file shows itself.
	ftpEndDelay, ftpEndPause = 50 * time.Millisecond, 300 * time.Millisecond
)

var (
	errFTPMissing = errors.New("the autopilot has no file transfer")
	errFTPBusy    = error(subError{"another station is using the autopilot's file transfer", ErrBusy})
)

// ftpPacket is the payload of a FileTransferProtocol.
type ftpPacket struct {
	seq     uint16
	session uint8
	opcode  ftpOpcode
	offset  uint32
	// size is how much to read. In other packets it is the length of data.
	size uint8
	data []byte
}

const ftpHeaderSize = 12

func (p ftpPacket) message(to address) *FileTransferProtocol {
	m := &FileTransferProtocol{TargetSystem: to.system, TargetComponent: to.component}
	binary.LittleEndian.PutUint16(m.Payload[0:], p.seq)
	m.Payload[2], m.Payload[3], m.Payload[4] = p.session, byte(p.opcode), max(p.size, uint8(len(p.data)))
	binary.LittleEndian.PutUint32(m.Payload[8:], p.offset)
	copy(m.Payload[ftpHeaderSize:], p.data)
	return m
}

// replyIn returns the reply to p, if m is that.
func (p ftpPacket) replyIn(m Message) (reply ftpPacket, ok bool) {
	file, ok := m.(*FileTransferProtocol)
	if !ok {
		return reply, false
	}
	b := file.Payload[:]
	reply = ftpPacket{seq: binary.LittleEndian.Uint16(b), opcode: ftpOpcode(b[3]), data: b[ftpHeaderSize:min(ftpHeaderSize+int(b[4]), len(b))]}
	return reply, reply.seq == p.seq+1 && ftpOpcode(b[5]) == p.opcode && (reply.opcode == ftpAck || reply.opcode == ftpNak)
}

func (p ftpPacket) isNak(reason byte) bool {
	return p.opcode == ftpNak && len(p.data) > 0 && p.data[0] == reason
}

// ftpState is what a Vehicle remembers of FTP. Vehicle.transferTurn guards it,
// except for the fields below mu.
type ftpState struct {
	// boot is the count of reboots for which answered and missing hold.
	boot              int
	answered, missing bool
	// Until pausedUntil no request is sent, and pauseCause is returned instead.
	pausedUntil time.Time
	pauseCause  error
	// fileOpen is set while we hold the mission file open.
	fileOpen bool

	mu       sync.Mutex
	seq      uint16
	endTimer *time.Timer
	endedAt  time.Time
}

// newRequest numbers a request. ArduPilot repeats its last reply for a repeated
// number, even to a restarted program, so the numbers start at random.
func (f *ftpState) newRequest(p ftpPacket) ftpPacket {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.seq == 0 {
		f.seq = rand.N[uint16](1 << 15)
	}
	f.seq += 2
	p.seq = f.seq
	return p
}

func (f *ftpState) pause(d time.Duration, cause error) error {
	f.pausedUntil, f.pauseCause = time.Now().Add(d), cause
	return cause
}

// session returns the number under which requests are served just now.
func (f *ftpState) session() uint8 {
	if f.fileOpen {
		return fileSession
	}
	return checksumSession
}

// ftpExchange repeats a request until it is acknowledged or refused. Besides the
// errors of an exchange, it returns errFTPMissing and errFTPBusy.
func (t *transfer) ftpExchange(ctx context.Context, request ftpPacket) (reply ftpPacket, err error) {
	f, o := &t.ftp, t.observed()
	if f.boot != o.Reboots {
		f.boot, f.answered, f.missing, f.pausedUntil = o.Reboots, false, false, time.Time{}
	}
	switch {
	case f.missing:
		return reply, errFTPMissing
	case time.Now().Before(f.pausedUntil):
		return reply, f.pauseCause
	}
	if err := t.sleep(ctx, f.cancelEnd()); err != nil {
		return reply, err
	}
	limit := ftpReplyTime
	if !f.answered {
		limit = ftpProbeTime + 2*t.latency()
	}
	request = f.newRequest(request)
	err = t.exchange(ctx, t.in, request.message(t.peer), limit, func(m Message) (ok bool) {
		reply, ok = request.replyIn(m)
		return ok
	})
	switch {
	case errors.Is(err, ErrNoAnswer) && !f.answered:
		// Firmware with FTP turned off warns the pilot of each request.
		f.missing = o.Version != "" && !o.offersFTP && time.Since(t.observed().heardAt) < limit
		return reply, f.pause(ftpRetryTime, errFTPMissing)
	case err != nil:
		return reply, err
	}
	if f.answered = true; reply.isNak(nakInvalidSession) {
		return reply, f.pause(ftpIdleTime, errFTPBusy)
	}
	if !f.fileOpen && request.opcode == ftpCalcFileCRC32 {
		t.scheduleFTPEnd()
	}
	return reply, nil
}

// scheduleFTPEnd has a TerminateSession sent, unless another request comes first.
func (t *transfer) scheduleFTPEnd() {
	f := &t.ftp
	end := f.newRequest(ftpPacket{session: fileSession, opcode: ftpTerminateSession}).message(t.peer)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.endedAt = time.Now().Add(ftpEndDelay)
	f.endTimer = time.AfterFunc(ftpEndDelay, func() { t.trySend(t.lifetime, end) })
}

// cancelEnd calls off a scheduled TerminateSession. If it is too late for that, it
// returns how long the next request must wait.
func (f *ftpState) cancelEnd() time.Duration {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.endTimer != nil && f.endTimer.Stop() {
		f.endedAt = time.Time{}
	}
	return max(0, time.Until(f.endedAt.Add(ftpEndPause)))
}

// openMissionFile opens the mission for reading, which keeps other stations from
// using FTP for as long as we go on using it. A refusal leaves fileOpen unset.
func (t *transfer) openMissionFile(ctx context.Context) error {
	reply, err := t.ftpExchange(ctx, ftpPacket{session: fileSession, opcode: ftpOpenFileRO, data: []byte(missionFile)})
	if err == nil && reply.isNak(nakFail) { // a file is open under our number
		return t.ftp.pause(ftpIdleTime, errFTPBusy)
	}
	t.ftp.fileOpen = err == nil && reply.opcode == ftpAck
	return err
}

// fileProbe returns a request whose reply tells whether our file is still open.
func fileProbe() ftpPacket { return ftpPacket{session: fileSession, opcode: ftpReadFile, size: 1} }

func (p ftpPacket) showsFileOpen() bool { return p.opcode == ftpAck || p.isNak(nakEndOfFile) }

// closeMissionFile closes the file, and reports whether it is sure to have been
// open all along. If another station has taken over, that one is left undisturbed.
func (t *transfer) closeMissionFile() (wasOpen bool) {
	defer func() { t.ftp.fileOpen = false }()
	if time.Since(t.observed().heardAt) > ftpReplyTime {
		return false // the session has idled out
	}
	reply, err := t.ftpExchange(t.lifetime, fileProbe())
	if wasOpen = err == nil && reply.showsFileOpen(); wasOpen {
		// If this is lost, the session idles out.
		_, _ = t.ftpExchange(t.lifetime, ftpPacket{session: fileSession, opcode: ftpTerminateSession})
	}
	return wasOpen
}
