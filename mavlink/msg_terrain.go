package mavlink

// TerrainCheck asks ArduPilot for the height of the ground at a place, given in
// 1e-7 degrees.
type TerrainCheck struct {
	Lat, Lon int32
}

// MessageID implements Message.
func (*TerrainCheck) MessageID() uint32 { return 135 }

func (m *TerrainCheck) layout(p *payload) {
	field32(p, &m.Lat)
	field32(p, &m.Lon)
}

// TerrainReport answers a TerrainCheck, in metres. A Spacing of 0 means that the
// autopilot has no height for the place.
type TerrainReport struct {
	Lat, Lon                     int32
	TerrainHeight, CurrentHeight float32
	Spacing, Pending, Loaded     uint16
}

// MessageID implements Message.
func (*TerrainReport) MessageID() uint32 { return 136 }

func (m *TerrainReport) layout(p *payload) {
	field32(p, &m.Lat)
	field32(p, &m.Lon)
	p.float(&m.TerrainHeight)
	p.float(&m.CurrentHeight)
	field16(p, &m.Spacing)
	field16(p, &m.Pending)
	field16(p, &m.Loaded)
}
