package mission

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// navigates reports whether a command takes charge of where the vehicle goes.
func navigates(c Command) bool {
	const setYawSpeed = 213
	switch c {
	case cmdNavROI:
		return false
	case cmdSetMode, cmdGoAround, cmdReposition, setYawSpeed, cmdScriptTime, cmdAttitudeTime:
		return true
	}
	return c <= cmdLastNavigation
}

// fliesTo reports whether a command's position is a place that is flown to.
func fliesTo(c Command) bool {
	switch c {
	case CmdWaypoint, CmdSplineWaypoint, CmdLoiterUnlimited, CmdLoiterTurns, CmdLoiterTime, CmdLoiterToAlt,
		CmdTakeoff, CmdVTOLTakeoff, CmdLand, CmdVTOLLand, cmdPayloadPlace:
		return true
	}
	return false
}

// here reports whether an item stands for wherever the vehicle is.
func here(it Item) bool { return it.X == 0 && it.Y == 0 || it.X == Unset || it.Y == Unset }

// placed reports whether an item names a place on the globe that is flown to.
func placed(it Item) bool { return fliesTo(it.Command) && it.Frame.Global() && !here(it) }

// navigate flies one navigation item, and reports whether the mission goes on.
func (w *walker) navigate(s *state, it Item) (goesOn bool, err error) {
	if placed(it) && !it.Position().Valid() {
		return false, fmt.Errorf("position %v is out of range", it.Position())
	}
	if fliesTo(it.Command) && math.IsInf(float64(it.Z), 0) {
		return false, fmt.Errorf("altitude %v is out of range", it.Z)
	}
	if s.adrift {
		if !placed(it) {
			return it.Command != CmdReturnToLaunch && !lands(it.Command), nil
		}
		s.adrift, s.from, s.at, s.altitude = false, s.item, it.Position(), w.altitudeOf(s, it)
	}
	before := *s
	goesOn = true
	switch c := it.Command; {
	case c == CmdReturnToLaunch:
		w.returnHome(s, s.item)
		goesOn = w.firmware == ArduPilot && w.airframe == rotors && w.takeoffFollows(s.item)
	case c == CmdDelay:
		w.anchor(s)
		w.wait(s, s.item, seconds(it.Params[0]))
	case !fliesTo(c):
		w.wander(s, s.at, fmt.Sprintf("the path of %v is not known", c))
	case !it.Frame.Global() && (it.Frame != FrameMission || !here(it)):
		w.wander(s, s.at, fmt.Sprintf("its position is not on the globe (frame %d)", it.Frame))
	case takesOff(c):
		w.takeOff(s, it)
	case lands(c):
		w.land(s, it)
		goesOn = w.takeoffFollows(s.item) || w.firmware == PX4 && w.airframe != wings
	default:
		w.visit(s, it)
	}
	if stayed(&before, s) && (!placed(it) || w.ignoresPosition(it)) {
		// The item is reached from several places, and a detour after it could
		// not serve them all. So the jump's leg runs on through it.
		s.departure = before.departure
		s.departs = cmp.Or(s.departs, before.altitude)
	} else {
		s.from, s.pinned, s.jumped, s.departs = s.item, false, false, altitude{}
	}
	return goesOn, nil
}

// stayed reports whether a jump led to an item that only kept the vehicle
// hovering where it was.
func stayed(before, after *state) bool {
	return before.jumped && before.airborne && after.airborne && before.at == after.at &&
		after.rim == 0 && after.join == Position{} && after.shape != ShapeUnknown
}

// placeOf returns where an item sends the vehicle.
func (w *walker) placeOf(s *state, it Item) Position {
	if !here(it) {
		return it.Position()
	}
	w.anchor(s)
	switch {
	case w.Firmware != PX4 || it.X != 0 || it.Y != 0:
	case w.options.Stored:
		s.restrict(ShapeUnknown, "PX4 takes position 0,0 literally and would head for the equator, so give the item a position")
	default:
		w.notef("position 0,0 is taken to mean where the vehicle is, but PX4 takes it literally: upload with cellpath, which fills it in, or give such items a position")
	}
	return s.at
}

// altitudeOf returns the altitude at which an item leaves the vehicle.
// ArduCopter reads 0 as "no change", and ArduPlane does at position 0,0.
func (w *walker) altitudeOf(s *state, it Item) altitude {
	zeroKeeps := here(it) || w.firmware == ArduPilot && w.airframe == rotors
	switch {
	case it.Z != it.Z || it.Z == 0 && zeroKeeps:
		w.anchor(s)
		return s.altitude
	case it.Frame == FrameMission:
		return altitude{FrameSeaLevel, it.Z}
	}
	return altitude{it.Frame, it.Z}
}

// visit flies to a waypoint or loiter, and does there what the item asks.
func (w *walker) visit(s *state, it Item) {
	to, alt := w.placeOf(s, it), w.altitudeOf(s, it)
	radius, hold := w.loiterRadius(it), w.holdAt(it)
	if here(it) && (radius > 0 || it.Command == cmdPayloadPlace) {
		w.perform(s)
	}
	if !s.airborne {
		w.climb(s, s.from, s.item, alt)
	}
	leg := w.course(s, to, alt)
	switch it.Command {
	case CmdSplineWaypoint:
		s.restrict(ShapeUnknown, "a spline leaves the straight line")
	case CmdLoiterToAlt:
		leg.last = leg.first // the altitude changes after arriving
	case cmdPayloadPlace:
		leg = w.course(s, to, s.altitude)
	}
	before := s.altitude
	if radius == 0 {
		leg.Hold = hold
	}
	moved := w.fly(s, leg)
	switch {
	case it.Command == cmdPayloadPlace:
		w.climb(s, s.item, s.item, aboveHome(0))
		w.climb(s, s.item, s.item, before)
	case radius > 0:
		if moved && it.Command != CmdLoiterToAlt {
			s.altitude = alt
		}
		w.circle(s, s.item, alt, radius, hold)
		w.leaveCircle(s, it, radius)
	case moved:
		s.altitude = alt
	default:
		w.climb(s, s.from, s.item, alt)
		w.wait(s, s.item, hold)
	}
	if it.Command == CmdLoiterUnlimited && s.item < len(w.Items)-1 {
		w.notef("only the pilot or a script ends %s: the mission is taken to go on with the next item", w.label(s.item))
	}
}

// holdAt returns the seconds that the vehicle stays at a waypoint or loiter.
func (w *walker) holdAt(it Item) float64 {
	switch {
	case it.Command == CmdLoiterUnlimited, !it.AutoContinue && w.firmware == PX4:
		return math.Inf(1)
	case it.Command == CmdWaypoint, it.Command == CmdSplineWaypoint, it.Command == CmdLoiterTime:
		return seconds(max(0, it.Params[0]))
	}
	return 0
}

// course returns the straight leg from s to a place, for fly.
func (w *walker) course(s *state, to Position, alt altitude) flownLeg {
	l := flownLeg{Leg: Leg{From: s.from, To: s.item, Start: s.at, End: to}, first: s.altitude, last: alt}
	l.departs, l.jumped = cmp.Or(s.departs, s.altitude), s.jumped
	l.Low, l.High = w.datum.band(l.departs, s.altitude, alt)
	if s.jumped {
		l.Kind = LegJump
	}
	return l
}

// fly records a horizontal leg, if it leads anywhere, and moves s to its end.
// The caller sets the new altitude.
func (w *walker) fly(s *state, l flownLeg) (moved bool) {
	w.restrictByTask(s, l)
	if s.shape != ShapeFree && l.Start != l.End {
		w.duties[duty{-1, l.Start, l.End}] = true
	}
	if s.acted {
		s.restrict(ShapeFixed, "a detour would move an action from where it starts")
	}
	l.Shape, l.Why, l.join = s.shape, s.why, s.join
	if l.gap, l.lastGap = s.gap, s.gap; s.jumped {
		l.gap = s.jumpGap
	}
	moved = l.Start != l.End || l.Shape == ShapeUnknown
	if l.Shape != ShapeFree || !moved {
		w.anchor(s)
	}
	if moved {
		rim := *s
		w.emit(s, l)
		w.flyFromRim(rim, l, s.leg)
	}
	if s.landing == toLandingSequence {
		s.landing = inLandingSequence
	}
	s.at, s.departure = l.End, departure{}
	return moved
}

// restrictByTask fixes the shape of a leg that does more than get somewhere.
func (w *walker) restrictByTask(s *state, l flownLeg) {
	if s.landing == inLandingSequence && l.Kind != LegReturn {
		s.restrict(ShapeFixed, whyApproach)
	}
	if w.options.BendSurveys {
		return
	}
	if l.Kind == LegStraight && l.From >= 0 && w.surveys[l.From] >= 0 && w.surveys[l.From] == w.surveys[l.To] {
		s.restrict(ShapeFixed, "it is a survey line")
	}
	if s.camera != 0 {
		s.restrict(ShapeFixed, whyCamera)
	}
}

// climb records a vertical leg to alt, if that is another altitude.
func (w *walker) climb(s *state, from, to int, alt altitude) {
	l := Leg{From: from, To: to, Start: s.at, End: s.at, Kind: LegClimb, Shape: ShapeFixed, Why: "it is vertical"}
	l.Low, l.High = w.datum.band(s.altitude, alt)
	if l.Low < l.High && alt != s.altitude || !s.airborne {
		w.emit(s, flownLeg{Leg: l})
	}
	s.altitude, s.airborne = alt, true
}

// wander records a leg whose path is not known. Nor is the start of the next.
func (w *walker) wander(s *state, near Position, why string) {
	s.shape, s.why = ShapeUnknown, why
	l := w.course(s, near, s.altitude)
	if s.item == len(w.Items) {
		l.To = s.from
	}
	w.fly(s, l)
	s.airborne = true
	s.restrict(ShapeUnknown, "it starts where a path that is not known ends")
}

// crossOpaque flies the complex item, if any, that lies before s.item and could
// not be expanded.
func (w *walker) crossOpaque(s *state) {
	i, ok := slices.BinarySearchFunc(w.opaque, s.item, func(u unexpandedItem, item int) int { return u.before - item })
	if !ok {
		return
	}
	why := "it includes " + w.opaque[i].name + ", whose path the file does not hold"
	s.shape, s.why = ShapeUnknown, why
	// Unless a horizontal leg is sure to follow, the item is a leg of its own.
	if s.item == len(w.Items) || !placed(w.Items[s.item]) || !s.airborne {
		w.wander(s, s.at, why)
	}
}
