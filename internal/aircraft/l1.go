package aircraft

import (
	"math"
	"math/cmplx"

	"github.com/cellpath/cellpath/mission"
)

// l1 is ArduPlane's guidance. It steers at a point on the path that lies a
// look-ahead distance away (Park, Deyst and How, 2004).
type l1 struct{ *Wing }

func (g l1) lookAhead(s *state) float64 {
	return g.Damping * g.Period / math.Pi * max(norm(s.velocity()), 0.1)
}

// pursue returns the demand for a course that is off by some angle.
func (g l1) pursue(s *state, off float64) float64 {
	return 4 * math.Pi * g.Damping / g.Period * norm(s.velocity()) * math.Sin(clamp(off, math.Pi/2))
}

// course returns the direction of travel, or the heading of one that is blown backwards.
func (l1) course(s *state) vector {
	if v := s.velocity(); real(relative(v, s.heading)) > 0 {
		return unit(v)
	}
	return s.heading
}

func (g l1) toPoint(s *state, to vector) float64 {
	return g.pursue(s, cmplx.Phase(relative(to-s.at, g.course(s))))
}

func (g l1) alongLine(s *state, from, to vector) float64 {
	const steepest = math.Sqrt2 / 2 // the sine of the angle at which the line is approached
	axis, ahead := unit(to-from), g.lookAhead(s)
	at := relative(s.at-from, axis)
	if distance := norm(at); distance > ahead && real(at) < -steepest*distance {
		return g.toPoint(s, from)
	}
	// The sum is not wrapped, so a reversal turns the way that the leg does.
	return g.pursue(s, cmplx.Phase(relative(axis, g.course(s)))-math.Asin(clamp(imag(at)/ahead, steepest)))
}

// round flies at the centre until holding the circle asks for less of a turn.
func (g l1) round(s *state, c circle) float64 {
	out, omega := s.at-c.centre, 2*math.Pi/g.Period
	distance, v := norm(out), relative(s.velocity(), unit(out))
	outwards, onwards := real(v), imag(v)*c.sense
	correction := omega * (omega*(distance-c.radius) + 2*g.Damping*outwards)
	if outwards > 0 && onwards < 0 {
		correction = max(correction, 0)
	}
	hold := correction + onwards*onwards/max(c.radius/2, distance)
	if capture := g.toPoint(s, c.centre); distance > c.radius && c.sense*capture < hold {
		return capture
	}
	return c.sense * hold
}

// turnIn is the lesser of the acceptance radius and the look-ahead, scaled down
// for a bend of less than a right angle. An item's own figures replace it.
func (g l1) turnIn(f *flight, leg *mission.Leg, bend float64) float64 {
	if leg.AcceptanceRadius > 0 || leg.PassBy > 0 {
		return leg.AcceptanceRadius
	}
	return min(g.AcceptanceRadius*square(f.thinAir), g.lookAhead(&f.state)) * min(1, bend/(math.Pi/2))
}
