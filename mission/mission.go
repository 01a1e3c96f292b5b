package mission

import (
	"fmt"
	"math"
	"slices"
)

// Firmware names an autopilot family by its MAV_AUTOPILOT value.
type Firmware uint8

// The firmware families. AnyFirmware means that it is not known.
const (
	AnyFirmware Firmware = 0
	ArduPilot   Firmware = 3
	PX4         Firmware = 12
)

// String returns the family's name.
func (f Firmware) String() string {
	switch f {
	case ArduPilot:
		return "ArduPilot"
	case PX4:
		return "PX4"
	case AnyFirmware:
		return "unknown autopilot"
	}
	return fmt.Sprintf("autopilot %d", uint8(f))
}

// VehicleType is a MAV_TYPE. 0 means that it is not known.
type VehicleType uint8

// TurnsWide reports whether the vehicle flies on wings, and so cannot stop and
// turn at a waypoint: a fixed-wing aircraft or a VTOL.
func (v VehicleType) TurnsWide() bool { return v.fixedWing() || v.vtol() }

// Hovers reports whether the vehicle can take off and land vertically.
func (v VehicleType) Hovers() bool { return v.rotorcraft() || v.vtol() }

// fixedWing is true of planes, flapping wings and parafoils.
func (v VehicleType) fixedWing() bool { return v == 1 || v == 16 || v == 28 }

func (v VehicleType) vtol() bool { return v >= 19 && v <= 25 || v == 47 }

// rotorcraft is true of multicopters and helicopters.
func (v VehicleType) rotorcraft() bool {
	switch v {
	case 2, 3, 4, 13, 14, 15, 29, 35, 43:
		return true
	}
	return false
}

// String returns the class of the vehicle in plain words.
func (v VehicleType) String() string {
	switch {
	case v == 0:
		return "unknown vehicle"
	case v.fixedWing():
		return "fixed-wing"
	case v.vtol():
		return "VTOL"
	case v == 4:
		return "helicopter"
	case v.rotorcraft():
		return "multicopter"
	}
	return fmt.Sprintf("vehicle type %d", uint8(v))
}

// Home is where the vehicle starts, and what relative altitudes count from.
type Home struct {
	Position
	// Altitude is in metres above sea level, or NaN when it is not known.
	Altitude float64
}

// Mission is what a pilot means to fly. No method changes it, and a copy may be
// given other fields.
type Mission struct {
	// Home is nil when it is not known.
	Home     *Home
	Items    []Item
	Fence    Fence
	Rally    []Item
	Firmware Firmware
	Vehicle  VehicleType
	// CruiseSpeed and HoverSpeed are the speeds, in metres a second, on wings
	// and on rotors, that a .plan file expects. They are 0 when not known. No
	// autopilot is told of them.
	CruiseSpeed, HoverSpeed float64

	// plan is the .plan file that the mission came from, if any. It never
	// changes, so copies of a Mission share it.
	plan *planFile
}

// New returns the mission that flies path at altitude metres above home: a
// takeoff at the first point, which is home, the speed in metres a second, a
// waypoint at each later point, and a landing at the last. A speed of 0 leaves
// the vehicle's own.
func New(path []Position, altitude, speed float64) *Mission {
	m := &Mission{CruiseSpeed: speed, HoverSpeed: speed}
	if len(path) == 0 {
		return m
	}
	m.Home = &Home{Position: path[0].Round(), Altitude: math.NaN()}
	m.Items = append(m.Items, navigationItem(CmdTakeoff, FrameRelative, path[0], altitude))
	if speed > 0 {
		const groundSpeed, sameThrottle = 1, -1
		m.Items = append(m.Items, Item{
			Frame: FrameMission, Command: CmdChangeSpeed, AutoContinue: true,
			Params: [4]float32{groundSpeed, float32(speed), sameThrottle, 0},
		})
	}
	for _, p := range path[1:] {
		m.Items = append(m.Items, navigationItem(CmdWaypoint, FrameRelative, p, altitude))
	}
	m.Items = append(m.Items, navigationItem(CmdLand, FrameRelative, path[len(path)-1], 0))
	return m
}

// navigationItem returns an item that both autopilots accept. Its yaw is NaN, which
// leaves the heading to the autopilot; with 0, PX4 would face north.
func navigationItem(c Command, f Frame, p Position, altitude float64) Item {
	yaw := float32(math.NaN())
	return Item{Frame: f, Command: c, Params: [4]float32{3: yaw}, Z: float32(altitude), AutoContinue: true}.At(p)
}

// Label names an item for the pilot, as in "item 4 (waypoint)". Items count
// from 1, as in WPL files and ground stations. Index -1 is "home".
func (m *Mission) Label(item int) string { return m.labelAmong(m.unexpanded(), item) }

// labelAmong is Label for callers that name many items.
func (m *Mission) labelAmong(unexpanded []unexpandedItem, item int) string {
	if item < 0 || item >= len(m.Items) {
		return "home"
	}
	number := item + 1
	for _, u := range unexpanded {
		if u.before <= item {
			number += u.numbers
		}
	}
	return fmt.Sprintf("item %d (%v)", number, m.Items[item].Command)
}

// startingPoint returns home and -1. If home is not known, it returns the first
// position that is flown to and its item, or 0,0 and -1 if there is none.
func (m *Mission) startingPoint() (p Position, item int) {
	if m.Home != nil {
		return m.Home.Position, -1
	}
	if item = slices.IndexFunc(m.Items, Item.hasDestination); item >= 0 {
		p = m.Items[item].Position()
	}
	return p, item
}
