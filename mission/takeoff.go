package mission

import "github.com/cellpath/cellpath/internal/geo"

// sameSpot is the distance, in metres, under which a takeoff is where the
// vehicle stands: less than the error of a GNSS fix.
const sameSpot = 1

func takesOff(c Command) bool { return c == CmdTakeoff || c == CmdVTOLTakeoff }

// ignoresPosition reports whether the item is a takeoff on ArduPilot.
func (w *walker) ignoresPosition(it Item) bool {
	return takesOff(it.Command) && w.firmware == ArduPilot
}

// takeOff climbs where the vehicle stands. PX4 then flies to the item's
// position, and takes a takeoff in mid-air for a waypoint.
func (w *walker) takeOff(s *state, it Item) {
	to, alt := w.placeOf(s, it), w.altitudeOf(s, it)
	if w.airframe == wings {
		w.notef("the takeoff run follows the runway or the launch: only the straight line to the next position is checked")
	}
	if w.ignoresPosition(it) && (!w.alternate || geo.Distance(s.at, to) > sameSpot) {
		w.anchor(s)
		w.climb(s, s.from, s.item, alt)
		if w.alternate {
			s.join = to
		}
		return
	}
	if !s.jumped || !s.airborne {
		s.restrict(ShapeFixed, "no waypoint can come before a takeoff")
	}
	if to == s.at || !s.airborne && w.airframe != wings {
		w.climb(s, s.from, s.item, alt)
	}
	w.fly(s, w.course(s, to, alt))
	s.altitude, s.airborne = alt, true
}
