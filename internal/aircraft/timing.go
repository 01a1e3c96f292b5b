package aircraft

import (
	"cmp"
	"math"

	"github.com/cellpath/cellpath/mission"
)

// Pace is how briskly a vehicle on rotors changes speed, takes off and lands.
type Pace struct {
	// Cruise and SpeedCap stand in for the Model's where no vehicle has given those.
	Cruise, SpeedCap float64
	Climb, Descent   float64
	// Acceleration and Jerk shape its changes of speed. It takes a corner within
	// CornerRadius, at a sideways acceleration of CornerAcceleration.
	Acceleration, Jerk, CornerAcceleration, CornerRadius float64
	// Below SlowHeight a takeoff climbs at TakeoffClimb, and a landing slows from
	// LandFast to LandSlow.
	TakeoffClimb, LandFast, LandSlow, SlowHeight float64
	// Settling is the time that it loses at each stop, and ReturnWait the hover at
	// the end of a return whose settings were not read.
	Settling, ReturnWait float64
	// Yawing is the time that it loses at a corner, for each radian.
	Yawing float64
}

// pace completes what a model has read with the firmware's defaults. A firmware
// that is not known is taken for ArduPilot, since --speed's default is that one's.
func (r *reader) pace(m Model, speedGiven bool) Pace {
	if m.Firmware == mission.PX4 {
		p := Pace{
			Cruise: m.Cruise, SpeedCap: m.SpeedCap, Climb: cmp.Or(r.get("MPC_Z_V_AUTO_UP"), 3), Descent: cmp.Or(r.get("MPC_Z_V_AUTO_DN"), 1.5),
			Acceleration: cmp.Or(r.get("MPC_ACC_HOR"), 3), Jerk: cmp.Or(r.get("MPC_JERK_AUTO"), 4), CornerRadius: cmp.Or(m.AcceptanceRadius, 2),
			TakeoffClimb: cmp.Or(r.get("MPC_TKO_SPEED"), 1.5), LandSlow: cmp.Or(r.get("MPC_LAND_SPEED"), 0.7),
			SlowHeight: (r.or("MPC_LAND_ALT1", 10) + r.or("MPC_LAND_ALT2", 5)) / 2, Settling: 1.5, Yawing: 1,
		}
		// It brakes early and gains speed late, as if at half of its acceleration.
		p.Acceleration /= 2
		p.CornerAcceleration, p.LandFast = p.Acceleration, p.Descent
		if !m.CruiseRead && !speedGiven {
			p.Cruise = 5
		}
		if !m.CruiseRead {
			p.SpeedCap = cmp.Or(m.SpeedCap, 12)
		}
		return p
	}
	p := Pace{
		Cruise: m.Cruise, Climb: m.Climb, Descent: m.Descent, TakeoffClimb: m.Climb,
		Acceleration: cmp.Or(m.Acceleration, 2.5), Jerk: 1, CornerRadius: cmp.Or(m.AcceptanceRadius, 2), Settling: 0.5,
	}
	if m.Type.TurnsWide() {
		p.LandFast, p.LandSlow, p.SlowHeight = m.Descent, cmp.Or(r.get("Q_LAND_FINAL_SPD"), 0.5), r.or("Q_LAND_FINAL_ALT", 6)
	} else {
		p.Jerk = cmp.Or(r.get("WP_JERK"), r.get("WPNAV_JERK"), 1)
		p.LandFast, p.LandSlow = cmp.Or(r.renamed("LAND_SPD_HIGH_MS", "LAND_SPEED_HIGH"), m.Descent), cmp.Or(r.renamed("LAND_SPD_MS", "LAND_SPEED"), 0.5)
		p.SlowHeight = cmp.Or(r.renamed("LAND_ALT_LOW_M", "LAND_ALT_LOW"), 10)
	}
	if p.CornerAcceleration = 2 * p.Acceleration; !m.CruiseRead && !m.Type.TurnsWide() {
		p.ReturnWait = 5
	}
	return p
}

// Stage is a leg with what its time depends on.
type Stage struct {
	mission.Leg
	// Length is over the ground, and Course the angle from east towards north.
	Length, Course float64
	// Up and Down are the heights gained and lost. ClimbsFirst says that all of Up is
	// gained before setting off.
	Up, Down    float64
	ClimbsFirst bool
	// BendIn and BendOut are the changes of course at its ends: π for a stop.
	BendIn, BendOut float64
}

// Effort is what some flying asks of a vehicle. An endless wait counts for nothing.
type Effort struct {
	// Time is all of it. RotorTime is the part on rotors, and Hovering what of that is
	// spent on the spot, or lost in changes of speed.
	Time, Hovering, RotorTime float64
	// Climbed and WingClimb are the heights gained on rotors and on wings, the latter
	// in seconds of flight at the airspeed. Descending is the time that descents on rotors take.
	Climbed, WingClimb, Descending float64
	// TopSpeed is the highest airspeed of the cruise on rotors, in still air.
	TopSpeed float64
}

// Add adds some passes of another effort.
func (e *Effort) Add(other Effort, passes float64) {
	e.Time += passes * other.Time
	e.Hovering += passes * other.Hovering
	e.RotorTime += passes * other.RotorTime
	e.Climbed += passes * other.Climbed
	e.WingClimb += passes * other.WingClimb
	e.TopSpeed = max(e.TopSpeed, other.TopSpeed)
	e.Descending += passes * other.Descending
}

// Effort returns that of one pass over a stage, in a wind that blows towards an
// angle from east.
func (m Model) Effort(s Stage, wind float64) Effort {
	if math.IsInf(s.Hold, 1) {
		s.Hold = 0
	}
	if m.onWings(s.Leg) {
		return m.wingEffort(s, wind)
	}
	p := m.Pace
	m.Cruise, m.SpeedCap = p.Cruise, p.SpeedCap
	if s.Kind == mission.LegReturn {
		s.Speed, s.TopSpeed, s.Hold = m.Return, 0, cmp.Or(s.Hold, p.ReturnWait)
		s.OwnSpeed = s.Speed == 0
	}
	s.StartAltitude = s.EndAltitude // the slope is allowed for below
	e := Effort{Climbed: s.Up, Descending: s.Down / p.Descent, Hovering: s.Hold}
	climbing, speed := s.Up/p.Climb, m.GroundSpeed(s.Leg, wind-s.Course)
	switch {
	case s.Kind == mission.LegClimb && s.TouchesDown:
		e.Descending = p.landing(s.Down)
		e.Time = e.Descending + p.Settling
	case s.Kind == mission.LegClimb && s.LiftsOff:
		e.Time = min(s.Up, p.SlowHeight)/p.TakeoffClimb + max(0, s.Up-p.SlowHeight)/p.Climb + 2*p.Settling
	case s.Kind == mission.LegClimb || s.Kind == mission.LegLoiter:
		e.Time = climbing + e.Descending
	case s.ClimbsFirst && s.Up > 0:
		e.Time = climbing + 2*p.Settling + p.run(s.Length, speed, math.Pi, s.BendOut)
	default:
		// It slows down so as to keep to a steep slope.
		e.Time = p.run(s.Length, min(speed, s.Length/(climbing+e.Descending+1e-9)), s.BendIn, s.BendOut)
	}
	var lost float64
	if s.Length > 0 {
		e.TopSpeed, lost = m.Fastest(s.Leg), max(0, e.Time-s.Length/speed-climbing-e.Descending)
	}
	if s.Turns > 0 {
		const quickestTurn = 18 // seconds, at ArduCopter's CIRCLE_RATE as shipped
		e.Hovering += s.Turns*max(quickestTurn, 2*math.Pi*s.Radius/m.Slowest(s.Leg)) + 2*p.run(s.Radius, speed, math.Pi, math.Pi)
	}
	e.Time += e.Hovering
	e.RotorTime, e.Hovering = e.Time, e.Hovering+lost
	return e
}

// landing returns the time from a height to the ground.
func (p Pace) landing(height float64) float64 {
	return max(0, height-p.SlowHeight)/p.LandFast + min(height, p.SlowHeight)/p.LandSlow
}

// run returns the time of a straight between two bends, at no more than a speed.
func (p Pace) run(length, speed, bendIn, bendOut float64) float64 {
	if length == 0 {
		return 0
	}
	ends := [2]float64{p.cornerSpeed(bendIn), p.cornerSpeed(bendOut)}
	// ramps returns the time and the distance of the changes to and from a peak.
	ramps := func(peak float64) (seconds, metres float64) {
		for _, end := range ends {
			change := max(0, peak-end)
			t := change/p.Acceleration + p.Acceleration/p.Jerk
			if change*p.Jerk < square(p.Acceleration) {
				t = 2 * math.Sqrt(change/p.Jerk)
			}
			seconds, metres = seconds+t, metres+t*(peak-change/2)
		}
		return seconds, metres
	}
	seconds, metres := ramps(speed)
	for metres > length {
		speed *= 0.97
		seconds, metres = ramps(speed)
	}
	if ends[1] == 0 {
		seconds += p.Settling
	} else {
		seconds += p.Yawing * bendOut
	}
	return seconds + (length-metres)/speed
}

// cornerSpeed returns the speed on the arc that touches both legs at CornerRadius
// from their corner.
func (p Pace) cornerSpeed(bend float64) float64 {
	if bend >= math.Pi {
		return 0
	}
	return math.Sqrt(p.CornerAcceleration * p.CornerRadius / math.Tan(bend/2))
}

func (m Model) wingEffort(s Stage, wind float64) Effort {
	var climb, descent, bank float64
	for _, w := range m.Wings {
		climb, descent, bank = least(climb, w.Climb), least(descent, w.Descent), least(bank, w.Bank)
	}
	airspeed := m.Airspeed(s.Leg)
	e := Effort{WingClimb: s.Up / airspeed, Time: s.Up/climb + s.Down/descent}
	if s.Length > 0 {
		// A turn of more than a right angle swings wide, by an arc less its chord.
		bend := s.BendOut
		if bend >= math.Pi && len(s.Next) == 0 || s.TouchesDown {
			bend = 0
		}
		swing := 2 * max(0, bend-math.Pi/2) * airspeed / (gravity * math.Tan(min(max(bank, 5*degree), 80*degree)))
		e.Time = max(e.Time, s.Length/m.GroundSpeed(s.Leg, wind-s.Course)+swing)
	}
	lap := math.Pi * s.Radius * (1/m.GroundSpeed(s.Leg, 0) + 1/m.Slowest(s.Leg))
	if s.Radius > 0 {
		e.Time += lap / 2 // on average, to come round to where it leaves
	}
	e.Time += s.Hold + s.Turns*lap
	return e
}
