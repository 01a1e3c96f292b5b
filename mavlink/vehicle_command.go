package mavlink

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cellpath/cellpath/mission"
)

// Command sends a command with up to seven parameters until it is acknowledged.
// The error matches ErrRefused when the autopilot does not accept it.
func (v *Vehicle) Command(ctx context.Context, c mission.Command, params ...float32) error {
	release, err := v.acquire(ctx, v.commandTurn)
	if err != nil {
		return err
	}
	defer release()
	in := v.openInbox()
	defer v.closeInbox(in)
	var result CommandResult
	err = v.exchange(ctx, in, v.commandLong(c, params...), replyTimeout, func(m Message) bool {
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
		return v.Send(ctx, &StatusText{Severity: s, Text: text})
	}
	m := StatusText{Severity: s, ID: 1 + rand.N[uint16](1<<16-1)}
	for ; ; m.ChunkSeq++ { // a chunk that is not full, even an empty one, ends the text
		m.Text, text = text[:min(room, len(text))], text[min(room, len(text)):]
		if err := v.Send(ctx, &m); err != nil || len(m.Text) < room {
			return err
		}
	}
}
