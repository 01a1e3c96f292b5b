package mavlink

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// Rewind makes the mission's first item the active one, as Upload does.
func (v *Vehicle) Rewind(ctx context.Context, stored Stored) error {
	t, err := v.beginTransfer(ctx, MissionTypeMission, nil)
	if err != nil {
		return err
	}
	defer t.finish()
	return t.rewind(ctx, stored)
}

func (t *transfer) rewind(ctx context.Context, stored Stored) error {
	// An autopilot may move on at once to the first item that is flown.
	first := slices.IndexFunc(stored.Items, func(it mission.Item) bool { return mavcmd.Of(it.Command).Navigation })
	o := t.observed()
	switch {
	case o.Armed:
		return ErrArmed
	case first < 0:
		return nil
	case t.Firmware == mission.PX4 && o.Current == 0 && time.Since(o.currentAt) < silenceLimit:
		return nil
	}
	t.drain()
	request := &MissionSetCurrent{TargetSystem: t.peer.system, TargetComponent: t.peer.component}
	err := t.exchange(ctx, t.in, request, 2*replyTimeout, func(m Message) bool {
		current, ok := m.(*MissionCurrent)
		return ok && int(current.Seq) <= first+t.homeSlots(t.list) || t.State().Armed
	})
	if err != nil {
		return fmt.Errorf("making the first item the active one: %w", err)
	}
	return nil
}
