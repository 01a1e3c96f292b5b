package mission

import "math"

// vehicle is one firmware on one airframe, with its settings. It says how they
// read an item, and notes each default that it falls back on.
type vehicle struct {
	firmware Firmware
	airframe airframe
	options  LegOptions
	notes    *noteList
}

func (v *vehicle) arduCopter() bool { return v.firmware == ArduPilot && v.airframe == rotors }

// arduPlane is true of QuadPlanes too.
func (v *vehicle) arduPlane() bool { return v.firmware == ArduPilot && v.airframe != rotors }

// ignoresPosition reports whether the item is a takeoff on ArduPilot.
func (v *vehicle) ignoresPosition(it Item) bool { return it.facts().Takeoff && v.firmware == ArduPilot }

// keepsAltitude reports whether an item leaves the altitude as it is.
// ArduCopter reads 0 as "no change", and ArduPlane does at position 0,0.
func (v *vehicle) keepsAltitude(it Item) bool {
	return it.Z != it.Z || it.Z == 0 && (it.meansHere() || v.arduCopter())
}

// holdAt returns the seconds that the vehicle stays at a waypoint or loiter.
func (v *vehicle) holdAt(it Item) float64 {
	if it.Command == CmdLoiterUnlimited || !it.AutoContinue && v.firmware == PX4 {
		return math.Inf(1)
	}
	return seconds(max(0, it.param(it.facts().HoldParam)))
}

// seconds reads a time to wait. A negative one stands for a time of day, which
// may be any time off.
func seconds(param float32) float64 {
	switch {
	case param < 0:
		return math.Inf(1)
	case param > 0:
		return float64(param)
	}
	return 0
}

// defaultLoiterRadius is the larger of PX4's NAV_LOITER_RAD and ArduPlane's
// WP_LOITER_RAD, as shipped.
const defaultLoiterRadius = 80

// statedRadius returns a loiter's radius parameter: negative for anticlockwise,
// and 0 if there is none.
func statedRadius(it Item) float64 {
	r := float64(it.param(it.facts().RadiusParam))
	if math.IsNaN(r) || math.IsInf(r, 0) {
		return 0
	}
	return r
}

// loiterRadius returns the radius of the circle flown at an item, or 0. A
// stated radius counts even for a multicopter that would hover.
func (v *vehicle) loiterRadius(it Item, index int) float64 {
	if !it.facts().Loiter {
		return 0
	}
	r := math.Abs(statedRadius(it))
	switch {
	case v.airframe == rotors && it.Command == CmdLoiterTurns && r < 1:
		return math.Abs(v.options.Parameters.get(copterCircleRadius))
	case v.airframe == rotors && it.Command != CmdLoiterTurns && r <= 1:
		return 0
	case v.airframe == rotors:
		return r
	case r <= 1: // Mission Planner writes 1 and -1 for the direction alone
		return v.waitRadius(index)
	case v.firmware == ArduPilot && it.Command == CmdLoiterTime: // has no room to store a radius
		return max(r, v.waitRadius(index))
	}
	return r
}

// waitRadius returns the radius in which the vehicle waits when given none.
func (v *vehicle) waitRadius(item int) float64 {
	switch {
	case v.airframe == rotors:
		return 0
	case v.options.LoiterRadius > 0:
		return v.options.LoiterRadius
	}
	v.notes.add(noteLoiterRadius, item, defaultLoiterRadius)
	return defaultLoiterRadius
}

// exitCircle returns the circle from which the vehicle leaves a loiter of the
// given radius. A multicopter that hovers leaves from the centre.
func (v *vehicle) exitCircle(it Item, radius float64) (c exitCircle) {
	if v.airframe == rotors && it.Command != CmdLoiterTurns {
		return c
	}
	c.radius = float32(radius)
	if r := statedRadius(it); v.airframe != rotors && r != 0 {
		c.direction = int8(math.Copysign(1, r))
	}
	return c
}

// changeSpeed runs a DO_CHANGE_SPEED.
func (v *vehicle) changeSpeed(s *state, it Item) {
	const groundSpeed, firstVerticalKind, backToDefault = 1, 2, -2
	kind, value := it.Params[0], it.Params[1]
	valid := value > 0 && value <= math.MaxFloat32
	switch {
	case kind >= firstVerticalKind:
	case kind == groundSpeed && v.arduPlane():
		if s.minGroundSpeed = 0; valid {
			s.minGroundSpeed = value
		}
	case valid && v.arduPlane() && !v.options.Parameters.allowsAirspeed(float64(value)):
	case valid:
		s.speed, s.speedUnsure = value, false
	case value == backToDefault:
		s.speed, s.speedUnsure = 0, false
	}
}

// transition runs a DO_VTOL_TRANSITION.
func (v *vehicle) transition(s *state, it Item) {
	const toRotors, toWings = 3, 4
	if target := it.Params[0]; v.airframe == vtol && (target == toRotors || target == toWings) {
		v.setOnWings(s, target == toWings)
	}
}

// setOnWings makes a VTOL transition, in which PX4 forgets the mission's speed.
func (v *vehicle) setOnWings(s *state, onWings bool) {
	if s.onWings != onWings && v.firmware == PX4 {
		s.speed, s.speedUnsure = 0, false
	}
	s.onWings = onWings
}

// turnAt returns a waypoint's own acceptance radius and its pass-by distance.
// ArduCopter stores neither, and ArduPlane each in one byte.
func (v *vehicle) turnAt(it Item) (acceptance, passBy float64) {
	size := func(param float32, limit float64) float64 {
		if param > 0 {
			return min(float64(param), limit)
		}
		return 0
	}
	switch {
	case it.Command != CmdWaypoint || v.arduCopter():
		return 0, 0
	case v.arduPlane():
		return size(it.Params[1], math.MaxUint8), size(it.Params[2], math.MaxUint8)
	}
	return size(it.Params[1], math.MaxFloat32), 0
}

// launchesOnWings reports whether a takeoff item is flown from a runway or a launcher.
func (v *vehicle) launchesOnWings(it Item) bool {
	return v.airframe == wings ||
		v.arduPlane() && it.Command == CmdTakeoff && v.options.Parameters.bit(quadOptions, wingedTakeoffBit)
}
