package aircraft

import (
	"math"

	"github.com/cellpath/cellpath/mission"
)

// npfg is PX4's guidance. It picks a course from the distance to the path, and
// turns to the heading that gives that course in the wind (Stastny and
// Siegwart, 2019).
type npfg struct{ *Wing }

// reach returns the distance from the path beyond which it is approached head-on.
func (g npfg) reach(s *state) float64 {
	const leastPeriodTimesDamping = 1.5 * math.Pi * 0.5 // as shipped, for a stable roll
	return max(g.Period*g.Damping, leastPeriodTimesDamping) * max(norm(s.velocity()), 1)
}

// onCourse returns the demand for a course over the ground.
func (g npfg) onCourse(s *state, course vector) float64 {
	air := s.velocity() - s.wind
	speed, crosswind := norm(air), imag(relative(s.wind, course))
	heading := course * unit(complex(math.Sqrt(max(0, square(speed)-square(crosswind))), -crosswind))
	off := relative(heading, s.heading)
	sine := imag(off)
	if real(off) < 0 {
		sine = math.Copysign(1, sine)
	}
	return 4 * math.Pi * g.Damping / g.Period * speed * sine
}

// toPath returns the demand for a path that runs along tangent, when the vehicle is
// some way to its left, and how near the path counts as being, from 0 to 1.
func (g npfg) toPath(s *state, tangent vector, left float64) (demand, nearness float64) {
	sin, cos := math.Sincos(math.Pi / 2 * square(1-min(1, math.Abs(left)/g.reach(s))))
	return g.onCourse(s, tangent*complex(sin, -math.Copysign(cos, left))), sin * sin
}

func (g npfg) toPoint(s *state, to vector) float64 { return g.onCourse(s, unit(to-s.at)) }

func (g npfg) alongLine(s *state, from, to vector) float64 {
	axis := unit(to - from)
	at := relative(s.at-from, axis)
	if real(at) < 0 && norm(at) > g.SwitchShare*g.reach(s) {
		return g.toPoint(s, from)
	}
	demand, _ := g.toPath(s, axis, imag(at))
	return demand
}

func (g npfg) round(s *state, c circle) float64 {
	out := s.at - c.centre
	tangent, distance := unit(out)*complex(0, c.sense), norm(out)
	demand, nearness := g.toPath(s, tangent, c.sense*(c.radius-distance))
	wind := relative(s.wind, tangent)
	rate := max(0, real(relative(s.velocity(), tangent))) / max(distance, 0.5)
	crab := 1 + real(wind)/math.Sqrt(max(square(s.airspeed)-square(imag(wind)), 1))
	return demand + c.sense*nearness*s.airspeed*crab*rate
}

// turnIn is the acceptance radius in PX4 1.17. Earlier versions turn as soon as the
// waypoint is near, and so both are flown. An item's own radius has no effect on wings.
func (g npfg) turnIn(f *flight, _ *mission.Leg, _ float64) float64 {
	if f.quick {
		return max(g.AcceptanceRadius, g.SwitchShare*g.reach(&f.state))
	}
	return g.AcceptanceRadius
}
