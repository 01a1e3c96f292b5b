package mavlink

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"
)

// lockAndCompare makes sure that ArduPilot still holds what was last read, and
// returns with a transfer open, so that nobody can change it any more.
//
// It is for lossy links to firmware without FTP, where a pilot's whole upload can fit into one retry of
// the last reading. An open transfer locks out other stations and changes nothing
// before its first item, provided that its count is not below the stored one. It
// denies downloads, but still answers the legacy request, in float32.
func (u *upload) lockAndCompare(ctx context.Context, size int) error {
	const window = 8
	lock := &MissionCount{TargetSystem: u.peer.system, TargetComponent: u.peer.component, Count: uint16(max(size, len(u.stored.Items)) + 1)}
	c := comparison{upload: u, heardAt: time.Now(), pending: map[uint16]bool{}}
	for seq := range len(u.stored.Items) + 1 { // the slot past the end must be absent
		c.pending[uint16(seq+1)] = true
	}
	if err := u.mayOpen(ctx); err != nil {
		return err
	}
	u.trySend(ctx, lock)
	if _, err := u.await(ctx, u.in, openLimit, func(m Message) bool { c.handle(m); return c.err != nil || u.holdsLock() }); err != nil {
		return err
	}
	for lockedAt := time.Now(); c.err == nil && len(c.pending) > 0; {
		if !u.holdsLock() || time.Since(c.heardAt) > replyTimeout {
			return u.noAnswer()
		}
		if time.Since(lockedAt) > time.Second/2 { // the transfer would time out
			u.trySend(ctx, lock)
			lockedAt = time.Now()
		}
		left := len(c.pending)
		for _, seq := range slices.Sorted(maps.Keys(c.pending))[:min(window, left)] {
			u.trySend(ctx, &MissionRequest{TargetSystem: u.peer.system, TargetComponent: u.peer.component, Seq: seq})
		}
		_, err := u.await(ctx, u.in, u.retryAfter(0), func(m Message) bool {
			c.handle(m)
			return c.err != nil || len(c.pending) <= max(left-window, 0)
		})
		if err != nil {
			return err
		}
	}
	return c.err
}

// comparison checks the slots that are pending against the mission last read.
type comparison struct {
	*upload
	pending map[uint16]bool
	heardAt time.Time
	err     error
}

func (c *comparison) handle(message Message) {
	end := uint16(len(c.stored.Items) + 1)
	switch m := message.(type) {
	case *MissionRequest, *MissionRequestInt:
		c.lockedUntil = time.Now().Add(lockDuration)
	case *MissionItem:
		if m.MissionType != MissionTypeMission || !c.pending[m.Seq] {
			return
		}
		if m.Seq == end || !c.sameLegacyItem(m) {
			c.err = ErrChanged
		}
		c.heardAt = time.Now()
		delete(c.pending, m.Seq)
	case *MissionAck:
		switch {
		case m.Type == MissionInvalidSequence:
			delete(c.pending, end)
		case m.Type == MissionNoSpace:
			c.err = fmt.Errorf("%w for %d items", ErrNoSpace, len(c.items))
		case m.Type == MissionDenied && !c.holdsLock():
			c.err = ErrBusy
		case m.Type == MissionDenied, m.Type == MissionUnsupported:
			clear(c.pending) // firmware without the legacy request: the last reading is relied on
		}
	}
}

func (c *comparison) sameLegacyItem(m *MissionItem) bool {
	want := c.stored.Items[m.Seq-1]
	got := c.decodeItem(&MissionItemInt{
		Frame: m.Frame, Command: m.Command, X: want.X, Y: want.Y, Z: m.Z, AutoContinue: m.AutoContinue,
		Param1: m.Param1, Param2: m.Param2, Param3: m.Param3, Param4: m.Param4,
	})
	near := func(legacy float32, value int32) bool {
		degrees := float64(value) / 1e7
		return legacy == float32(value) || math.Abs(float64(legacy)-degrees) <= math.Abs(degrees)/(1<<22)
	}
	return got.Equal(want) && near(m.X, want.X) && near(m.Y, want.Y)
}
