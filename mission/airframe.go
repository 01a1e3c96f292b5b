package mission

import (
	"slices"
)

// airframe is the way a vehicle takes off, loiters and lands.
type airframe uint8

const (
	rotors airframe = iota
	wings
	vtol
)

// TurnsWide is VehicleType.TurnsWide, but judges by the items when the vehicle
// is not known.
func (m *Mission) TurnsWide() bool { return m.airframe() != rotors }

func (m *Mission) airframe() airframe {
	switch {
	case m.Vehicle.fixedWing():
		return wings
	case m.Vehicle.vtol():
		return vtol
	case m.Vehicle != 0:
		return rotors
	}
	return m.guessAirframe()
}

// firmwares lists the autopilots that may fly the mission. PX4 comes first
// because it follows the line that ground stations draw.
func (m *Mission) firmwares() []Firmware {
	switch {
	case m.Firmware == PX4 || m.Firmware == ArduPilot:
		return []Firmware{m.Firmware}
	case slices.ContainsFunc(m.Items, needsArduPilot):
		return []Firmware{ArduPilot}
	}
	return []Firmware{PX4, ArduPilot}
}

// needsArduPilot reports whether PX4 would refuse a mission that holds it.
func needsArduPilot(it Item) bool {
	switch it.Command {
	case CmdSplineWaypoint, CmdLoiterTurns, CmdJumpTag, CmdJumpToTag:
		return true
	}
	return it.Command == CmdWaypoint && it.Frame.Plain() == FrameTerrain
}
