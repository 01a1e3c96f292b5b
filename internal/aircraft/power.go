package aircraft

import "cmp"

// A multicopter draws less the faster it cruises, so climbs and descents weigh more
// beside a fast cruise. These give their power as a multiple of that of level flight.
// They are fitted to flights of a Matrice 100, which climbed at fittedClimb metres a
// second. A hover is counted as a descent, which draws much the same.
var climbFactor, descentFactor = factor{0.984, 0.042}, factor{0.810, 0.037}

const fittedClimb = 2.74

// factor is linear in the cruise speed.
type factor struct{ base, perSpeed float64 }

// at keeps to the speeds that were fitted, and never gives less than level flight.
func (f factor) at(speed float64) float64 { return max(1, f.base+f.perSpeed*min(max(speed, 4), 12)) }

const (
	// VTOLHoverFactor is what a VTOL is taken to draw on its rotors, as a multiple of
	// its power on its wings.
	VTOLHoverFactor = 5
	// GlideRatio is the distance of level flight on wings that a metre of climb is
	// taken to cost.
	GlideRatio = 15
)

// CruiseTime returns the time in level flight that takes as much energy as an
// effort. A descent gives nothing back.
func (m Model) CruiseTime(e Effort) float64 {
	rotors := e.RotorTime + (climbFactor.at(e.TopSpeed)-1)*e.Climbed/fittedClimb + (descentFactor.at(e.TopSpeed)-1)*(e.Descending+e.Hovering)
	if e.RotorTime < e.Time || m.Type.TurnsWide() {
		rotors *= VTOLHoverFactor
	}
	return rotors + e.Time - e.RotorTime + GlideRatio*e.WingClimb
}

// WaitFactor returns the power of a wait after an effort, as a multiple of that of level flight.
func (e Effort) WaitFactor() float64 { return descentFactor.at(e.TopSpeed) }

// Battery holds the pilot's figures, and what the vehicle adds to them. Zero means
// not known.
type Battery struct {
	// Capacity is in watt-hours, and CruisePower, that of level flight, in watts.
	Capacity, CruisePower float64
	// Endurance is the time in level flight from full to empty.
	Endurance float64
	// Reserve is the percentage of the capacity to land with, and Charge that at the start.
	Reserve, Charge float64
	// LearnedPower is the power that earlier flights drew in level flight.
	LearnedPower float64
}

const secondsPerHour = 3600

// Power returns the highest of the figures for level flight, in watts, or 0.
func (b Battery) Power() float64 {
	power := max(b.CruisePower, b.LearnedPower)
	if b.Endurance > 0 {
		power = max(power, b.Capacity*secondsPerHour/b.Endurance)
	}
	return power
}

// Energy returns the watt-hours of a time in level flight, or 0 if the power is not known.
func (b Battery) Energy(cruiseTime float64) float64 { return b.Power() * cruiseTime / secondsPerHour }

// Usable returns the time in level flight from the charge down to the reserve.
// known is false if the figures do not give it.
func (b Battery) Usable() (seconds float64, known bool) {
	full := b.Endurance
	if power := b.Power(); power > 0 && b.Capacity > 0 {
		full = b.Capacity * secondsPerHour / power
	}
	return full * max(0, cmp.Or(b.Charge, 100)-b.Reserve) / 100, full > 0
}
