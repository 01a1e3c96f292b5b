package mavlink

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cellpath/cellpath/mission"
)

// Command sends a command with up to seven parameters until it is acknowledged.
// The error matches ErrRefused when the autopilot does not accept it.
func (v *Vehicle) Command(ctx context.Context, c mission.Command, params ...float32) error {
	release, err := v.take(ctx, v.commandTurn)
	if err != nil {
		return err
	}
	defer release()
	in := v.listen()
	defer v.ignore(in)
	var result CommandResult
	err = v.exchange(ctx, in, v.commandLong(c, params...), patience, func(m Message) bool {
		ack, ok := m.(*CommandAck)
		if ok = ok && ack.Command == c && ack.Result != CommandInProgress; ok {
			result = ack.Result
		}
		return ok
	})
	if err == nil && result != CommandAccepted {
		return fmt.Errorf("%w by the autopilot: %v: %v", ErrRefused, c, result)
	}
	return err
}

func (v *Vehicle) commandLong(c mission.Command, params ...float32) *CommandLong {
	var p [7]float32
	copy(p[:], params)
	s := v.State()
	return &CommandLong{
		TargetSystem: s.System, TargetComponent: s.Component, Command: c,
		Param1: p[0], Param2: p[1], Param3: p[2], Param4: p[3], Param5: p[4], Param6: p[5], Param7: p[6],
	}
}

// requestFor returns the command that asks for one message of kind's type.
func (v *Vehicle) requestFor(kind Message) *CommandLong {
	return v.commandLong(CmdRequestMessage, float32(kind.MessageID()))
}

// introduce asks for what callers of Connect want at once. An autopilot that
// has no home yet says so, and is not waited for.
func (v *Vehicle) introduce(ctx context.Context) {
	const limit = 1500 * time.Millisecond
	in := v.listen()
	defer v.ignore(in)
	for _, kind := range []Message{&AutopilotVersion{}, &HomePosition{}} {
		acks := 0
		// A failure here is made up for by keepStreams.
		_ = v.exchange(ctx, in, v.requestFor(kind), limit, func(m Message) bool {
			if ack, ok := m.(*CommandAck); ok && ack.Command == CmdRequestMessage {
				acks++
			}
			// An acknowledgement does not say which request it answers, and the message
			// itself may be lost, so it takes several to give up.
			return m.MessageID() == kind.MessageID() || acks > 3
		})
	}
}

// keepStreams asks for the messages that State rests on whenever they are
// missing: ArduPilot sends none unasked, and forgets at a reboot. A stream that
// runs is left at its rate, since other programs may share the link.
func (v *Vehicle) keepStreams() {
	const stale = 3 * time.Second
	if v.State().Firmware == mission.PX4 && v.sleep(v.life, time.Second) != nil {
		return
	}
	for {
		o := v.observed()
		for _, stream := range []struct {
			kind     Message
			heard    time.Time
			interval time.Duration
		}{
			{&MissionCurrent{}, o.currentAt, time.Second},
			{&GlobalPositionInt{}, o.positionAt, time.Second / 2},
			{&HomePosition{}, o.homeAt, 2 * time.Second},
		} {
			if o.Connected && time.Since(stream.heard) > stale {
				v.post(v.life, v.commandLong(CmdSetMessageInterval, float32(stream.kind.MessageID()), float32(stream.interval.Microseconds())))
			}
		}
		if o.Connected && o.Home == nil {
			v.post(v.life, v.requestFor(&HomePosition{}))
		}
		if o.Connected && o.Version == "" {
			v.post(v.life, v.requestFor(&AutopilotVersion{}))
		}
		if v.sleep(v.life, 2*time.Second) != nil {
			return
		}
	}
}

// Say shows text at the ground stations, if the autopilot forwards it. Nothing
// acknowledges it. Text over 50 bytes goes in chunks, which not every station
// joins again.
func (v *Vehicle) Say(ctx context.Context, s Severity, text string) error {
	const room = 50
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == utf8.RuneError {
			return ' '
		}
		return r
	}, text)
	if len(text) <= room {
		return v.send(ctx, &StatusText{Severity: s, Text: text})
	}
	m := StatusText{Severity: s, ID: 1 + rand.N[uint16](1<<16-1)}
	for ; ; m.ChunkSeq++ { // a chunk that is not full, even an empty one, ends the text
		m.Text, text = text[:min(room, len(text))], text[min(room, len(text)):]
		if err := v.send(ctx, &m); err != nil || len(m.Text) < room {
			return err
		}
	}
}
