package mavlink

// Heartbeat announces a component, about once a second.
type Heartbeat struct {
	CustomMode     uint32
	Type           uint8
	Autopilot      uint8
	BaseMode       uint8
	SystemStatus   uint8
	MavlinkVersion uint8
}

// MessageID implements Message.
func (*Heartbeat) MessageID() uint32 { return 0 }

func (m *Heartbeat) layout(p *payload) {
	field32(p, &m.CustomMode)
	field8(p, &m.Type)
	field8(p, &m.Autopilot)
	field8(p, &m.BaseMode)
	field8(p, &m.SystemStatus)
	field8(p, &m.MavlinkVersion)
}

// SysStatus reports which sensors and functions are present, enabled and healthy,
// and the main battery in millivolts, centiamperes and percent.
type SysStatus struct {
	OnboardControlSensorsPresent                           uint32
	OnboardControlSensorsEnabled                           uint32
	OnboardControlSensorsHealth                            uint32
	Load, VoltageBattery                                   uint16
	CurrentBattery                                         int16
	DropRateComm, ErrorsComm                               uint16
	ErrorsCount1, ErrorsCount2, ErrorsCount3, ErrorsCount4 uint16
	BatteryRemaining                                       int8
	OnboardControlSensorsPresentExtended                   uint32
	OnboardControlSensorsEnabledExtended                   uint32
	OnboardControlSensorsHealthExtended                    uint32
}

// MessageID implements Message.
func (*SysStatus) MessageID() uint32 { return 1 }

func (m *SysStatus) layout(p *payload) {
	field32(p, &m.OnboardControlSensorsPresent)
	field32(p, &m.OnboardControlSensorsEnabled)
	field32(p, &m.OnboardControlSensorsHealth)
	field16(p, &m.Load)
	field16(p, &m.VoltageBattery)
	field16(p, &m.CurrentBattery)
	field16(p, &m.DropRateComm)
	field16(p, &m.ErrorsComm)
	field16(p, &m.ErrorsCount1)
	field16(p, &m.ErrorsCount2)
	field16(p, &m.ErrorsCount3)
	field16(p, &m.ErrorsCount4)
	field8(p, &m.BatteryRemaining)
	field32(p, &m.OnboardControlSensorsPresentExtended)
	field32(p, &m.OnboardControlSensorsEnabledExtended)
	field32(p, &m.OnboardControlSensorsHealthExtended)
}

// ExtendedSysState reports whether the vehicle is on the ground, and how a VTOL flies.
type ExtendedSysState struct {
	VTOLState   uint8
	LandedState uint8
}

// MessageID implements Message.
func (*ExtendedSysState) MessageID() uint32 { return 245 }

func (m *ExtendedSysState) layout(p *payload) {
	field8(p, &m.VTOLState)
	field8(p, &m.LandedState)
}

// SystemTime reports the sender's clocks.
type SystemTime struct {
	TimeUnixUsec uint64
	TimeBootMs   uint32
}

// MessageID implements Message.
func (*SystemTime) MessageID() uint32 { return 2 }

func (m *SystemTime) layout(p *payload) {
	field64(p, &m.TimeUnixUsec)
	field32(p, &m.TimeBootMs)
}

// Attitude reports orientation, in radians.
type Attitude struct {
	TimeBootMs                      uint32
	Roll, Pitch, Yaw                float32
	RollSpeed, PitchSpeed, YawSpeed float32
}

// MessageID implements Message.
func (*Attitude) MessageID() uint32 { return 30 }

func (m *Attitude) layout(p *payload) {
	field32(p, &m.TimeBootMs)
	p.float(&m.Roll)
	p.float(&m.Pitch)
	p.float(&m.Yaw)
	p.float(&m.RollSpeed)
	p.float(&m.PitchSpeed)
	p.float(&m.YawSpeed)
}

// GlobalPositionInt reports position, in 1e-7 degrees, millimetres, cm/s and
// centidegrees.
type GlobalPositionInt struct {
	TimeBootMs  uint32
	Lat, Lon    int32
	Alt         int32
	RelativeAlt int32
	VX, VY, VZ  int16
	Hdg         uint16
}

// MessageID implements Message.
func (*GlobalPositionInt) MessageID() uint32 { return 33 }

func (m *GlobalPositionInt) layout(p *payload) {
	field32(p, &m.TimeBootMs)
	field32(p, &m.Lat)
	field32(p, &m.Lon)
	field32(p, &m.Alt)
	field32(p, &m.RelativeAlt)
	field16(p, &m.VX)
	field16(p, &m.VY)
	field16(p, &m.VZ)
	field16(p, &m.Hdg)
}

// AutopilotVersion identifies the firmware. FlightSWVersion holds major,
// minor, patch and release type, a byte each from the top.
type AutopilotVersion struct {
	Capabilities            uint64
	UID                     uint64
	FlightSWVersion         uint32
	MiddlewareSWVersion     uint32
	OSSWVersion             uint32
	BoardVersion            uint32
	VendorID                uint16
	ProductID               uint16
	FlightCustomVersion     [8]byte
	MiddlewareCustomVersion [8]byte
	OSCustomVersion         [8]byte
	UID2                    [18]byte
}

// MessageID implements Message.
func (*AutopilotVersion) MessageID() uint32 { return 148 }

func (m *AutopilotVersion) layout(p *payload) {
	field64(p, &m.Capabilities)
	field64(p, &m.UID)
	field32(p, &m.FlightSWVersion)
	field32(p, &m.MiddlewareSWVersion)
	field32(p, &m.OSSWVersion)
	field32(p, &m.BoardVersion)
	field16(p, &m.VendorID)
	field16(p, &m.ProductID)
	p.bytes(m.FlightCustomVersion[:])
	p.bytes(m.MiddlewareCustomVersion[:])
	p.bytes(m.OSCustomVersion[:])
	p.bytes(m.UID2[:])
}

// HomePosition reports home, in 1e-7 degrees and millimetres above sea level.
type HomePosition struct {
	Latitude, Longitude             int32
	Altitude                        int32
	X, Y, Z                         float32
	Q                               [4]float32
	ApproachX, ApproachY, ApproachZ float32
	TimeUsec                        uint64
}

// MessageID implements Message.
func (*HomePosition) MessageID() uint32 { return 242 }

func (m *HomePosition) layout(p *payload) {
	field32(p, &m.Latitude)
	field32(p, &m.Longitude)
	field32(p, &m.Altitude)
	p.float(&m.X)
	p.float(&m.Y)
	p.float(&m.Z)
	p.floats(m.Q[:])
	p.float(&m.ApproachX)
	p.float(&m.ApproachY)
	p.float(&m.ApproachZ)
	field64(p, &m.TimeUsec)
}

// StatusText is up to 50 bytes of text for the pilot. Longer texts go in
// chunks that share a non-zero ID.
type StatusText struct {
	Severity Severity
	Text     string
	ID       uint16
	ChunkSeq uint8
}

// MessageID implements Message.
func (*StatusText) MessageID() uint32 { return 253 }

func (m *StatusText) layout(p *payload) {
	field8(p, &m.Severity)
	p.text(&m.Text, 50)
	field16(p, &m.ID)
	field8(p, &m.ChunkSeq)
}

// Event is a numbered notice from PX4, with packed arguments.
type Event struct {
	ID                   uint32
	EventTimeBootMs      uint32
	Sequence             uint16
	DestinationComponent uint8
	DestinationSystem    uint8
	LogLevels            uint8
	Arguments            [40]byte
}

// MessageID implements Message.
func (*Event) MessageID() uint32 { return 410 }

func (m *Event) layout(p *payload) {
	field32(p, &m.ID)
	field32(p, &m.EventTimeBootMs)
	field16(p, &m.Sequence)
	field8(p, &m.DestinationComponent)
	field8(p, &m.DestinationSystem)
	field8(p, &m.LogLevels)
	p.bytes(m.Arguments[:])
}

// CurrentEventSequence gives the Sequence of the latest Event.
type CurrentEventSequence struct {
	Sequence uint16
	Flags    uint8
}

// MessageID implements Message.
func (*CurrentEventSequence) MessageID() uint32 { return 411 }

func (m *CurrentEventSequence) layout(p *payload) {
	field16(p, &m.Sequence)
	field8(p, &m.Flags)
}

// RequestEvent asks for missed events again.
type RequestEvent struct {
	FirstSequence                 uint16
	LastSequence                  uint16
	TargetSystem, TargetComponent uint8
}

// MessageID implements Message.
func (*RequestEvent) MessageID() uint32 { return 412 }

func (m *RequestEvent) layout(p *payload) {
	field16(p, &m.FirstSequence)
	field16(p, &m.LastSequence)
	field8(p, &m.TargetSystem)
	field8(p, &m.TargetComponent)
}
