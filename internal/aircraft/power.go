package aircraft

import "cmp"

// What a multicopter draws, as a multiple of its power in level flight. They are
// fitted to flights of a Matrice 100, which climbed at FittedClimb metres a second.
// A hover is counted as a descent, which draws much the same.
const (
	ClimbFactor, DescentFactor = 1.30, 1.09
	FittedClimb                = 2.74
)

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
	rotors := e.RotorTime + (ClimbFactor-1)*e.Climbed/FittedClimb + (DescentFactor-1)*(e.Descending+e.Hovering)
	if e.RotorTime < e.Time || m.Type.TurnsWide() {
		rotors *= VTOLHoverFactor
	}
	return rotors + e.Time - e.RotorTime + GlideRatio*e.WingClimb
}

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
