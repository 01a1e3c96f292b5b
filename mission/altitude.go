package mission

import "math"

// Altitude is a height in FrameRelative, FrameSeaLevel or FrameTerrain.
type Altitude struct {
	Frame  Frame
	Metres float64
}

// valid reports whether an item can hold a.
func (a Altitude) valid() bool { return a.Frame.Global() && math.Abs(a.Metres) <= math.MaxFloat32 }

func (a Altitude) stored() altitude { return altitude{a.Frame, float32(a.Metres)} }

// altitude is a height as an item holds it: in its frame, Int or not, and with
// its precision.
type altitude struct {
	frame Frame
	z     float32
}

func aboveHome(metres float64) altitude { return altitude{FrameRelative, float32(metres)} }

func (a altitude) exported() Altitude { return Altitude{a.frame.Plain(), float64(a.z)} }

// datum is home's altitude above sea level, or NaN when that is not known. It
// converts between frames, taking the ground to be level with home.
type datum float64

func (m *Mission) datum() datum {
	if m.Home == nil {
		return datum(math.NaN())
	}
	return datum(m.Home.Altitude)
}

// height returns a in metres above home, or NaN when that is not known.
func (d datum) height(a altitude) float64 {
	if a.frame.Plain() == FrameSeaLevel {
		return float64(a.z) - float64(d)
	}
	return float64(a.z)
}

// band returns the lowest and highest that any of the altitudes may be above
// home. If home's own altitude is not known, it may lie anywhere from sea level
// up to the vehicle.
func (d datum) band(altitudes ...altitude) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, a := range altitudes {
		if h := d.height(a); !math.IsNaN(h) {
			low, high = min(low, h), max(high, h)
		} else {
			low, high = min(low, 0), max(high, float64(a.z), 0)
		}
	}
	return low, high
}

// between returns the altitude at fraction t of the way from a to b, in b's
// frame. If just one end follows the terrain, the result does too, and keeps at
// least that end's clearance: a hill there may be higher than the other end.
func (d datum) between(a, b altitude, t float64) altitude {
	if a.frame.Plain() == b.frame.Plain() {
		return altitude{b.frame, float32(float64(a.z) + t*(float64(b.z)-float64(a.z)))}
	}
	h := d.height(a) + t*(d.height(b)-d.height(a))
	switch {
	case a.frame.Plain() == FrameTerrain:
		return d.atLeast(a, h)
	case b.frame.Plain() == FrameTerrain:
		return d.atLeast(b, h)
	case math.IsNaN(h):
		return b
	case b.frame.Plain() == FrameSeaLevel:
		h += float64(d)
	}
	return altitude{b.frame, float32(h)}
}

// atLeast raises a, in its own frame, to the given height above home. It leaves
// a as it is when the two cannot be compared.
func (d datum) atLeast(a altitude, height float64) altitude {
	if short := height - d.height(a); short > 0 {
		a.z = float32(float64(a.z) + short)
	}
	return a
}
