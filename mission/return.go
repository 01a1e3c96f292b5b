package mission

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// returnToLaunch flies a return for an item, or for -1 at the end of the
// mission. A multicopter first climbs to the return altitude and a plane does so
// on the way. A detour is flown at the higher of the two altitudes.
func (in *interpreter) returnToLaunch(s *state, item int) {
	if !s.airborne {
		return
	}
	height := in.vehicle.returnAltitude(item)
	top := in.plan.datum.atLeast(s.altitude, height)
	leg := in.trace.straight(s, s.home, top)
	leg.Kind, leg.To, leg.first = LegReturn, item, top
	leg.High = max(leg.High, height)
	leg.profile = s.profileTo(aboveHome(height), SlopeClimbFirst)
	if in.vehicle.arduPlane() {
		leg.Low, leg.profile.Slope = min(leg.Low, height), SlopeAny // it descends to it too
	}
	if s.homeUnknown {
		s.coming.restrict(ShapeUnknown, "home has been moved to a place that is not known")
	}
	in.returnToRally(*s, leg)
	in.trace.fly(s, leg)
	in.arrive(s, item, top)
	s.speed = 0
}

// arrive ends a return: planes circle until the pilot takes over.
func (in *interpreter) arrive(s *state, item int, alt altitude) {
	s.altitude = alt
	switch v := in.vehicle; v.airframe {
	case wings:
		in.trace.circle(s, item, aboveHome(v.returnAltitude(item)), v.waitRadius(item), math.Inf(1))
		return
	case vtol:
		in.trace.circle(s, item, alt, v.waitRadius(item), 0)
	}
	in.touchDown(s, item)
}

// planeRallyLimit is RALLY_LIMIT_KM as shipped, in metres. ArduPlane prefers a
// rally point within it to home, however near home is.
const planeRallyLimit = 5000

// returnToRally records the return to the nearest rally point, if the autopilot
// may prefer that to home. It cannot be bent, since the same items fly the way
// home.
func (in *interpreter) returnToRally(s state, leg flownLeg) {
	if in.plan.lastLand > 0 && in.vehicle.airframe != rotors {
		in.notes.add(noteReturnByLanding, leg.To)
	}
	nearest, found := geo.Distance(s.at, s.home), false
	if in.vehicle.arduPlane() {
		nearest = max(nearest, planeRallyLimit)
	}
	var rally Item
	for _, r := range in.plan.mission.Rally {
		if d := geo.Distance(s.at, r.Position()); d < nearest && r.Position().Valid() {
			nearest, rally, found = d, r, true
		}
	}
	if !found {
		return
	}
	in.notes.add(noteRallyReturn, leg.To)
	top := leg.first
	if z := float64(rally.Z); !math.IsNaN(z) && !math.IsInf(z, 0) {
		_, high := in.plan.datum.band(altitude{rally.Frame, rally.Z})
		leg.High, top = max(leg.High, high), in.plan.datum.atLeast(top, high)
		leg.profile = s.profileTo(top, SlopeAny)
	}
	leg.End = rally.Position()
	leg.Shape, leg.Why = ShapeFixed, "the autopilot may return to this rally point"
	defer func(was bool) { in.trace.alternate = was }(in.trace.alternate)
	in.trace.alternate = true
	in.trace.record(&s, &leg)
	s.at = leg.End
	in.arrive(&s, leg.To, top)
}

// finish ends a mission that leaves the vehicle in the air. ArduPlane returns
// to launch; the others wait where they are.
func (in *interpreter) finish(s *state) {
	switch {
	case !s.airborne || s.unlocated:
	case s.from >= 0 && in.plan.items[s.from].Command == CmdLoiterUnlimited:
	case in.vehicle.arduPlane():
		in.notes.add(noteEndsInReturn, s.from)
		in.returnToLaunch(s, -1)
	default:
		in.notes.add(noteEndsInWait, s.from)
		in.wait(s, s.from, math.Inf(1))
	}
}
