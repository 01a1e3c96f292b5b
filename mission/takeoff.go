package mission

import "github.com/cellpath/cellpath/internal/geo"

// sameSpot is the distance, in metres, under which a takeoff is where the
// vehicle stands: less than the error of a GNSS fix.
const sameSpot = 1

// takeOff climbs where the vehicle stands. PX4 then flies to the item's
// position, and takes a takeoff in mid-air for a waypoint.
func (in *interpreter) takeOff(s *state, it Item) {
	v := in.vehicle
	to, alt := in.positionOf(s, it), in.takeoffAltitude(s, it)
	launched := v.launchesOnWings(it)
	if launched {
		in.notes.add(noteTakeoffRun, s.item)
	}
	// PX4 launches towards the item's position, if that is elsewhere.
	climb := func() { in.trace.climb(s, s.from, s.item, alt) }
	if launched && !s.airborne {
		climb = func() { in.trace.climbOut(s, alt) }
	}
	if v.ignoresPosition(it) && (!in.trace.alternate || geo.Distance(s.at, to) > sameSpot) {
		in.constraints.dependOnPosition(s)
		climb()
		if s.onWings = v.startsOnWings(); in.trace.alternate {
			s.coming.mainStart = to
		}
		return
	}
	if !s.coming.jumped || !s.airborne {
		s.coming.restrict(ShapeFixed, "no waypoint can come before a takeoff")
	}
	if to == s.at || !s.airborne && !launched {
		climb()
	}
	if it.Command == CmdVTOLTakeoff && v.airframe == vtol {
		v.setOnWings(s, true)
	}
	in.trace.fly(s, in.trace.straight(s, to, alt))
	s.altitude, s.airborne = alt, true
}

// takeoffAltitude is altitudeOf for a takeoff. Unless it is set otherwise, a
// QuadPlane climbs by the item's figure, whatever its frame.
func (in *interpreter) takeoffAltitude(s *state, it Item) altitude {
	v, p := in.vehicle, in.plan.options.Parameters
	if _, known := p.lookUp(quadOptions); known && v.arduPlane() && !v.launchesOnWings(it) && !p.bit(quadOptions, takeoffFrameBit) && it.Z == it.Z {
		const ceiling = 10_000 // metres, where a loop of takeoffs ends its climb
		return altitude{s.altitude.frame, min(max(s.altitude.z+it.Z, -ceiling), ceiling)}
	}
	return in.altitudeOf(s, it)
}

// liftOff leaves the ground for an item that is no takeoff.
func (in *interpreter) liftOff(s *state, alt altitude) {
	if s.onWings {
		in.notes.add(noteTakeoffRun, s.item)
		in.trace.climbOut(s, alt)
		return
	}
	if in.vehicle.arduCopter() && in.plan.options.Start != nil && s.from < 0 {
		in.notes.add(noteManualTakeoff, s.item, in.plan.label(s.item))
	}
	in.trace.climb(s, s.from, s.item, alt)
}

// startsOnWings reports whether the vehicle flies on wings with no item to say so.
// PX4's VTOLs wait for a VTOL takeoff or a transition, and QuadPlanes do not.
func (v *vehicle) startsOnWings() bool {
	const missionsOnRotors = 2
	return v.airframe == wings || v.arduPlane() && v.options.Parameters.get(quadEnable) != missionsOnRotors
}
