package mission

// Profile is the altitude along one pass over a leg, as the autopilot commands
// it. A winged vehicle lags behind a slope that is too steep for it.
type Profile struct {
	Start, End Altitude
	Slope      Slope
}

// Slope says how the altitude runs from a profile's Start to its End.
type Slope uint8

// The slopes.
const (
	// SlopeLinear is linear in distance, in End's frame. So a leg that ends above
	// terrain follows the ground, and no other does.
	SlopeLinear Slope = iota
	// SlopeLevel keeps the altitude above sea level that Start has.
	SlopeLevel
	// SlopeClimbFirst climbs on the spot to End, unless Start is higher, and then
	// keeps its altitude in End's frame.
	SlopeClimbFirst
	// SlopeAny may be anywhere between Start and End, at every point.
	SlopeAny
)

// Elevations ties the frames of a leg's altitudes to sea level. All are in
// metres above it.
type Elevations struct {
	// Home is home's altitude.
	Home float64
	// Start and End are the ground at the leg's ends.
	Start, End float64
	// Below is the ground under the point that is asked about.
	Below float64
}

// zero returns the altitude above sea level from which a frame counts, at a place
// with the given ground.
func (e Elevations) zero(f Frame, ground float64) float64 {
	switch f.Plain() {
	case FrameSeaLevel:
		return 0
	case FrameTerrain:
		return ground
	}
	return e.Home
}

func (p Profile) band(t float64, e Elevations) (low, high float64) {
	start := p.Start.Metres + e.zero(p.Start.Frame, e.Start)
	// from and to are in End's frame, which counts from zero at this point.
	from, to, zero := start-e.zero(p.End.Frame, e.Start), p.End.Metres, e.zero(p.End.Frame, e.Below)
	switch p.Slope {
	case SlopeLevel:
		return start, start
	case SlopeClimbFirst:
		return zero + max(from, to), zero + max(from, to)
	case SlopeAny:
		end := to + e.zero(p.End.Frame, e.End)
		return min(start, end, zero+min(from, to)), max(start, end, zero+max(from, to))
	}
	linear := zero + from + t*(to-from)
	return linear, linear
}

// onGround is the altitude of a vehicle that has landed, wherever it is.
var onGround = Altitude{Frame: FrameTerrain}

// raised returns the profile as it is flown once home is higher by some metres.
func (p Profile) raised(metres float64) Profile {
	for _, a := range [...]*Altitude{&p.Start, &p.End} {
		if a.Frame == FrameRelative {
			a.Metres += metres
		}
	}
	return p
}
