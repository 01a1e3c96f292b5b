package mission

import "math"

// land flies to a landing. A plane glides down to it. Other vehicles keep their
// altitude, whatever the item's, and descend on the spot.
func (in *interpreter) land(s *state, it Item) {
	to, frame := in.positionOf(s, it), in.vehicle.airframe
	if it.meansHere() {
		in.constraints.fixItem(s)
	}
	if frame != rotors || !s.airborne {
		s.coming.restrict(ShapeFixed, whyApproach)
	}
	leg := in.levelLeg(s, to, it)
	if frame == wings || frame == vtol && it.Command == CmdLand {
		leg.Low, leg.TouchesDown = min(leg.Low, 0), true
		leg.profile = s.profileTo(touchdownAltitude(it), SlopeLinear)
		if frame == vtol { // it may glide like a plane, or stay level
			leg.profile.Slope = SlopeAny
		}
	}
	moved := in.trace.fly(s, leg)
	if in.vehicle.spiralsDown(it) && s.airborne {
		in.trace.circle(s, s.item, touchdownAltitude(it), in.vehicle.approachRadius(s.item), 0)
	}
	if !moved || frame != wings {
		in.touchDown(s, s.item)
	}
	s.altitude, s.airborne, s.landing = aboveHome(0), false, enRoute
	s.onWings = in.vehicle.startsOnWings()
}

// touchdownAltitude returns the altitude at which a glide to a landing aims.
func touchdownAltitude(it Item) altitude {
	if !it.Frame.Global() || it.Z != it.Z {
		return aboveHome(0)
	}
	return altitude{it.Frame, it.Z}
}

func (in *interpreter) touchDown(s *state, item int) {
	if s.airborne {
		in.trace.descendToGround(s, item)
	}
	s.airborne, s.landing = false, enRoute
}

// spiralsDown reports whether a QuadPlane circles down to a landing's altitude on
// its wings, to approach into the wind.
func (v *vehicle) spiralsDown(it Item) bool {
	const spiralApproach = 1
	return v.arduPlane() && it.Command == CmdVTOLLand &&
		(it.Params[0] == spiralApproach || v.options.Parameters.bit(quadOptions, spiralApproachBit))
}

// approachRadius returns the radius of that circle.
func (v *vehicle) approachRadius(item int) float64 {
	if r := v.options.Parameters.get(quadApproachRadius); r != 0 {
		return math.Abs(r)
	}
	return v.waitRadius(item)
}

// goesOnAfterLanding reports whether the mission may go on after a landing.
// takeoffFollows says that a takeoff may be the next thing flown.
func (v *vehicle) goesOnAfterLanding(takeoffFollows bool) bool {
	p := v.options.Parameters
	if _, known := p.lookUp(missionOptions); known && v.arduCopter() && !p.bit(missionOptions, continueAfterLandBit) {
		return false
	}
	return takeoffFollows || v.firmware == PX4 && v.airframe != wings
}
