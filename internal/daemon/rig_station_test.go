package daemon

import (
	"context"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// plainStation uploads as ground stations do: with no look at what is stored,
// no second try and no reading back.
type plainStation struct {
	*rig
	delay time.Duration
}

func (r *rig) plainStation(delay time.Duration) plainStation { return plainStation{r, delay} }

// send reports whether the autopilot accepted the mission. With stopAt at 0 or
// above, the station falls silent when asked for that slot.
func (s plainStation) send(items []mission.Item, stopAt int) bool {
	link := s.plug(sim.Faults{Delay: s.delay})
	defer link.Close()
	ctx, cancel := context.WithTimeout(s.ctx, 20*time.Second)
	defer cancel()
	if s.profile.Firmware == mission.ArduPilot && len(items) > 0 {
		items = append([]mission.Item{waypoint(0, 0)}, items...)
	}
	var next mavlink.Message = &mavlink.MissionCount{TargetSystem: 1, TargetComponent: 1, Count: uint16(len(items))}
	for {
		if next != nil && link.Send(ctx, mavlink.Packet{System: 255, Component: mavlink.ComponentGroundStation, Message: next}) != nil {
			return false
		}
		p, err := link.Receive(ctx)
		if err != nil {
			return false
		}
		seq := -1
		switch m := p.Message.(type) {
		case *mavlink.MissionRequest:
			seq = int(m.Seq)
		case *mavlink.MissionRequestInt:
			seq = int(m.Seq)
		case *mavlink.MissionAck:
			return m.Type == mavlink.MissionAccepted
		}
		if next = nil; seq < 0 {
			continue
		}
		if seq == stopAt {
			return false
		}
		it := items[seq]
		next = &mavlink.MissionItemInt{
			TargetSystem: 1, TargetComponent: 1, Seq: uint16(seq), Frame: it.Frame, Command: it.Command,
			X: it.X, Y: it.Y, Z: it.Z, AutoContinue: 1,
		}
	}
}
