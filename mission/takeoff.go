package mission

import "github.com/cellpath/cellpath/internal/geo"

// sameSpot is the distance, in metres, under which a takeoff is where the
// vehicle stands: less than the error of a GNSS fix.
const sameSpot = 1

// takeOff climbs where the vehicle stands. PX4 then flies to the item's
// position, and takes a takeoff in mid-air for a waypoint.
func (in *interpreter) takeOff(s *state, it Item) {
	to, alt := in.positionOf(s, it), in.altitudeOf(s, it)
	if in.vehicle.airframe == wings {
		in.notes.add(noteTakeoffRun, s.item)
	}
	if in.vehicle.ignoresPosition(it) && (!in.trace.alternate || geo.Distance(s.at, to) > sameSpot) {
		in.constraints.dependOnPosition(s)
		in.trace.climb(s, s.from, s.item, alt)
		if in.trace.alternate {
			s.coming.mainStart = to
		}
		return
	}
	if !s.coming.jumped || !s.airborne {
		s.coming.restrict(ShapeFixed, "no waypoint can come before a takeoff")
	}
	if to == s.at || !s.airborne && in.vehicle.airframe != wings {
		in.trace.climb(s, s.from, s.item, alt)
	}
	in.trace.fly(s, in.trace.straight(s, to, alt))
	s.altitude, s.airborne = alt, true
}
