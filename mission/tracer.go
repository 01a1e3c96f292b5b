package mission

import (
	"cmp"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// tracer moves a state through the basic manoeuvres (a straight leg, a climb, a
// circle), and records each as a leg.
type tracer struct {
	plan        *flightPlan
	legs        *legSet
	constraints *constraints
	// alternate says that what is being traced stands in for something likelier.
	alternate bool
	// fixed, if set, is why no leg that is being traced may be bent.
	fixed string
	// listLast puts the legs that are being traced after those of all items.
	listLast bool
	// flown lists the legs that have been traced, other than alternates.
	flown []int
}

const (
	whyApproach = "it is a landing approach"
	whyCamera   = "the camera is running"
	whySurvey   = "it is a survey line"
)

// standIn makes the legs from now until restore is called alternates that may not
// be bent, for the given reason, and that no detour need preserve.
func (t *tracer) standIn(why string) (restore func()) {
	alternate, constraints := t.alternate, t.constraints
	t.alternate, t.constraints, t.fixed = true, newConstraints(), why
	return func() { t.alternate, t.constraints, t.fixed = alternate, constraints, "" }
}

// record adds a leg that starts at s, and makes it the last one flown.
func (t *tracer) record(s *state, l *flownLeg) {
	l.Speed, l.OwnSpeed = float64(s.speed), s.speed == 0 || s.speedUnsure || l.Kind == LegReturn
	l.TopSpeed, l.MinGroundSpeed = l.Speed, float64(s.minGroundSpeed)
	l.OnWings = l.HoldsHeading || s.onWings && l.Kind != LegClimb
	if t.plan.airframe == vtol && !l.OnWings {
		l.OwnSpeed = true // a QuadPlane hovers at its own speed, whatever the mission's
	}
	if l.rank = l.From; s.item == len(t.plan.items) || t.listLast {
		l.rank = len(t.plan.items)
	}
	l.LiftsOff = !s.airborne
	l.Alternate = l.Alternate || t.alternate
	high := l.High
	l.High += float64(s.homeRaised)
	s.leg = t.legs.add(l, s.leg)
	l.High = high
	if s.homeRaised > 0 {
		t.legs.addProfile(s.leg, l.profile.raised(float64(s.homeRaised)))
	}
	if !l.Alternate {
		t.flown = append(t.flown, s.leg)
	}
}

// straight returns the leg from s to a place, for fly.
func (t *tracer) straight(s *state, to Position, alt altitude) flownLeg {
	l := flownLeg{Leg: Leg{From: s.from, To: s.item, Start: s.at, End: to}, first: s.altitude, last: alt}
	l.profile = s.profileTo(alt, SlopeLinear)
	l.departure, l.jumped = cmp.Or(s.coming.slotAltitude, s.altitude), s.coming.jumped
	l.Low, l.High = t.plan.datum.band(l.departure, s.altitude, alt)
	switch {
	case s.coming.returns:
		l.Kind, l.backwards = LegReturn, s.coming.backwards
	case l.jumped:
		l.Kind = LegJump
	}
	if s.coming.level {
		l.last = l.first
	}
	return l
}

// fly records a horizontal leg, if it leads anywhere, and moves s to its end.
// The caller sets the new altitude.
func (t *tracer) fly(s *state, l flownLeg) (moved bool) {
	c := &s.coming
	if t.fixed != "" {
		c.restrict(ShapeFixed, t.fixed)
	}
	t.restrictByTask(s, &l)
	if c.shape != ShapeFree && l.Start != l.End {
		t.constraints.fixLeg(l.Start, l.End)
	}
	if c.actionAtStart {
		c.restrict(ShapeFixed, "a detour would move an action from where it starts")
	}
	l.Shape, l.Why, l.mainStart = c.shape, c.why, c.mainStart
	if l.slot, l.lastSlot = c.slot, c.slot; c.jumped {
		l.slot = c.jumpSlot
	}
	moved = l.Start != l.End || l.Shape == ShapeUnknown
	if l.Shape != ShapeFree || !moved {
		t.constraints.dependOnPosition(s)
	}
	if moved {
		previous := s.leg
		t.record(s, &l)
		if c.circle.radius != 0 && l.Shape != ShapeUnknown {
			t.leaveCircle(*s, l, previous)
		}
	}
	if s.landing == toLandingSequence {
		s.landing = inLandingSequence
	}
	s.at, s.coming = l.End, comingLeg{}
	return moved
}

// restrictByTask fixes the shape of a leg that does more than get somewhere.
func (t *tracer) restrictByTask(s *state, l *flownLeg) {
	if s.landing == inLandingSequence && l.Kind != LegReturn {
		s.coming.restrict(ShapeFixed, whyApproach)
	}
	if t.plan.options.BendSurveys {
		return
	}
	if l.Kind == LegStraight && t.plan.sameSurvey(l.From, l.To) {
		s.coming.restrict(ShapeFixed, whySurvey)
	}
	// A camera that an item before the start turned on is off until the vehicle
	// has left the ground and reached the mission.
	resumes := l.From < 0 && t.plan.options.Start != nil && t.plan.options.Start.Item > 0 && !t.plan.options.Start.Airborne
	if s.camera != 0 && !resumes {
		s.coming.restrict(ShapeFixed, whyCamera)
	}
}

// leaveCircle records the tangents along which a vehicle may leave its loiter
// circle in place of l. That is the last leg of s, and starts at the centre.
func (t *tracer) leaveCircle(s state, l flownLeg, previous int) {
	plane := geo.NewPlane(l.Start)
	end, main := plane.Point(l.End), s.leg
	radius, distance := float64(s.coming.circle.radius), math.Hypot(end.X, end.Y)
	if !(distance > radius) {
		return
	}
	l.Alternate, l.mainStart = true, l.Start
	for _, direction := range [...]int8{1, -1} {
		if s.coming.circle.direction == -direction {
			continue
		}
		sin, cos := math.Sincos(math.Atan2(end.Y, end.X) + float64(direction)*math.Acos(radius/distance))
		l.Start = plane.Position(planner.Point{X: radius * cos, Y: radius * sin}).Round()
		s.leg = previous
		t.record(&s, &l)
		t.legs.tangents[s.leg] = main
	}
}

// inPlace returns a leg on which the vehicle stays about s.at, on the way to alt.
func (t *tracer) inPlace(s *state, l Leg, alt altitude) flownLeg {
	l.Start, l.End, l.Shape = s.at, s.at, ShapeFixed
	l.Low, l.High = t.plan.datum.band(s.altitude, alt)
	return flownLeg{Leg: l, first: s.altitude, last: alt, profile: s.profileTo(alt, SlopeAny)}
}

// climb records a vertical leg to alt, if that is another altitude.
func (t *tracer) climb(s *state, from, to int, alt altitude) {
	t.vertical(s, t.inPlace(s, Leg{From: from, To: to}, alt))
}

// climbOut records a takeoff on wings along a heading that is not known.
func (t *tracer) climbOut(s *state, alt altitude) {
	t.vertical(s, t.inPlace(s, Leg{From: s.from, To: s.item, HoldsHeading: true}, alt))
}

// descendToGround records a vertical leg down to the ground at an item, and
// reports whether there was any way to go.
func (t *tracer) descendToGround(s *state, item int) (moved bool) {
	l := t.inPlace(s, Leg{From: item, To: item, TouchesDown: true}, aboveHome(0))
	l.profile.End = onGround
	return t.vertical(s, l)
}

func (t *tracer) vertical(s *state, l flownLeg) (moved bool) {
	l.Kind, l.Why = LegClimb, "it is vertical"
	if moved = l.Low < l.High && l.last != s.altitude || !s.airborne; moved {
		t.record(s, &l)
	}
	s.altitude, s.airborne = l.last, true
	return moved
}

// circle records a loiter about s.at, on the way to alt.
func (t *tracer) circle(s *state, item int, alt altitude, radius, hold float64) {
	t.circleOneWay(s, item, alt, radius, hold, 0)
}

// circleOneWay is circle for a known direction.
func (t *tracer) circleOneWay(s *state, item int, alt altitude, radius, hold float64, direction int8) {
	l := t.inPlace(s, Leg{From: item, To: item, Kind: LegLoiter, Radius: radius, Direction: direction, Hold: hold, Why: "it is a loiter"}, alt)
	t.record(s, &l)
	s.altitude = alt
}

// unknownPath records a leg whose path is not known. Nor is the start of the next.
func (t *tracer) unknownPath(s *state, why string) {
	s.coming.shape, s.coming.why = ShapeUnknown, why
	l := t.straight(s, s.at, s.altitude)
	if s.item == len(t.plan.items) {
		l.To = s.from
	}
	t.fly(s, l)
	s.airborne = true
	s.coming.restrict(ShapeUnknown, "it starts where a path that is not known ends")
}

// crossUnexpanded flies the complex item, if any, that lies before s.item and
// whose waypoints the file does not hold.
func (t *tracer) crossUnexpanded(s *state) {
	name, found := t.plan.unexpandedBefore(s.item)
	if !found {
		return
	}
	why := "it includes " + name + ", whose path the file does not hold"
	s.coming.shape, s.coming.why = ShapeUnknown, why
	// Unless a horizontal leg is sure to follow, the item is a leg of its own.
	if s.item == len(t.plan.items) || !t.plan.items[s.item].hasDestination() || !s.airborne {
		t.unknownPath(s, why)
	}
}
