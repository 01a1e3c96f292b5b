package mission

import (
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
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
	case slices.ContainsFunc(m.Items, needsVTOL):
		return vtol
	case slices.ContainsFunc(m.Items, suggestsWings):
		return wings
	}
	return rotors
}

func needsVTOL(it Item) bool { return it.facts().VTOL }

func suggestsWings(it Item) bool {
	switch it.Command {
	case CmdTakeoff, CmdLand:
		return it.Params[0] > 0 // a least pitch, or an altitude for an aborted landing
	case CmdLandStart, CmdLoiterToAlt, mavcmd.ContinueAndChangeAlt:
		return true
	}
	return false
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
