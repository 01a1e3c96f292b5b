package mission

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// statedRadius returns a loiter's radius parameter: negative for anticlockwise,
// and 0 if there is none.
func statedRadius(it Item) float64 {
	var r float64
	switch it.Command {
	case CmdLoiterUnlimited, CmdLoiterTurns, CmdLoiterTime:
		r = float64(it.Params[2])
	case CmdLoiterToAlt:
		r = float64(it.Params[1])
	}
	if math.IsNaN(r) || math.IsInf(r, 0) {
		return 0
	}
	return r
}

// loiterRadius returns the radius of the circle flown at an item, or 0. A
// stated radius counts even for a multicopter that would hover.
func (w *walker) loiterRadius(it Item) float64 {
	switch it.Command {
	case CmdLoiterUnlimited, CmdLoiterTurns, CmdLoiterTime, CmdLoiterToAlt:
	default:
		return 0
	}
	r := math.Abs(statedRadius(it))
	switch {
	case w.airframe == rotors && it.Command == CmdLoiterTurns && r < 1:
		return defaultCircleRadius
	case w.airframe == rotors && it.Command != CmdLoiterTurns && r <= 1:
		return 0
	case w.airframe == rotors:
		return r
	case r <= 1: // Mission Planner writes 1 and -1 for the direction alone
		return w.ownRadius()
	case w.firmware == ArduPilot && it.Command == CmdLoiterTime: // has no room to store a radius
		return max(r, w.ownRadius())
	}
	return r
}

// ownRadius returns the radius in which the vehicle waits when given none.
func (w *walker) ownRadius() float64 {
	switch {
	case w.airframe == rotors:
		return 0
	case w.options.LoiterRadius > 0:
		return w.options.LoiterRadius
	}
	w.notef("loiters that name no radius are taken to have one of %d m", defaultLoiterRadius)
	return defaultLoiterRadius
}

// circle records a loiter about s.at, on the way to alt.
func (w *walker) circle(s *state, item int, alt altitude, radius, hold float64) {
	l := Leg{
		From: item, To: item, Start: s.at, End: s.at, Kind: LegLoiter, Radius: radius, Hold: hold,
		Shape: ShapeFixed, Why: "it is a loiter",
	}
	l.Low, l.High = w.datum.band(s.altitude, alt)
	w.emit(s, flownLeg{Leg: l})
	s.altitude = alt
}

// wait records time spent in the air where the vehicle is.
func (w *walker) wait(s *state, item int, hold float64) {
	if hold > 0 && s.airborne && !s.adrift {
		w.circle(s, item, s.altitude, w.ownRadius(), hold)
	}
}

// leaveCircle notes that the next leg starts on the rim of a loiter circle.
func (w *walker) leaveCircle(s *state, it Item, radius float64) {
	if w.airframe == rotors && it.Command != CmdLoiterTurns {
		return
	}
	s.rim = float32(radius)
	if r := statedRadius(it); w.airframe != rotors && r != 0 {
		s.side = int8(math.Copysign(1, r))
	}
}

// flyFromRim records the tangents along which a vehicle may leave its loiter
// circle in place of leg l, which starts at the centre and has index main.
func (w *walker) flyFromRim(s state, l flownLeg, main int) {
	if s.rim == 0 || l.Shape == ShapeUnknown {
		return
	}
	plane := geo.NewPlane(l.Start)
	end := plane.Point(l.End)
	radius, distance := float64(s.rim), math.Hypot(end.X, end.Y)
	if !(distance > radius) {
		return
	}
	l.Alternate, l.join = true, l.Start
	for _, side := range [...]int8{1, -1} {
		if s.side == -side {
			continue
		}
		sin, cos := math.Sincos(math.Atan2(end.Y, end.X) + float64(side)*math.Acos(radius/distance))
		l.Start = plane.Position(planner.Point{X: radius * cos, Y: radius * sin}).Round()
		tangent := s
		w.emit(&tangent, l)
		w.twins[tangent.leg] = main
	}
}
