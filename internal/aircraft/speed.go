package aircraft

import (
	"cmp"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

const (
	// RotorAirspeed is the airspeed that any multicopter is taken to reach. One that
	// is asked for more is taken to reach that, and no more.
	RotorAirspeed = 10
	// leastHeadway is the ground speed below which a vehicle is not counted on to
	// get anywhere.
	leastHeadway = 1
)

// Slowest returns the least ground speed at which a leg is flown: into the wind.
func (m Model) Slowest(leg mission.Leg) float64 { return m.GroundSpeed(leg, math.Pi) }

// GroundSpeed returns the least ground speed on a leg when the wind blows at an
// angle to it, which is 0 for a tailwind. It is above 0 even without Headway.
func (m Model) GroundSpeed(leg mission.Leg, angle float64) float64 {
	speed, _ := m.speeds(leg)
	if m.Wind == 0 {
		return speed
	}
	sin, cos := math.Sincos(angle)
	ground := m.Wind*cos + math.Sqrt(max(0, square(m.Airspeed(leg))-square(m.Wind*sin)))
	if ground = max(ground, leastHeadway); m.onWings(leg) {
		return ground
	}
	return min(speed, ground)
}

// Fastest returns the greatest ground speed at which a leg is flown.
func (m Model) Fastest(leg mission.Leg) float64 {
	_, speed := m.speeds(leg)
	if m.onWings(leg) {
		return speed + m.Wind
	}
	return speed
}

// Airspeed returns the true airspeed that the vehicle can be counted on for.
func (m Model) Airspeed(leg mission.Leg) float64 {
	speed, _ := m.speeds(leg)
	if m.onWings(leg) {
		return speed
	}
	return max(speed, RotorAirspeed)
}

// Headway reports whether the vehicle gets along a leg whatever the wind's side.
func (m Model) Headway(leg mission.Leg) bool {
	return m.Wind == 0 || m.Airspeed(leg)-m.Wind >= leastHeadway
}

// Detour returns a leg with the speeds that a detour on it is flown at. The
// waypoints of a detour before a return keep the mission's speed, and only its
// last leg has the return's.
func (m Model) Detour(leg mission.Leg) mission.Leg {
	if leg.Kind != mission.LegReturn {
		return leg
	}
	if leg.Kind = mission.LegStraight; m.Return > 0 {
		leg.Speed, leg.TopSpeed = least(leg.Speed, m.Return), max(leg.TopSpeed, leg.Speed, m.Return)
	}
	return leg
}

func (m Model) onWings(leg mission.Leg) bool { return leg.OnWings && len(m.Wings) > 0 }

// speeds bounds the speed of a leg in still air.
func (m Model) speeds(leg mission.Leg) (low, high float64) {
	if m.onWings(leg) {
		for _, w := range m.Wings {
			a, b := w.airspeeds(leg)
			if leg.TouchesDown {
				a = least(a, w.MinSpeed)
			}
			low, high = least(low, a), max(high, b, min(max(leg.MinGroundSpeed, w.MinGroundSpeed), w.speedLimit()))
		}
		return low * m.trueAirspeed(leg.Low), high * m.trueAirspeed(leg.High)
	}
	if m.MissionSpeed > 0 && leg.Kind != mission.LegReturn {
		leg.Speed, leg.TopSpeed, leg.OwnSpeed = m.MissionSpeed, m.MissionSpeed, false
	}
	low, high = asked(leg, m.Cruise, m.Cruise)
	if leg.Kind == mission.LegReturn && m.CruiseRead && m.Firmware == mission.ArduPilot {
		low = cmp.Or(m.Return, m.Cruise)
		high = low
	}
	if m.SpeedCap > 0 {
		low, high = min(low, m.SpeedCap), min(high, m.SpeedCap)
	}
	return min(low, m.slopeSpeed(leg)), high
}

// asked bounds the speeds that a leg is set to, given those of the vehicle's own.
func asked(leg mission.Leg, own, topOwn float64) (low, high float64) {
	low, high = leg.Speed, max(leg.Speed, leg.TopSpeed)
	if leg.Speed == 0 || leg.OwnSpeed {
		return least(low, own), max(high, topOwn)
	}
	return low, high
}

// slopeSpeed returns the speed to which a multicopter slows so as to keep to a
// leg's slope. That is known only of a vehicle that was read.
func (m Model) slopeSpeed(leg mission.Leg) float64 {
	rise := leg.EndAltitude.Metres - leg.StartAltitude.Metres
	if !m.CruiseRead || rise == 0 || leg.Start == leg.End || leg.StartAltitude.Frame != leg.EndAltitude.Frame {
		return math.Inf(1)
	}
	return geo.Distance(leg.Start, leg.End) / max(rise/m.Climb, -rise/m.Descent)
}

// airspeeds bounds the equivalent airspeed on a leg.
func (w Wing) airspeeds(leg mission.Leg) (low, high float64) {
	if leg.Kind == mission.LegReturn && w.Firmware == mission.ArduPilot {
		leg.Speed, leg.TopSpeed = 0, 0
	}
	// A speed that is below the vehicle's least is not flown, and that is not known.
	leg.OwnSpeed = leg.OwnSpeed || !w.Read && w.Cruise < w.TopCruise
	low, high = asked(leg, w.Cruise, w.TopCruise)
	limit := w.speedLimit()
	return min(max(low, w.MinSpeed), limit), min(max(high, w.MinSpeed), limit)
}

// speedLimit returns the highest airspeed that is flown, whatever is asked for.
func (w Wing) speedLimit() float64 {
	const sound = 340
	return least(w.MaxSpeed, sound)
}

// trueAirspeed returns the true airspeed per unit of equivalent airspeed at a
// height above home, in the standard atmosphere.
func (m Model) trueAirspeed(height float64) float64 {
	const lapse, exponent, tropopause = 2.25577e-5, 4.2559, 11_000
	return math.Pow(1-lapse*min(max(m.Elevation+height, 0), tropopause), -exponent/2)
}

func square(x float64) float64 { return x * x }
