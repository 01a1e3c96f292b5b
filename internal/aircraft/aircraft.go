// Package aircraft models how a vehicle flies the legs that it is given: how
// fast, and over what ground beside them. The routers and the verifier share it,
// so that what is proposed can be flown.
//
// Lengths are in metres, times in seconds and angles in radians.
package aircraft

import (
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Model is what is known of a vehicle, and of the air that it flies in. Zero
// means not known, except that Cruise must be set.
type Model struct {
	Type     mission.VehicleType
	Firmware mission.Firmware
	// Cruise is the speed on rotors where a mission sets none, Return that of a
	// return, and SpeedCap the fastest that the autopilot flies on rotors.
	Cruise, Return, SpeedCap float64
	// CruiseRead says that Cruise is the vehicle's own, and not the user's word.
	CruiseRead bool
	// Climb and Descent are the vertical speeds that the vehicle keeps up in a mission.
	Climb, Descent float64
	// AcceptanceRadius is how near a waypoint the vehicle turns for the next, and
	// Acceleration how hard it brakes, on rotors.
	AcceptanceRadius, Acceleration float64
	// MissionSpeed, if set, replaces every speed that a mission sets on rotors.
	MissionSpeed float64
	// Pace is for the time of a flight.
	Pace Pace
	// LinkLossTimeout is how long the autopilot waits before its failsafe acts.
	LinkLossTimeout time.Duration

	// Wings holds the vehicle's flight on wings, under each firmware that it may have.
	Wings []Wing
	// Heading is where the nose points before the flight, in degrees from north.
	Heading *float64
	// Elevation is home's altitude above sea level. Thin air makes for wide turns.
	Elevation float64
	// Wind is the strongest wind, from any side. WindGiven tells still air from
	// silence on the matter.
	Wind      float64
	WindGiven bool
}

// Wing is one firmware's flight on wings. Its speeds are equivalent airspeeds.
type Wing struct {
	Firmware mission.Firmware
	// Read says that the figures are the vehicle's, and not the firmware's defaults.
	Read bool
	// Doubts lists the settings under which the vehicle may not fly as modelled.
	Doubts []string

	// Cruise and TopCruise bound the airspeed where a mission sets none.
	Cruise, TopCruise float64
	// MinSpeed and MaxSpeed bound the airspeed that is flown, and are 0 if not known.
	MinSpeed, MaxSpeed float64
	// MinGroundSpeed is kept up against the wind.
	MinGroundSpeed float64
	// StallSpeed is set where the firmware banks less to keep clear of a stall.
	StallSpeed float64
	// Climb and Descent are vertical speeds, and TakeoffClimb that at full power.
	Climb, Descent, TakeoffClimb float64

	// Bank is the limit of the roll, RollRate that of its change, and RollLag the
	// time constant with which the roll follows the guidance.
	Bank, RollRate, RollLag float64
	// Period and Damping tune the guidance: L1 on ArduPlane, and NPFG on PX4.
	Period, Damping float64
	// SwitchShare is the share of NPFG's reach within which a waypoint counts as near.
	SwitchShare float64
	// AcceptanceRadius and LoiterRadius hold for items that give none.
	AcceptanceRadius, LoiterRadius float64
	// AltitudeTolerance is set where the vehicle circles at a waypoint until it is
	// within so much of its altitude.
	AltitudeTolerance float64

	// LevelTransition says that a VTOL does not bank until it is on its wings, and
	// Deceleration is how hard it brakes on the way back to its rotors.
	LevelTransition bool
	Deceleration    float64
	// A QuadPlane flies all of the way to a landing on its rotors if that is shorter
	// than RotorApproach, or once its airspeed is below RotorSpeed.
	RotorApproach, RotorSpeed float64
}
