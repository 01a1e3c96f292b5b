// Package aircraft models how a vehicle flies the legs that it is given. The
// routers and the verifier share it, so that what is proposed can be flown.
package aircraft

import (
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Model is what is known of a vehicle. Lengths are in metres and speeds in
// metres a second. Zero means not known, except that Cruise must be set.
type Model struct {
	Type mission.VehicleType
	// Cruise is the speed where a mission sets none, and SpeedCap the fastest
	// that the autopilot flies.
	Cruise, SpeedCap float64
	// Climb and Descent are the vertical speeds that the vehicle keeps up in a mission.
	Climb, Descent float64
	// AcceptanceRadius is how near a waypoint the vehicle turns for the next.
	AcceptanceRadius float64
	// LinkLossTimeout is how long the autopilot waits before its failsafe acts.
	LinkLossTimeout time.Duration
}

// Slowest returns the least speed at which a leg is flown.
func (m Model) Slowest(leg mission.Leg) float64 {
	speed := m.Cruise
	if leg.Speed > 0 && (!leg.OwnSpeed || leg.Speed < speed) {
		speed = leg.Speed
	}
	if m.SpeedCap > 0 {
		return min(speed, m.SpeedCap)
	}
	return speed
}

// Fastest returns the greatest speed at which a detour on a leg is flown. The
// waypoints of a detour before a return keep the mission's speed.
func (m Model) Fastest(leg mission.Leg) float64 {
	leg.OwnSpeed = false
	return m.Slowest(leg)
}
