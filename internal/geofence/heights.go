package geofence

import (
	"fmt"
	"math"
)

// Reference is what a height counts from.
type Reference uint8

// The references.
const (
	NoLimit Reference = iota
	AboveHome
	AboveGround
	AboveSeaLevel
	AboveEllipsoid
	// FlightLevel is a pressure altitude, whose true height moves with the weather.
	FlightLevel
	// Unstated may be the ground or sea level.
	Unstated
)

// Height is a zone's floor or ceiling. The zero value is no limit.
type Height struct {
	Metres float64
	Above  Reference
}

func (h Height) String() string {
	if h.Above == FlightLevel {
		return fmt.Sprintf("FL%.0f", h.Metres/30.48)
	}
	return fmt.Sprintf("%.0f m%s", h.Metres, [...]string{
		AboveHome: " above home", AboveGround: " above the ground", AboveSeaLevel: " above sea level", AboveEllipsoid: " above the ellipsoid", Unstated: "",
	}[h.Above])
}

// span returns the lowest and highest that h may be, in the band that it is
// compared with. The geoid lies from 107 m under the ellipsoid to 86 m over it. A
// flight level is taken from 950 to 1050 hPa, in air 15 % colder to 10 % warmer
// than the standard atmosphere.
func (h Height) span() (low, high float64) {
	switch h.Above {
	case AboveEllipsoid:
		return h.Metres - 86, h.Metres + 107
	case FlightLevel:
		return 0.85*h.Metres - 550, 1.1*h.Metres + 310
	}
	return h.Metres, h.Metres
}

// Basis says how well a band is known.
type Basis uint8

// The bases, from the worst to the best.
const (
	Unknown Basis = iota
	// Estimated takes the ground to be level with home.
	Estimated
	Known
)

// Band is the lowest and highest of some heights, in metres. The zero value is unknown.
type Band struct {
	Low, High float64
	Basis     Basis
}

func (b Band) union(c Band) Band {
	return Band{min(b.Low, c.Low), max(b.High, c.High), min(b.Basis, c.Basis)}
}

// Heights are those of a leg or of a whole flight. The zero value is unknown.
type Heights struct {
	AboveHome, AboveGround, AboveSeaLevel Band
	// Grounded says that it starts or ends on the ground, and so under any floor.
	Grounded bool
}

// Union returns the heights of flying both h and g.
func (h Heights) Union(g Heights) Heights {
	return Heights{h.AboveHome.union(g.AboveHome), h.AboveGround.union(g.AboveGround), h.AboveSeaLevel.union(g.AboveSeaLevel), h.Grounded && g.Grounded}
}

// against returns the band that a limit is compared with, and what that counts from.
func (h Heights) against(limit Height) (Band, Reference) {
	switch limit.Above {
	case AboveHome:
		return h.AboveHome, AboveHome
	case AboveGround:
		return h.AboveGround, AboveGround
	case Unstated:
		return h.AboveGround.union(h.AboveSeaLevel), Unstated
	}
	return h.AboveSeaLevel, AboveSeaLevel
}

// headroom is how far, in metres, a flight must stay under a keep-out zone. It
// allows for errors of altitude and, in an estimate, for some fall of the ground.
var headroom = [...]float64{Unknown: math.Inf(1), Estimated: 30, Known: 15}

// rounding absorbs the error of altitudes that were stored as float32.
const rounding = 0.01

// clearlyUnder reports whether a keep-out zone's floor is out of the way.
func (h Heights) clearlyUnder(floor Height) bool {
	band, _ := h.against(floor)
	low, _ := floor.span()
	return floor.Above != NoLimit && band.High+headroom[band.Basis] <= low+rounding
}

// breaks says how h passes a keep-in zone's ceiling or floor. It is empty if h
// does not, or is not known.
func (h Heights) breaks(z *Zone) string {
	band, from := h.against(z.Ceiling)
	if low, _ := z.Ceiling.span(); z.Ceiling.Above != NoLimit && band.Basis != Unknown && band.High > low+rounding {
		return fmt.Sprintf("reaches %v, over the ceiling of %v", Height{band.High, from}, z.Ceiling)
	}
	band, from = h.against(z.Floor)
	if _, high := z.Floor.span(); z.Floor.Above != NoLimit && band.Basis != Unknown && !h.Grounded && band.Low < high-rounding {
		return fmt.Sprintf("comes down to %v, under the floor of %v", Height{band.Low, from}, z.Floor)
	}
	return ""
}
