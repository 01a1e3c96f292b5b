package aircraft

import (
	"math"
	"math/cmplx"
)

// vector is a point or a direction in the frame of a leg: the real part runs
// along the leg, and the imaginary part to its left. Multiplying two adds their
// angles, and left turns are positive.
type vector = complex128

func scaled(v vector, by float64) vector { return complex(real(v)*by, imag(v)*by) }

func norm(v vector) float64 { return math.Sqrt(real(v)*real(v) + imag(v)*imag(v)) }

// unit returns the direction of v, or that of the leg if v has none.
func unit(v vector) vector {
	if n := norm(v); n > 1e-9 {
		return scaled(v, 1/n)
	}
	return 1
}

// relative returns v in the frame whose real axis is the direction axis.
func relative(v, axis vector) vector { return v * cmplx.Conj(axis) }

func clamp(x, limit float64) float64 { return max(-limit, min(x, limit)) }

const (
	gravity = 9.80665
	// timeStep is that of the simulation.
	timeStep = 0.2
)

// state is a winged vehicle at one moment, as a point that banks to turn.
type state struct {
	at, heading, wind vector
	airspeed, bank    float64
	// slip is the vehicle's velocity through the air that is not along its nose. A
	// vehicle that sets off from rest in a wind has some, and loses it.
	slip vector
	// level is the time for which the wings are still held level.
	level float64
	// direct says that the vehicle makes straight for the leg's end, not for its line.
	direct bool
}

func (s *state) velocity() vector { return scaled(s.heading, s.airspeed) + s.slip + s.wind }

// handling is what parameters do not say of an airframe. Each turn is flown by a
// quick airframe, which cuts inside it; by one that is late to roll, and so weaves;
// and by a slow one, which swings wide. They bracket the simulated airframes of both
// firmwares.
type handling struct {
	quick, slow bool
	// speed scales the airspeed, and lift the bank, of which a sideslip wastes some.
	speed, lift float64
	// lag is added to the roll's time constant, and rollRate limits its rate.
	lag, rollRate float64
	// acceleration is that along the path, and slipTime the time constant of slip.
	acceleration, slipTime float64
}

var handlings = [...]handling{
	{quick: true, speed: 0.97, lift: 1.02, rollRate: math.Inf(1), acceleration: 2, slipTime: 8},
	{speed: 1.02, lift: 0.92, lag: 0.5, rollRate: 90 * degree, acceleration: 4, slipTime: 3},
	{slow: true, speed: 1.03, lift: 0.76, rollRate: 60 * degree, acceleration: 6, slipTime: 1},
}

// bankLimit returns the steepest bank at an equivalent airspeed.
func (w *Wing) bankLimit(airspeed float64) float64 {
	const alwaysAllowed, steepest = 25 * degree, 80 * degree
	limit := min(w.Bank, steepest)
	if w.StallSpeed > 0 {
		limit = min(limit, max(alwaysAllowed, math.Acos(min(1, square(w.StallSpeed/airspeed)))))
	}
	return limit
}

// step advances the vehicle by timeStep, while the guidance asks for an
// acceleration to the left.
func (f *flight) step(demand float64) {
	s, before := &f.state, f.velocity()
	want := clamp(math.Atan(demand/gravity), f.maxBank)
	if s.level > 0 {
		want, s.level = 0, s.level-timeStep
	}
	roll := clamp((want-s.bank)*f.rollGain, f.maxRoll)
	// Below flying speed, rotors or wheels turn the vehicle no faster than its wings will.
	turn := timeStep * gravity * math.Tan(f.lift*(s.bank+roll/2)) / max(s.airspeed, f.cruise)
	s.bank += roll
	s.heading *= cmplx.Rect(1, turn)

	target := f.cruise
	if f.minGroundSpeed > 0 {
		course := unit(before)
		if real(relative(s.wind, course)) < f.minGroundSpeed {
			target = max(target, min(f.maxSpeed, norm(scaled(course, f.minGroundSpeed)-s.wind)))
		}
	}
	f.accelerating = math.Abs(target-s.airspeed) > 0.01 || norm(s.slip) > 0.01
	s.airspeed += clamp(target-s.airspeed, f.acceleration*timeStep)
	s.slip = scaled(s.slip, 1-timeStep/f.slipTime)
	f.moveTo(s.at+scaled(before+s.velocity(), timeStep/2), timeStep)
}
