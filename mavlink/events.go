package mavlink

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"strings"
)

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
