package mavlink

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"strings"
	"time"

	"github.com/cellpath/cellpath/mission"
)

const (
	// verdictLimit bounds the wait for a MISSION_CURRENT that can be trusted.
	verdictLimit = 12 * time.Second
	// eventWait is how long an event is waited for, on a link that has lost nothing.
	eventWait = 1500 * time.Millisecond
	// reasonWait is how long an event that may have been lost is asked for.
	reasonWait = 4 * time.Second
)

// Feasible returns PX4's verdict on the stored mission, as Upload does: an error
// that matches ErrInfeasible if it is rejected. ArduPilot gives no verdict, nor
// does PX4 without a home; the error is then nil.
func (v *Vehicle) Feasible(ctx context.Context, stored Stored) error {
	t, err := v.beginTransfer(ctx, MissionTypeMission, nil)
	if err != nil {
		return err
	}
	defer t.finish()
	if t.Firmware == mission.PX4 && len(stored.Items) > 0 {
		_, err = t.verdict(ctx, stored.ID, v.observed())
	}
	return err
}

// verdict waits for PX4's feasibility check of the mission with the given id,
// which was stored just after the observations before.
//
// A rejection sends an event, which may be lost, and is not repeated for an
// identical upload. Success sends nothing. So from 1.17 on the state in
// MISSION_CURRENT decides, although the first message with a new id may still
// carry the old mission's state. Before 1.17 there are only the events.
func (t *transfer) verdict(ctx context.Context, id uint32, before observations) (checked bool, err error) {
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
			if id == before.MissionID && o.events.reason != "" {
				return true, fmt.Errorf("%w: %s", ErrInfeasible, o.events.reason)
			}
			if waited >= reasonWait {
				return true, fmt.Errorf("%w: the reason was lost; a ground station may show it", ErrInfeasible)
			}
		case waited >= verdictLimit:
			return false, fmt.Errorf("waiting for PX4 to check the mission: %w", t.noAnswer())
		}
		if !time.Now().Before(replayAt) {
			if state <= MissionStateNone && o.events.known && waited > 0 {
				t.post(ctx, o.events.replay(t.peer))
			}
			replayAt = time.Now().Add(eventWait / 6)
		}
		if _, err := t.next(ctx, t.in, replayAt); err != nil {
			return false, err
		}
	}
}

// eventLog follows PX4's events, keeping the newest that rejects a mission.
type eventLog struct {
	// latest is the newest sequence number heard of, if known.
	latest uint16
	known  bool
	// reason is empty until there is a rejection, with this sequence number and time.
	reason   string
	sequence uint16
	clock    uint32
}

func isLater(a, b uint16) bool { return int16(a-b) > 0 }

func (l *eventLog) advance(sequence uint16) {
	if !l.known || isLater(sequence, l.latest) {
		l.latest, l.known = sequence, true
	}
}

func (l *eventLog) record(e *Event) {
	l.advance(e.Sequence)
	if reason := rejectionReason(e); reason != "" && (l.reason == "" || isLater(e.Sequence, l.sequence)) {
		l.reason, l.sequence, l.clock = reason, e.Sequence, e.EventTimeBootMs
	}
}

// rejectedSince tells a new rejection from a replayed one of an earlier mission.
func (l eventLog) rejectedSince(before observations) bool {
	return l.reason != "" && l.clock >= before.clock && (!before.events.known || isLater(l.sequence, before.events.latest))
}

// replay asks again for the latest events, and for any that were never heard of.
func (l eventLog) replay(to address) *RequestEvent {
	return &RequestEvent{TargetSystem: to.system, TargetComponent: to.component, FirstSequence: l.latest - 7, LastSequence: l.latest + 4}
}

// rejectionReason returns an event's meaning if it rejects a mission, else "".
func rejectionReason(e *Event) string {
	for _, r := range [...]struct{ name, reason string }{
		{"navigator_mis_takeoff_not_first", "the takeoff is not the first item with a position"},
		{"navigator_mis_takeoff_too_low", "the takeoff altitude is too low"},
		{"navigator_mis_starts_w_landing", "it starts with a landing"},
		{"navigator_mis_starts_w_landing2", "it starts with a landing"},
		{"navigator_mis_takeoff_missing", "it needs a takeoff (MIS_TKO_LAND_REQ)"},
		{"navigator_mis_land_missing", "it needs a landing (MIS_TKO_LAND_REQ)"},
		{"feasibility_mis_in_air_landing_req", "it needs a landing (MIS_TKO_LAND_REQ)"},
		{"navigator_mis_takeoff_or_land_missing", "it needs a takeoff and a landing (MIS_TKO_LAND_REQ)"},
		{"navigator_mis_add_land_or_rm_to", "it has a takeoff but no landing (MIS_TKO_LAND_REQ)"},
		{"navigator_mis_add_to_or_rm_land", "it has a landing but no takeoff (MIS_TKO_LAND_REQ)"},
		{"navigator_mis_vtol_items", "it has VTOL items, and the vehicle is not a VTOL"},
		{"navigator_mis_geofence_violation", "item %d violates the geofence"},
		{"navigator_mis_geofence_no_home", "the geofence needs a home position"},
		{"navigator_mis_geofence_no_home2", "the geofence needs a home position"},
		{"navigator_mis_no_home_rel_alt", "item %d has a relative altitude, and there is no home position"},
		{"navigator_mis_unsup_cmd", "item %d has an unsupported command"},
		{"navigator_mis_approach_wp_below_land", "the approach is not above the landing point"},
		{"navigator_mis_land_wp_inside_orbit_radius", "the landing point is inside the approach's orbit"},
		{"navigator_mis_unsupported_landing_approach_wp", "the landing must follow a waypoint or a loiter to altitude"},
		{"navigator_mis_glide_slope_too_steep", "the landing's glide slope is too steep"},
		{"navigator_mis_multiple_land", "it has more than one landing start"},
		{"navigator_mis_land_before_rtl", "a landing start comes before a return to launch"},
		{"navigator_mis_invalid_land", "its landing start is invalid"},
		{"navigator_mis_wp_gate_too_close", "a waypoint is too close to a gate"},
		{"navigator_mis_dm_read_fail", "its storage could not be read"},
	} {
		if eventID(r.name) == e.ID {
			return strings.Replace(r.reason, "%d", fmt.Sprint(binary.LittleEndian.Uint16(e.Arguments[:])), 1)
		}
	}
	return ""
}

// eventID returns the id of an autopilot's event: its component, and 24 bits of
// the FNV-1a hash of its name.
func eventID(name string) uint32 {
	h := fnv.New32a()
	h.Write([]byte(name))
	return ComponentAutopilot<<24 | h.Sum32()&0xFFFFFF
}
