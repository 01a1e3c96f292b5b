package mission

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
	if moved := in.trace.fly(s, leg); !moved || frame != wings {
		in.touchDown(s, s.item)
	}
	s.altitude, s.airborne, s.landing = aboveHome(0), false, enRoute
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
