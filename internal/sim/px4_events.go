package sim

import (
	"hash/fnv"

	"github.com/cellpath/cellpath/mavlink"
)

// The names of the events that the stand-in sends.
const (
	eventTakeoffNotFirst  = "navigator_mis_takeoff_not_first"
	eventTakeoffTooLow    = "navigator_mis_takeoff_too_low"
	eventStartsWithLand   = "navigator_mis_starts_w_landing"
	eventEndsMissing      = "navigator_mis_takeoff_or_land_missing"
	eventVTOLItems        = "navigator_mis_vtol_items"
	eventUnsupported      = "navigator_mis_unsup_cmd"
	eventFenceViolation   = "navigator_mis_geofence_violation"
	eventFirstFar         = "navigator_mis_first_wp_far"
	eventFirstTooFar      = "navigator_mis_first_wp_too_far"
	eventFenceWithoutHome = "navigator_geofence_invalid_against_home"
	eventInvalidItem      = "mavlink_mission_mis_item_invalid"
	eventSyncTimeout      = "mavlink_mission_sync_timeout"
	eventOperationTimeout = "mavlink_mission_op_timeout"
	eventNoOffboard       = "check_modes_offboard_signal_lost"
)

// Log levels: the external one in the low four bits, the internal one above.
const (
	levelProtocolError = 0x33
	levelError         = 0x63
	levelWarning       = 0x64
)

// eventHistory is how many events can be asked for again.
const eventHistory = 20

// eventID is the autopilot's component id over 24 bits of the name's FNV-1a.
func eventID(name string) uint32 {
	h := fnv.New32a()
	h.Write([]byte(name))
	return mavlink.ComponentAutopilot<<24 | h.Sum32()&0xffffff
}

// eventLog holds the latest events, oldest first.
type eventLog []*mavlink.Event

func (l eventLog) sequence() *mavlink.CurrentEventSequence {
	if len(l) == 0 {
		return &mavlink.CurrentEventSequence{Flags: 1} // reset
	}
	return &mavlink.CurrentEventSequence{Sequence: l[len(l)-1].Sequence}
}

// between returns the events from first to last, which may wrap around.
func (l eventLog) between(first, last uint16) (found eventLog) {
	for _, e := range l {
		if e.Sequence-first <= last-first {
			found = append(found, e)
		}
	}
	return found
}

func (a *px4) emit(name string, levels uint8, arguments ...byte) {
	e := &mavlink.Event{
		ID: eventID(name), EventTimeBootMs: a.bootMillis(), Sequence: a.events.sequence().Sequence + 1, LogLevels: levels,
	}
	copy(e.Arguments[:], arguments)
	a.events = append(a.events[max(0, len(a.events)+1-eventHistory):], e)
	a.broadcast(e)
}
