package mavlink

import (
	"context"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// stream is a message that the autopilot should send periodically.
type stream struct {
	id       uint32
	interval time.Duration
	heardAt  time.Time
}

// wantedStreams lists the streams that State and the subscriptions rest on.
func (v *Vehicle) wantedStreams() []stream {
	v.mu.Lock()
	defer v.mu.Unlock()
	streams := []stream{
		{new(MissionCurrent).MessageID(), time.Second, v.seen.currentAt},
		{new(GlobalPositionInt).MessageID(), time.Second / 2, v.seen.positionAt},
		{new(HomePosition).MessageID(), 2 * time.Second, v.seen.homeAt},
		{new(ExtendedSysState).MessageID(), time.Second, v.seen.landedAt},
	}
	if v.seen.Firmware == mission.ArduPilot {
		streams = append(streams, stream{new(SysStatus).MessageID(), 2 * time.Second, v.seen.statusAt})
	}
	for s := range v.subscriptions {
		streams = append(streams, s.streams()...)
	}
	return streams
}

func (v *Vehicle) setInterval(s stream) *CommandLong {
	return v.commandLong(CmdSetMessageInterval, float32(s.id), float32(s.interval.Microseconds()))
}

// requestInitialState asks for what callers of Connect want at once. An autopilot that
// has no home yet says so, and is not waited for.
func (v *Vehicle) requestInitialState(ctx context.Context) {
	const limit = 1500 * time.Millisecond
	in := v.openInbox()
	defer v.closeInbox(in)
	kinds := []Message{&AutopilotVersion{}, &HomePosition{}}
	if v.State().Firmware == mission.ArduPilot {
		kinds = append(kinds, &SysStatus{}, &MissionCurrent{})
	}
	for i, kind := range kinds {
		acks := 0
		// A failure here is made up for by keepStreams.
		err := v.exchange(ctx, in, v.requestFor(kind), limit, func(m Message) bool {
			if ack, ok := m.(*CommandAck); ok && ack.Command == CmdRequestMessage {
				acks++
			}
			// An acknowledgement does not say which request it answers, and the message
			// itself may be lost, so it takes several to give up.
			return m.MessageID() == kind.MessageID() || acks > 3
		})
		if err != nil && i > 0 {
			return
		}
	}
}

// keepStreams asks for the wanted messages whenever they are missing: ArduPilot
// sends none unasked, and forgets at a reboot. A stream that runs is left at its
// rate, since other programs may share the link.
func (v *Vehicle) keepStreams() {
	const stale = 3 * time.Second
	if v.State().Firmware == mission.PX4 && v.sleep(v.lifetime, time.Second) != nil {
		return
	}
	for {
		o := v.observed()
		for _, s := range v.wantedStreams() {
			if o.Connected && time.Since(s.heardAt) > max(stale, s.interval*3/2) {
				v.trySend(v.lifetime, v.setInterval(s))
			}
		}
		if o.Connected && o.Home == nil {
			v.trySend(v.lifetime, v.requestFor(&HomePosition{}))
		}
		if o.Connected && o.Version == "" {
			v.trySend(v.lifetime, v.requestFor(&AutopilotVersion{}))
		}
		v.requestParamHash(v.lifetime)
		if v.sleep(v.lifetime, 2*time.Second) != nil {
			return
		}
	}
}
