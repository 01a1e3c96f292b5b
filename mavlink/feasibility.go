package mavlink

import (
	"context"
	"fmt"
	"time"

	"github.com/cellpath/cellpath/mission"
)

const (
	// feasibilityTimeout bounds the wait for a MISSION_CURRENT that can be trusted.
	feasibilityTimeout = 12 * time.Second
	// eventWait is how long an event is waited for, on a link that has lost nothing.
	eventWait = 1500 * time.Millisecond
	// reasonWait is how long an event that may have been lost is asked for.
	reasonWait = 4 * time.Second
)

// Feasible returns the result of PX4's feasibility check of the stored mission, as
// Upload does: an error that matches ErrInfeasible if it is rejected. ArduPilot
// has no such check, nor has PX4 without a home; the error is then nil.
func (v *Vehicle) Feasible(ctx context.Context, stored Stored) error {
	t, err := v.beginTransfer(ctx, MissionTypeMission, nil)
	if err != nil {
		return err
	}
	defer t.finish()
	if t.Firmware == mission.PX4 && len(stored.Items) > 0 {
		_, err = t.awaitFeasibility(ctx, stored.ID, v.observed())
	}
	return err
}

// awaitFeasibility waits for PX4's feasibility check of the mission with the given
// id. before is what had been observed just before that mission was stored.
//
// A rejection sends an event, which may be lost, and is not repeated for an
// identical upload. Success sends nothing. So from 1.17 on the state in
// MISSION_CURRENT decides, although the first message with a new id may still
// carry the old mission's state. Before 1.17 there are only the events.
func (t *transfer) awaitFeasibility(ctx context.Context, id uint32, before observations) (checked bool, err error) {
	start, replayAt, quiet := time.Now(), time.Now(), eventWait
	if t.retries.Load() > 0 {
		quiet = reasonWait + t.latency()
	}
	for {
		o, waited := t.observed(), time.Since(start)
		state, settled := o.current.MissionState, o.currentAt.Sub(o.idSince) > time.Second/2+t.latency()
		ours := o.MissionID == id && !o.currentAt.IsZero()
		switch {
		case o.events.rejectedSince(before):
			return true, fmt.Errorf("%w: %s", ErrInfeasible, o.events.reason)
		case ours && id == before.MissionID && o.rejectionIsCurrent() && (state == MissionStateUnknown || settled && o.currentAt.After(start)):
			return true, fmt.Errorf("%w: %s", ErrInfeasible, o.events.reason)
		case !ours && o.HasIDs && settled && o.idSince.After(start):
			return false, ErrChanged
		case o.Home == nil && (state == MissionStateNone || waited >= eventWait):
			return false, nil
		case state == MissionStateUnknown && o.Connected && waited >= quiet:
			return true, nil
		case ours && state > MissionStateNone && (settled && id != 0 || before.current.MissionState == MissionStateNone):
			return true, nil
		case ours && state > MissionStateNone && o.currentAt.Sub(start) >= eventWait:
			return true, nil
		case ours && state == MissionStateNone && settled && o.currentAt.Sub(start) >= eventWait:
			if o.Current > 0 && o.wasRejected && waited >= quiet {
				return true, nil // PX4 keeps an earlier mission's state while a later item is active
			}
			if id == before.MissionID && o.Current == 0 && o.events.reason != "" {
				return true, fmt.Errorf("%w: %s", ErrInfeasible, o.events.reason)
			}
			if waited >= reasonWait && (o.Current == 0 || !o.wasRejected) {
				return true, fmt.Errorf("%w: the reason was lost; a ground station may show it", ErrInfeasible)
			}
		case waited >= feasibilityTimeout:
			return false, fmt.Errorf("waiting for PX4 to check the mission: %w", t.noAnswer())
		}
		if !time.Now().Before(replayAt) {
			if state <= MissionStateNone && o.events.known && waited > 0 {
				t.trySend(ctx, o.events.replay(t.peer))
			}
			replayAt = time.Now().Add(eventWait / 6)
		}
		if _, err := t.next(ctx, t.in, replayAt); err != nil {
			return false, err
		}
	}
}

// rejectionIsCurrent reports whether the latest rejection is about the mission that
// PX4 holds: it came after the ids changed, and no report contradicts it.
func (o *observations) rejectionIsCurrent() bool {
	state := o.current.MissionState
	// Before 1.17 only a change of id that was seen to happen dates the event.
	dated := state == MissionStateNone || state == MissionStateUnknown && o.idClock > 0
	return dated && o.Home != nil && o.events.reason != "" && o.events.clock >= o.idClock
}
