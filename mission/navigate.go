package mission

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/mavcmd"
)

// navigate flies an item that steers, and reports whether the mission goes on.
func (in *interpreter) navigate(s *state, it Item) (goesOn bool, err error) {
	facts := it.facts()
	if it.hasDestination() && !it.Position().Valid() {
		return false, fmt.Errorf("position %v is out of range", it.Position())
	}
	if facts.Destination && math.IsInf(float64(it.Z), 0) {
		return false, fmt.Errorf("altitude %v is out of range", it.Z)
	}
	if s.unlocated {
		if !it.hasDestination() {
			return !facts.Landing, nil
		}
		s.unlocated, s.from, s.at, s.altitude = false, s.item, it.Position(), in.altitudeOf(s, it)
	}
	if facts.Takeoff && s.airborne && s.onWings && in.vehicle.firmware == PX4 {
		return true, nil // it is skipped
	}
	before := *s
	goesOn = true
	switch {
	case it.Command == CmdDelay:
		in.constraints.dependOnPosition(s)
		in.wait(s, s.item, seconds(it.Params[0]))
	case !facts.Destination:
		in.trace.unknownPath(s, fmt.Sprintf("the path of %v is not known", it.Command))
	case !it.Frame.Global() && (it.Frame != FrameMission || !it.meansHere()):
		in.trace.unknownPath(s, fmt.Sprintf("its position is not on the globe (frame %d)", it.Frame))
	case facts.Takeoff:
		in.takeOff(s, it)
	case facts.Landing:
		in.land(s, it)
		goesOn = in.vehicle.goesOnAfterLanding(in.plan.takeoffFollows(s.item))
	default:
		in.visit(s, it)
	}
	if hoveredAfterJump(&before, s) && (!it.hasDestination() || in.vehicle.ignoresPosition(it)) {
		// The item is reached from several places, and a detour after it could
		// not serve them all. So the jump's leg runs on through it.
		s.coming = before.coming
		s.coming.slotAltitude = cmp.Or(s.coming.slotAltitude, before.altitude)
	} else {
		s.leaveItem()
	}
	return goesOn, nil
}

// hoveredAfterJump reports whether a jump led to an item that only kept the
// vehicle hovering where it was.
func hoveredAfterJump(before, after *state) bool {
	return before.coming.jumped && before.airborne && after.airborne && before.at == after.at &&
		after.coming.circle.radius == 0 && after.coming.mainStart == Position{} && after.coming.shape != ShapeUnknown
}

// positionOf returns where an item sends the vehicle.
func (in *interpreter) positionOf(s *state, it Item) Position {
	if !it.meansHere() {
		return it.Position()
	}
	in.constraints.dependOnPosition(s)
	switch {
	case in.plan.mission.Firmware != PX4 || it.X != 0 || it.Y != 0:
	case in.plan.options.Stored:
		s.coming.restrict(ShapeUnknown, "PX4 takes position 0,0 literally and would head for the equator, so give the item a position")
	default:
		in.notes.add(noteZeroPosition, s.item)
	}
	return s.at
}

// altitudeOf returns the altitude at which an item leaves the vehicle.
func (in *interpreter) altitudeOf(s *state, it Item) altitude {
	switch {
	case in.vehicle.keepsAltitude(it):
		in.constraints.dependOnPosition(s)
		return s.altitude
	case it.Frame == FrameMission:
		return altitude{FrameSeaLevel, it.Z}
	}
	return altitude{it.Frame, it.Z}
}

// visit flies to a waypoint or loiter, and does there what the item asks.
func (in *interpreter) visit(s *state, it Item) {
	to, alt := in.positionOf(s, it), in.altitudeOf(s, it)
	radius, hold := in.vehicle.loiterRadius(it, s.item), in.vehicle.holdAt(it)
	if it.meansHere() && (radius > 0 || it.Command == mavcmd.PayloadPlace) {
		in.constraints.fixItem(s)
	}
	if !s.airborne {
		in.liftOff(s, alt)
	}
	leg := in.trace.straight(s, to, alt)
	leg.AcceptanceRadius, leg.PassBy = in.vehicle.turnAt(it)
	if in.climbsFirst(s) && in.plan.datum.height(alt) > in.plan.datum.height(s.altitude) {
		leg.profile.Slope = SlopeAny
	}
	switch it.Command {
	case CmdSplineWaypoint:
		s.coming.restrict(ShapeUnknown, "a spline leaves the straight line")
	case CmdLoiterToAlt:
		// The altitude may change on the way, or only after arriving.
		leg.last, leg.profile.Slope = leg.first, SlopeAny
	case mavcmd.PayloadPlace:
		leg = in.levelLeg(s, to, it)
	}
	before := s.altitude
	if radius == 0 {
		leg.Hold = hold
	}
	moved := in.trace.fly(s, leg)
	switch {
	case it.Command == mavcmd.PayloadPlace:
		s.airborne = !in.trace.descendToGround(s, s.item)
		in.trace.climb(s, s.item, s.item, before)
	case radius > 0:
		if moved && it.Command != CmdLoiterToAlt {
			s.altitude = alt
		}
		s.coming.circle = in.vehicle.exitCircle(it, radius)
		in.trace.circleOneWay(s, s.item, alt, radius, hold, s.coming.circle.direction)
	case moved:
		s.altitude = alt
	default:
		in.trace.climb(s, s.from, s.item, alt)
		in.wait(s, s.item, hold)
	}
	if it.Command == CmdLoiterTurns && it.Params[0] > 0 && it.Params[0] <= math.MaxFloat32 && s.leg >= 0 {
		in.trace.legs.list[s.leg].Turns = float64(it.Params[0])
	}
	if it.Command == CmdLoiterUnlimited && s.item < len(in.plan.items)-1 {
		in.notes.add(noteUnlimitedLoiter, s.item, in.plan.label(s.item))
	}
}

// climbsFirst reports whether the vehicle may make all of the coming leg's climb at
// its start. PX4 does when it takes a mission up, and ArduPlane near the ground or
// if it is set to.
func (in *interpreter) climbsFirst(s *state) bool {
	const lowestSlope = 20 // metres above home
	if in.vehicle.arduPlane() {
		return in.plan.datum.height(s.altitude) <= lowestSlope || in.plan.options.Parameters.bit(planeOptions, climbAtOnceBit)
	}
	return in.vehicle.firmware == PX4 && s.from < 0
}

// levelLeg returns the leg to an item whose own altitude is not flown to. It goes
// on following the terrain only if the item is in that frame too.
func (in *interpreter) levelLeg(s *state, to Position, it Item) flownLeg {
	leg := in.trace.straight(s, to, s.altitude)
	if s.altitude.frame.Plain() == FrameTerrain && it.Frame.Plain() != FrameTerrain {
		leg.profile.Slope = SlopeLevel
	}
	return leg
}

// wait records time spent in the air where the vehicle is.
func (in *interpreter) wait(s *state, item int, hold float64) {
	if hold > 0 && s.airborne && !s.unlocated {
		in.trace.circle(s, item, s.altitude, in.vehicle.waitRadius(item), hold)
	}
}
