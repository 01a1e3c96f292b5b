package mavlink

import (
	"context"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// Rewind makes the mission's first item the active one, as Upload does.
func (v *Vehicle) Rewind(ctx context.Context, stored Stored) error {
	return v.SetActive(ctx, stored, 0)
}

// SetActive makes the item with that index in the stored mission the active one,
// and waits until State shows it. An autopilot may move on at once to the next
// item that is flown. It refuses an armed vehicle.
func (v *Vehicle) SetActive(ctx context.Context, stored Stored, index int) error {
	if err := checkActive(index, len(stored.Items)); err != nil {
		return err
	}
	t, err := v.beginTransfer(ctx, MissionTypeMission, nil)
	if err != nil {
		return err
	}
	defer t.finish()
	return t.setActive(ctx, stored.Items, index)
}

func checkActive(index, count int) error {
	if index < 0 || index >= max(count, 1) {
		return fmt.Errorf("%w: item %d cannot be the active one in a mission of %d", ErrRefused, index+1, count)
	}
	return nil
}

func (t *transfer) setActive(ctx context.Context, items []mission.Item, index int) error {
	landsOn := activeAfterSetting(items, index)
	switch {
	case t.State().Armed:
		return ErrArmed
	case landsOn == nil:
		return nil
	}
	t.drain()
	request := &MissionSetCurrent{TargetSystem: t.peer.system, TargetComponent: t.peer.component}
	if index > 0 { // slot 0 also makes ArduPilot forget the jumps that it has taken
		request.Seq = uint16(index + t.homeSlots(t.list))
	}
	err := t.exchange(ctx, t.in, request, 2*replyTimeout, func(m Message) bool {
		current, ok := m.(*MissionCurrent)
		return ok && slices.Contains(landsOn, max(int(current.Seq)-t.homeSlots(t.list), 0)) || t.State().Armed
	})
	if err != nil {
		return fmt.Errorf("making %s the active one: %w", itemLabel(items, index), err)
	}
	return nil
}

// activeAfterSetting lists the items that may be reported as active once index is
// set: those up to the next navigation command, by way of any jump. It is nil if
// none follows.
func activeAfterSetting(items []mission.Item, index int) []int {
	var passed []int
	navigates := false
	for todo := []int{index}; len(todo) > 0; todo = todo[1:] {
		i := todo[0]
		if i < 0 || i >= len(items) || slices.Contains(passed, i) {
			continue
		}
		passed = append(passed, i)
		if mavcmd.Of(items[i].Command).Navigation {
			navigates = true
			continue
		}
		if todo = append(todo, i+1); items[i].Command == mission.CmdJump {
			todo = append(todo, int(items[i].Params[0])-1)
		}
	}
	if !navigates {
		return nil
	}
	return passed
}
