package mission

// Firmware names an autopilot family by its MAV_AUTOPILOT value.
type Firmware uint8

// The firmware families. AnyFirmware means that it is not known.
const (
	AnyFirmware Firmware = 0
	ArduPilot   Firmware = 3
	PX4         Firmware = 12
)

// VehicleType is a MAV_TYPE. 0 means that it is not known.
type VehicleType uint8

// Home is where the vehicle starts, and what relative altitudes count from.
type Home struct {
	Position
	// Altitude is in metres above sea level, or NaN when it is not known.
	Altitude float64
}

// Mission is what a pilot means to fly.
type Mission struct {
	// Home is nil when it is not known.
	Home     *Home
	Items    []Item
	Fence    Fence
	Rally    []Item
	Firmware Firmware
	Vehicle  VehicleType
}
