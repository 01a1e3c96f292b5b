package mavlink

import (
	"context"
	"errors"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Poll reports whether the vehicle's list differs from known, which came from a
// download or an upload.
//
// With ids it costs no traffic unless the reported id differs. On ArduPilot it
// checks the count and then items, at least one, until the budget is spent; the
// next call goes on from there, so repeated calls find any edit at a bounded
// share of the link. Those reads open no transfer. PX4 without ids can only be
// read whole. While another station is transferring, the error is ErrBusy.
func (v *Vehicle) Poll(ctx context.Context, known Stored, budget time.Duration) (changed bool, err error) {
	o := v.observed()
	if o.HasIDs && time.Since(o.currentAt) < silenceLimit && known.ID == o.id(known.List) {
		return false, nil
	}
	t, err := v.beginTransfer(ctx, known.List, nil)
	if err != nil {
		return false, err
	}
	defer t.finish()
	changed, err = t.differs(ctx, known, budget)
	if errors.Is(err, errInterrupted) {
		err = ErrBusy
	}
	return changed, err
}

func (s State) id(list MissionType) uint32 {
	switch list {
	case MissionTypeFence:
		return s.FenceID
	case MissionTypeRally:
		return s.RallyID
	}
	return s.MissionID
}

func (t *transfer) differs(ctx context.Context, known Stored, budget time.Duration) (bool, error) {
	defer t.acknowledge(MissionAccepted)
	start, first := time.Now(), t.homeSlots(t.list)
	count, err := t.openDownload(ctx)
	if err != nil {
		return false, err
	}
	if count.OpaqueID != known.ID || max(int(count.Count)-first, 0) != len(known.Items) {
		return true, nil
	}
	if known.ID != 0 {
		return false, nil
	}
	for i := range known.Items {
		if t.Firmware == mission.ArduPilot {
			if i > 0 && time.Since(start) >= budget {
				break
			}
			i = t.pollAt[t.list] % len(known.Items)
		}
		it, err := t.item(ctx, first+i, 0)
		if err != nil || !it.Equal(known.Items[i]) {
			return err == nil, err
		}
		t.pollAt[t.list] = i + 1
	}
	return false, nil
}
