package mavlink

import (
	"math"

	"github.com/cellpath/cellpath/mission"
)

// fieldRule says how a firmware stores one of an item's seven parameters.
type fieldRule uint8

const (
	unused     fieldRule = iota // reads back as 0
	exact                       // reads back as it was sent
	keptOrZero                  // exact on some versions, unused on others
	constant                    // reads back as one value, whatever was sent
	asUint8                     // cut to a whole number, like the next three
	asInt8
	asUint16
	asInt16
	asFloat16
	asFloat32    // an integer that passes through a float32
	asBool       // 1 if positive, else 0
	lowBit       // the lowest bit of a whole number
	signOnly     // -1 if negative, else 1
	signedRadius // 16 bits of whole metres, and a direction
	coarseRadius // a byte of metres or of tens of metres, and a direction
	turnCount    // a byte, or 256ths when below 1
	wrappedYaw   // degrees, stored as radians within one turn
	centimetres  // metres, cut to centimetres
)

// itemFields is an item's seven parameters, with NaN for an unset X or Y.
type itemFields [7]float64

func fieldsOf(it mission.Item) itemFields {
	f := itemFields{4: float64(it.X), 5: float64(it.Y), 6: float64(it.Z)}
	for i, p := range it.Params {
		f[i] = float64(p)
	}
	for i, v := range [...]int32{it.X, it.Y} {
		if v == mission.Unset || v == math.MinInt32 {
			f[4+i] = math.NaN()
		}
	}
	return f
}

func (f itemFields) store(it *mission.Item) {
	for i := range it.Params {
		it.Params[i] = float32(f[i])
	}
	for i, v := range [...]*int32{&it.X, &it.Y} {
		*v = mission.Unset
		if !math.IsNaN(f[4+i]) {
			*v = int32(f[4+i])
		}
	}
	it.Z = float32(f[6])
}

func isBlank(v float64) bool { return v == 0 || math.IsNaN(v) }

// holds reports whether the field has room for v, fractions aside.
func (r fieldRule) holds(v float64) bool {
	v = math.Trunc(v)
	within := func(low, high float64) bool { return math.IsNaN(v) || v >= low && v <= high }
	switch r {
	case asUint8, turnCount:
		return within(0, math.MaxUint8)
	case asInt8:
		return within(math.MinInt8, math.MaxInt8)
	case asUint16:
		return within(0, math.MaxUint16)
	case asInt16:
		return within(math.MinInt16, math.MaxInt16)
	case signedRadius, asFloat16:
		return within(-math.MaxUint16, math.MaxUint16)
	case coarseRadius:
		return within(-2559, 2559)
	case centimetres:
		return within(-82999, 82999)
	}
	return !math.IsInf(v, 0)
}

// cut returns what is left of v in a field that drops it or its fraction, and
// v itself for other fields.
func (r fieldRule) cut(v float64) float64 {
	switch r {
	case unused:
		return 0
	case turnCount:
		if v < 1 {
			return math.Trunc(v*256) / 256
		}
	case coarseRadius:
		if math.Abs(v) > 255 {
			return math.Trunc(v/10) * 10
		}
	case asUint8, asInt8, asUint16, asInt16, signedRadius:
	default:
		return v
	}
	if math.IsNaN(v) {
		return 0
	}
	return math.Trunc(v)
}

// explains reports whether a field that was sent one value may hold the other.
func (r fieldRule) explains(sent, stored float64) bool {
	if sent == stored || math.IsNaN(sent) && math.IsNaN(stored) {
		return true
	}
	switch r {
	case constant:
		return true
	case keptOrZero:
		return stored == 0
	case asBool:
		return sent > 0 && stored == 1 || !(sent > 0) && stored == 0
	case lowBit:
		return stored == math.Mod(math.Trunc(sent), 2)
	case signOnly:
		return sent < 0 && stored == -1 || !(sent < 0) && stored == 1
	case wrappedYaw:
		return math.Abs(math.Remainder(sent-stored, 360)) < 1e-3
	case centimetres:
		lost := math.Round(sent*100) - math.Round(stored*100)
		return lost == 0 || lost == math.Copysign(1, sent)
	case asFloat16:
		return math.Abs(sent-stored) <= math.Abs(sent)/1024
	case asFloat32:
		return float32(sent) == float32(stored)
	}
	return stored == r.cut(sent)
}

// exactCentimetres returns a value next to metres that ArduPilot, which
// multiplies in float32 and then truncates, stores as the nearest centimetre.
// Without it an altitude can lose a centimetre on every round trip.
func exactCentimetres(metres float32) float32 {
	want := math.Round(float64(metres) * 100)
	v := float32(want / 100)
	for range 4 {
		if math.Abs(float64(v)*100) >= math.Abs(want) {
			break
		}
		v = math.Nextafter32(v, 2*v)
	}
	return v
}

// exactYaw returns a value next to degrees that comes back as degrees from PX4's
// float32 radians, or degrees itself if there is none.
func exactYaw(degrees float32) float32 {
	const pi = float32(math.Pi)
	for _, towards := range [...]float32{360, 0} {
		for v, i := degrees, 0; i < 4; v, i = math.Nextafter32(v, towards), i+1 {
			if radians := v * (pi / 180); float32(radians)*(180/pi) == degrees {
				return v
			}
		}
	}
	return degrees
}
