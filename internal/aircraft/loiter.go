package aircraft

import (
	"math"
	"math/cmplx"

	"github.com/cellpath/cellpath/mission"
)

// circle is a loiter in a leg's frame. Its sense is 1 for left turns and -1 for right.
type circle struct {
	centre        vector
	radius, sense float64
}

// circles returns the ways in which a loiter about a centre may be flown.
func (f *flight) circles(loiter mission.Leg, centre vector) (ways []circle) {
	radius := max(loiter.Radius, 1)
	if f.Firmware == mission.ArduPilot && f.slow {
		radius *= square(f.thinAir) // unless it is set to keep the radius
	}
	for _, direction := range [...]int8{1, -1} {
		if loiter.Direction != -direction {
			ways = append(ways, circle{centre, radius, -float64(direction)})
		}
	}
	return ways
}

// allowFor gives the flight the time to go round a circle twice, within reason.
func (f *flight) allowFor(c circle) {
	f.circling = min(5*math.Pi*c.radius/max(f.cruise-norm(f.state.wind), leastHeadway), 10*longestManoeuvre)
}

// joinCircle flies to the circle at the leg's end, which is place k of its Next.
func (f *flight) joinCircle(c circle, k int) {
	// ArduPlane keeps to the leg until it is three radii away. PX4 never does.
	onLine := f.Firmware == mission.ArduPilot && !f.direct
	near := func() float64 { return 3*c.radius + f.Period*norm(f.velocity()) }
	f.allowFor(c)
	var turned float64
	last := f.at
	f.follow(func() (float64, bool) {
		distance := norm(f.at - c.centre)
		if onLine && distance > 3*c.radius {
			last = f.at
			return f.steer(0, c.centre), false
		}
		turned, last = turned+c.sense*cmplx.Phase(relative(f.at-c.centre, last-c.centre)), f.at
		return f.guidance.round(&f.state, c), distance < 1.05*c.radius && real(relative(f.velocity(), f.at-c.centre)) <= 0 || turned > math.Pi
	}, c.centre, near)
	f.envelope.Early = max(f.envelope.Early, f.envelope.frame.length-real(f.at))
	f.direct = false
	f.exit([]int{k})
}

// loiter flies a leg that is a circle.
func (f *flight) loiter() {
	f.envelope.addRadius(norm(f.at))
	for _, c := range f.circles(*f.leg, 0) {
		// A vehicle that has come onto the circle goes on the way that it has come.
		if v := relative(f.velocity(), unit(f.at)); f.leg.Direction == 0 && norm(f.at) > c.radius && c.sense*imag(v) < -norm(v)/2 {
			continue
		}
		other := *f
		other.orbit(c, f.everyNext(), f.Firmware == mission.ArduPilot)
	}
}

// orbit flies twice round a circle, and hands over to some of the leg's Next on the
// way: anywhere or, if linedUp, where the circle runs towards the next leg's end.
func (f *flight) orbit(c circle, next []int, linedUp bool) {
	const spacing, tolerance = 30 * degree, 12 * degree
	f.allowFor(c)
	var turned, sector float64
	last, wasLinedUp := f.at, make([]bool, len(f.leg.Next))
	f.follow(func() (float64, bool) {
		turned, last = turned+math.Abs(cmplx.Phase(relative(f.at-c.centre, last-c.centre))), f.at
		// Exits at fixed places round the circle come out alike, and are flown once.
		now := math.Floor(cmplx.Phase(f.at-c.centre) / spacing)
		due := turned == 0 || now != sector
		sector = now
		for _, k := range next {
			index, leaves := f.leg.Next[k], due
			change := f.sim.changes[f.index][k]
			goal := change.from + relative(f.sim.envelopes[index].frame.end()-change.to, change.turn)
			if linedUp && f.sim.legs[index].Kind != mission.LegReturn && norm(goal-c.centre) > c.radius {
				rim := unit(f.at - c.centre)
				is := math.Abs(cmplx.Phase(relative(goal-c.centre-scaled(rim, c.radius), rim*complex(0, c.sense)))) < tolerance
				leaves, wasLinedUp[k] = is != wasLinedUp[k], is
			}
			if leaves {
				f.exit([]int{k})
			}
		}
		return f.guidance.round(&f.state, c), turned > 4*math.Pi+spacing
	}, 0, nil)
}

// linger flies what PX4 does at a waypoint that it may not leave yet: it circles
// until it has the altitude, or for good if the mission stops there.
func (f *flight) linger(next []int) {
	rate := min(f.Climb, f.Descent)
	if a, b := f.leg.StartAltitude, f.leg.EndAltitude; a.Frame == b.Frame && b.Metres > a.Metres {
		rate = f.Climb
	}
	wait := (f.leg.High-f.leg.Low-f.AltitudeTolerance)/(weakClimb*rate) - f.envelope.frame.length/norm(f.velocity())
	if wait > 0 || math.IsInf(f.leg.Hold, 1) {
		f.envelope.Wait = max(f.envelope.Wait, wait)
		f.branch(func(f *flight) { f.orbit(circle{f.envelope.frame.end(), f.LoiterRadius, -1}, next, true) })
	}
}
