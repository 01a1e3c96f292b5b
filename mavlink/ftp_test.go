package mavlink_test

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// station is a pilot's ground station on a link of its own, which writes to
// ArduPilot message by message. Its methods report whether they were acknowledged.
type station struct {
	r       *rig
	v       *mavlink.Vehicle
	replies <-chan mavlink.Delivery
	seq     uint16
}

func (r *rig) newStation(f sim.Faults) *station {
	v, _ := r.connect(f, mavlink.Options{GroundStation: true})
	kinds := []mavlink.Message{&mavlink.FileTransferProtocol{}, &mavlink.MissionAck{}, &mavlink.MissionRequest{}}
	return &station{r: r, v: v, replies: v.Subscribe(r.Context(), mavlink.SubscribeOptions{}, kinds...)}
}

func (s *station) ask(m mavlink.Message) mavlink.Message {
	if err := s.v.Send(s.r.Context(), m); err != nil {
		s.r.Error(err)
	}
	return (<-s.replies).Message
}

const opTerminate, opOpen, opCreate, opWrite = 1, 4, 6, 7

func (s *station) ftp(opcode byte, offset int, data []byte) bool {
	m := &mavlink.FileTransferProtocol{TargetSystem: 1, TargetComponent: 1}
	s.seq += 2
	binary.LittleEndian.PutUint16(m.Payload[:], s.seq)
	binary.LittleEndian.PutUint32(m.Payload[8:], uint32(offset))
	m.Payload[3], m.Payload[4] = opcode, byte(copy(m.Payload[12:], data))
	return s.ask(m).(*mavlink.FileTransferProtocol).Payload[3] == 128
}

var missionPath = []byte("@MISSION/mission.dat")

func wireItem(it mission.Item, seq int) *mavlink.MissionItemInt {
	return &mavlink.MissionItemInt{
		TargetSystem: 1, TargetComponent: 1, Seq: uint16(seq), Frame: it.Frame, Command: it.Command, X: it.X, Y: it.Y, Z: it.Z, AutoContinue: 1,
	}
}

// writeFile uploads by FTP. With terminateFirst it begins by ending its last
// session, as some stations do.
func (s *station) writeFile(items []mission.Item, terminateFirst bool) bool {
	file := []byte{0x3d, 0x76, 0, 0, 0, 0, 0, 0, byte(len(items) + 1), 0}
	for seq, it := range slices.Concat([]mission.Item{aWaypoint}, items) {
		file, _ = binary.Append(file, binary.LittleEndian, wireItem(it, seq))
	}
	ok := (!terminateFirst || s.ftp(opTerminate, 0, nil)) && s.ftp(opCreate, 0, missionPath)
	for offset := 0; ok && offset < len(file); offset += 239 {
		ok = s.ftp(opWrite, offset, file[offset:min(offset+239, len(file))])
	}
	return ok && s.ftp(opTerminate, 0, nil)
}

func (s *station) writePartial(index int, it mission.Item) bool {
	slot := int16(index + 1)
	if _, asked := s.ask(&mavlink.MissionWritePartialList{TargetSystem: 1, TargetComponent: 1, StartIndex: slot, EndIndex: slot}).(*mavlink.MissionRequest); !asked {
		return false
	}
	return s.ask(wireItem(it, index+1)).(*mavlink.MissionAck).Type == mavlink.MissionAccepted
}

// ftpOpcodes records the FTP requests that the autopilot gets from us.
func (r *rig) ftpOpcodes() (since func() []byte) {
	var opcodes []byte
	r.inbound(func(m mavlink.Message) bool {
		if request, ok := m.(*mavlink.FileTransferProtocol); ok {
			opcodes = append(opcodes, request.Payload[3])
		}
		return true
	})
	return func() (got []byte) {
		pause(time.Second)
		r.tap.mu.Lock()
		defer r.tap.mu.Unlock()
		got, opcodes = opcodes, nil
		return got
	}
}

func TestAChecksumIsFollowedByTheEndOfItsSessionAndNoneIsAskedInFlight(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		opcodes := r.ftpOpcodes()
		known, err := r.Download(r.Context(), nil)
		r.must(err)
		r.wantPoll("on the ground", known, false)
		if got := opcodes(); !slices.Equal(got, []byte{14, 14, opTerminate}) {
			r.Errorf("on the ground it sent %v", got)
		}
		r.autopilot.SetArmed(true)
		pause(0)
		if r.wantPoll("in flight", known, false); len(opcodes()) > 0 {
			r.Error("it used FTP in flight")
		}
	})
}

func TestFirmwareWithoutFTPIsAskedOnce(t *testing.T) {
	withRig(t, noFTP, sim.Faults{}, func(r *rig) {
		known, err := r.Download(r.Context(), nil)
		r.must(err)
		opcodes := r.ftpOpcodes()
		pause(time.Hour)
		if r.wantPoll("later", known, false); len(opcodes()) > 0 {
			r.Error("it asked again")
		}
	})
}

func TestPollingNeitherBreaksAPilotsFileTransferNorKeepsADeadOneAlive(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		known, err := r.Download(r.Context(), nil)
		r.must(err)
		pilot, done := r.newStation(sim.Faults{Delay: 100 * time.Millisecond}), make(chan bool, 1)
		go func() { done <- pilot.writeFile(route(200, 3), true) }()
		for len(done) == 0 {
			_, err := r.Poll(r.Context(), known, 0)
			r.must(err)
			pause(130 * time.Millisecond)
		}
		if !<-done {
			r.Fatal("the pilot's upload was broken off")
		}
		known, err = r.Download(r.Context(), nil)
		r.must(err)
		pilot.ftp(opOpen, 0, missionPath) // and never closed
		requests := r.countItemRequests()
		for range 10 {
			requests()
			r.wantPoll("beside an open file", known, false)
			pause(time.Second)
		}
		if requests() > 0 {
			r.Error("the checksum is not back in use")
		}
	})
}
