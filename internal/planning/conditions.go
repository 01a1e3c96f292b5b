package planning

import (
	"time"

	"github.com/cellpath/cellpath/internal/aircraft"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/mission"
)

// Conditions is what a vehicle on a link adds to the settings. Zero values
// mean that nothing is known. Lengths are in metres.
type Conditions struct {
	// Home, Firmware and Vehicle replace the mission's own.
	Home     *mission.Home
	Firmware mission.Firmware
	Vehicle  mission.VehicleType
	// Start is where the vehicle takes the mission up. Nil means on the ground at
	// home, before the first item.
	Start *mission.Start
	// Heading is where the nose of a vehicle on the ground points, in degrees from true north.
	Heading *float64
	// Fence is the one that the vehicle has stored. Params, and FenceActive if the vehicle
	// reports its fence as on, say whether and how it applies: see geofence.Autopilot.
	Fence       mission.Fence
	FenceActive bool
	// Airspace holds too. It is for zones with heights or a margin of their own.
	Airspace geofence.Airspace
	// Rally replaces the mission's rally points, to which a return may go.
	Rally []mission.Item
	// Stored says that the mission was read from the vehicle, which will fly it
	// without the mending that an upload does.
	Stored bool
	// Added lists, for Check, the items that an earlier plan added, in order.
	Added []int

	// Params holds the autopilot's parameters, by its own names and in its own units.
	// A name that it lacks, or that could not be read, is missing.
	Params map[string]float64

	ReturnAltitude, LoiterRadius, AcceptanceRadius float64
	// SpeedCap is the fastest that the vehicle flies, in metres a second.
	SpeedCap float64
	// LinkLossTimeout is how long the autopilot waits before its failsafe acts.
	LinkLossTimeout time.Duration

	// Findings are about reading the vehicle, and go into the result.
	Findings finding.List
}

// aircraft returns the model of a vehicle of some type under these conditions.
func (c Conditions) aircraft(vehicle mission.VehicleType, s Settings) aircraft.Model {
	climb, descent := aircraft.Parameters(nil).Rates(c.Firmware, vehicle)
	return aircraft.Model{
		Type: vehicle, Climb: climb, Descent: descent, Cruise: s.Speed, SpeedCap: c.SpeedCap,
		AcceptanceRadius: c.AcceptanceRadius, LinkLossTimeout: c.LinkLossTimeout,
	}
}
