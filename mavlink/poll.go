package mavlink

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Poll reports whether the vehicle's list differs from known, which came from a
// download or an upload.
//
// With ids it costs no traffic unless the reported id differs. On ArduPilot it
// checks the count, and then the checksum of a disarmed vehicle's mission. Where
// there is none it checks items, at least one, until the budget is spent; the next
// call goes on from there, so repeated calls find any edit at a bounded share of
// the link. Those reads open no transfer. PX4 without ids can only be read whole.
// While another station is transferring, the error is ErrBusy.
func (v *Vehicle) Poll(ctx context.Context, known Stored, budget time.Duration) (changed bool, err error) {
	o := v.observed()
	if o.HasIDs && time.Since(o.currentAt) < silenceLimit && known.ID == o.id(known.List) {
		return false, nil
	}
	return v.compare(ctx, known, budget)
}

// Holds reports whether the vehicle's list is known at this moment. Unlike Poll it
// always asks, and reads every item if there is no id or checksum to go by.
func (v *Vehicle) Holds(ctx context.Context, known Stored) (bool, error) {
	changed, err := v.compare(ctx, known, math.MaxInt64)
	return !changed && err == nil, err
}

func (v *Vehicle) compare(ctx context.Context, known Stored, budget time.Duration) (changed bool, err error) {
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

// compareCheaply compares the list with known by its count, and by its id or
// checksum. decided is false if those leave it open.
func (t *transfer) compareCheaply(ctx context.Context, known Stored) (changed, decided bool, err error) {
	count, err := t.openDownload(ctx)
	switch {
	case err != nil:
		return false, false, err
	case count.OpaqueID != known.ID || max(int(count.Count)-t.homeSlots(t.list), 0) != len(known.Items):
		return true, true, nil
	case known.ID != 0 || len(known.Items) == 0:
		return false, true, nil
	}
	checksum, err := t.compareChecksum(ctx, known.Items)
	changed = checksum == checksumDiffers && t.checksums.canJudge(known.Items)
	return changed, changed || checksum == checksumMatches, err
}

func (t *transfer) differs(ctx context.Context, known Stored, budget time.Duration) (bool, error) {
	defer t.acknowledge(MissionAccepted)
	start, first := time.Now(), t.homeSlots(t.list)
	if changed, decided, err := t.compareCheaply(ctx, known); decided || err != nil {
		return changed, err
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
