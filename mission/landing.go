package mission

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

const whyApproach = "it is a landing approach"

func lands(c Command) bool { return c == CmdLand || c == CmdVTOLLand }

// land flies to a landing. A plane glides down to it. Other vehicles keep their
// altitude, whatever the item's, and descend on the spot.
func (w *walker) land(s *state, it Item) {
	to := w.placeOf(s, it)
	if here(it) {
		w.perform(s)
	}
	if w.airframe != rotors || !s.airborne {
		s.restrict(ShapeFixed, whyApproach)
	}
	leg := w.course(s, to, s.altitude)
	if w.airframe == wings || w.airframe == vtol && it.Command == CmdLand {
		leg.Low = min(leg.Low, 0)
	}
	if moved := w.fly(s, leg); !moved || w.airframe != wings {
		w.touchDown(s, s.item)
	}
	s.altitude, s.airborne, s.landing = aboveHome(0), false, enRoute
}

func (w *walker) touchDown(s *state, item int) {
	if s.airborne {
		w.climb(s, item, item, aboveHome(0))
	}
	s.airborne, s.landing = false, enRoute
}

// takeoffFollows reports whether the next thing flown after an item may be a
// takeoff. Only then does ArduPilot go on after a landing.
func (w *walker) takeoffFollows(item int) bool {
	for _, it := range w.Items[item+1:] {
		switch c := it.Command; {
		case takesOff(c), isJump(c):
			return true
		case navigates(c) && c != CmdDelay:
			return false
		}
	}
	return false
}

// returnHome flies a return to launch for an item, or for -1 at the end of the
// mission. A multicopter first climbs to the return altitude and a plane does so
// on the way. A detour is flown at the higher of the two altitudes.
func (w *walker) returnHome(s *state, item int) {
	if !s.airborne {
		return
	}
	height := w.returnAltitude()
	top := w.datum.atLeast(s.altitude, height)
	leg := w.course(s, s.home, top)
	leg.Kind, leg.To, leg.first = LegReturn, item, top
	leg.High = max(leg.High, height)
	if w.firmware == ArduPilot && w.airframe != rotors {
		leg.Low = min(leg.Low, height) // ArduPlane descends to it too
	}
	if s.homeLost {
		s.restrict(ShapeUnknown, "home has been moved to a place that is not known")
	}
	w.returnToRally(*s, leg)
	w.fly(s, leg)
	w.arrive(s, item, top)
	s.speed = 0
}

// arrive ends a return: planes circle until the pilot takes over.
func (w *walker) arrive(s *state, item int, alt altitude) {
	s.altitude = alt
	switch w.airframe {
	case wings:
		w.circle(s, item, aboveHome(w.returnAltitude()), w.ownRadius(), math.Inf(1))
		return
	case vtol:
		w.circle(s, item, alt, w.ownRadius(), 0)
	}
	w.touchDown(s, item)
}

func (w *walker) returnAltitude() float64 {
	if w.options.ReturnAltitude > 0 {
		return w.options.ReturnAltitude
	}
	height := defaultReturnAltitude(w.firmware, w.airframe)
	w.notef("a return to launch on %v is taken to climb to at least %v m, its default", w.firmware, height)
	return height
}

// planeRallyLimit is RALLY_LIMIT_KM as shipped, in metres. ArduPlane prefers a
// rally point within it to home, however near home is.
const planeRallyLimit = 5000

// returnToRally records the return to the nearest rally point, if the autopilot
// may prefer that to home. It cannot be bent, since the same items fly the way
// home.
func (w *walker) returnToRally(s state, leg flownLeg) {
	if w.lastLand > 0 && w.airframe != rotors {
		w.notef("a return to launch is taken to fly straight home; the way to the mission's landing, which the autopilot may be set to use, is not checked")
	}
	nearest, found := geo.Distance(s.at, s.home), false
	if w.firmware == ArduPilot && w.airframe != rotors {
		nearest = max(nearest, planeRallyLimit)
	}
	var rally Item
	for _, r := range w.Rally {
		if d := geo.Distance(s.at, r.Position()); d < nearest && r.Position().Valid() {
			nearest, rally, found = d, r, true
		}
	}
	if !found {
		return
	}
	w.notef("a return to launch may go to the nearest rally point in place of home: both ways are checked")
	top := leg.first
	if z := float64(rally.Z); !math.IsNaN(z) && !math.IsInf(z, 0) {
		_, high := w.datum.band(altitude{rally.Frame, rally.Z})
		leg.High, top = max(leg.High, high), w.datum.atLeast(top, high)
	}
	leg.End = rally.Position()
	leg.Shape, leg.Why = ShapeFixed, "the autopilot may return to this rally point"
	defer func(was bool) { w.alternate = was }(w.alternate)
	w.alternate = true
	w.emit(&s, leg)
	s.at = leg.End
	w.arrive(&s, leg.To, top)
}

// finish ends a mission that leaves the vehicle in the air. ArduPlane returns
// to launch; the others wait where they are.
func (w *walker) finish(s *state) {
	switch {
	case !s.airborne || s.adrift:
	case s.from >= 0 && w.Items[s.from].Command == CmdLoiterUnlimited:
	case w.firmware == ArduPilot && w.airframe != rotors:
		w.notef("the mission ends in the air, where ArduPlane returns to launch")
		w.returnHome(s, -1)
	default:
		w.notef("the mission ends in the air: the vehicle is taken to wait there")
		w.wait(s, s.from, math.Inf(1))
	}
}
