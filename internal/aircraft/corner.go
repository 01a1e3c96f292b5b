package aircraft

import (
	"cmp"
	"slices"

	"github.com/cellpath/cellpath/mission"
)

// cornerRadius returns how near a leg's end a vehicle on rotors turns for the next.
func (m Model) cornerRadius(leg mission.Leg) float64 {
	if leg.OnWings || leg.Start == leg.End || leg.Shape == mission.ShapeUnknown {
		return 0
	}
	return cmp.Or(leg.AcceptanceRadius, m.AcceptanceRadius)
}

// cutCorners sweeps the corners at the ends of some legs that are flown on rotors.
func (s *simulation) cutCorners(cuts func(mission.Leg) bool) {
	// turnIns holds, for each leg, the places from which PX4 may fly it. The second
	// pass carries them round loops.
	turnIns := make([][]vector, len(s.legs))
	for range 2 {
		for i, leg := range s.legs {
			for k, next := range leg.Next {
				if !cuts(leg) || s.envelopes[next].frame.length == 0 || s.legs[next].Shape == mission.ShapeUnknown {
					continue
				}
				if s.model.Firmware == mission.ArduPilot {
					s.blendCorner(i, k)
				} else {
					turnIns[next] = outermost(append(turnIns[next], s.turnEarly(i, k, turnIns[i])...))
				}
			}
		}
	}
}

// outermost keeps the points that are furthest to the right and to the left.
func outermost(points []vector) []vector {
	byLeft := func(a, b vector) int { return cmp.Compare(imag(a), imag(b)) }
	return []vector{slices.MinFunc(points, byLeft), slices.MaxFunc(points, byLeft)}
}

// turnEarly sweeps PX4's corner between a leg and place k of its Next. As soon as it
// is within the radius, it curves towards the next waypoint and never regains the line.
// It comes along the leg or from any of some places, and turnEarly returns where it turns.
func (s *simulation) turnEarly(i, k int, from []vector) (turnIns []vector) {
	e, next, change := s.envelopes[i], s.envelopes[s.legs[i].Next[k]], s.changes[i][k]
	end, radius := e.frame.end(), s.model.cornerRadius(s.legs[i])
	for _, start := range append(from, 0) {
		turnIn := change.point(end + scaled(unit(start-end), min(radius, norm(start-end))))
		next.addCut(turnIn, turnIn, next.frame.end(), change.point(0))
		turnIns = append(turnIns, turnIn)
	}
	e.Early = max(e.Early, min(radius, e.frame.length))
	return turnIns
}

// blendCorner sweeps ArduCopter's corner. It blends its braking into its setting
// off, along a parabola that passes within the radius of the corner.
func (s *simulation) blendCorner(i, k int) {
	const rampTime = 2.5 // for the braking to build up
	m, index, change := s.model, s.legs[i].Next[k], s.changes[i][k]
	e, next, back := s.envelopes[i], s.envelopes[index], -change.turn
	speed := max(m.Fastest(s.legs[i]), m.Fastest(s.legs[index]))
	blend := min(speed*(speed/cmp.Or(m.Acceleration, 2.5)+rampTime)/2, 4*m.cornerRadius(s.legs[i])/norm(back+1))
	before, corner := min(blend, e.frame.length), change.point(e.frame.end())
	next.addCut(corner+scaled(back, before), corner, complex(min(blend, next.frame.length), 0), change.point(0))
	e.Early = max(e.Early, before)
}

// addCut takes in all that lies between the leg's start and the parabola from a to
// b with a control point. The leg before starts at from.
func (e *envelope) addCut(a, control, b, from vector) {
	const steps = 32
	e.add(a, 0)
	for step, last := 1.0, a; step <= steps; step++ {
		t := step / steps
		p := scaled(a, square(1-t)) + scaled(control, 2*t*(1-t)) + scaled(b, t*t)
		e.add(last, p)
		e.add(p, 0)
		e.Stray, last = max(e.Stray, min(e.offLeg(p), distanceToLine(p, from, 0))), p
	}
	e.Entered = max(e.Entered, real(a))
}
