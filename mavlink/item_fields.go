package mavlink

import (
	"math"

	"github.com/cellpath/cellpath/mission"
)

// fieldRule says how a firmware stores one of an item's seven parameters.
// The letters are what the tables of commands are written in.
type fieldRule byte

const (
	fieldKept     fieldRule = '='
	fieldUnused   fieldRule = '-' // reads back as 0
	fieldOptional fieldRule = 'o' // kept by some versions, 0 on others
	fieldFixed    fieldRule = '*' // reads back as a constant
	fieldUint8    fieldRule = 'b'
	fieldInt8     fieldRule = 'B'
	fieldUint16   fieldRule = 'w'
	fieldInt16    fieldRule = 'W'
	fieldRadius   fieldRule = 'r' // 16 bits of whole metres, and a direction
	fieldFlag     fieldRule = '?' // 1 if positive, else 0
	fieldLowBit   fieldRule = '1' // the lowest bit of a whole number
	fieldSign     fieldRule = 's' // -1 if negative, else 1
	fieldYaw      fieldRule = 'y' // degrees, by way of radians in one turn
	fieldCentis   fieldRule = 'c' // metres, cut to centimetres
	fieldTurns    fieldRule = 't' // a byte, or 256ths when below 1
	fieldOrbit    fieldRule = 'R' // a byte of metres or of tens of metres, and a direction
	fieldHalf     fieldRule = 'h' // a 16-bit float
	fieldFloat    fieldRule = 'f' // an integer held in a float32
)

// commandRules has a fieldRule for each of the seven parameters.
type commandRules struct {
	fields string
	// located commands have a position in their last three parameters.
	located bool
}

func located(fields string) commandRules   { return commandRules{fields, true} }
func unlocated(fields string) commandRules { return commandRules{fields, false} }

func (c commandRules) rule(i int) fieldRule { return fieldRule(c.fields[i]) }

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
	case fieldUint8, fieldTurns:
		return within(0, math.MaxUint8)
	case fieldInt8:
		return within(math.MinInt8, math.MaxInt8)
	case fieldUint16:
		return within(0, math.MaxUint16)
	case fieldInt16:
		return within(math.MinInt16, math.MaxInt16)
	case fieldRadius, fieldHalf:
		return within(-math.MaxUint16, math.MaxUint16)
	case fieldOrbit:
		return within(-2559, 2559)
	case fieldCentis:
		return within(-82999, 82999)
	}
	return !math.IsInf(v, 0)
}

// cut returns what is left of v in a field that drops it or its fraction, and
// v itself for other fields.
func (r fieldRule) cut(v float64) float64 {
	switch r {
	case fieldUnused:
		return 0
	case fieldTurns:
		if v < 1 {
			return math.Trunc(v*256) / 256
		}
	case fieldOrbit:
		if math.Abs(v) > 255 {
			return math.Trunc(v/10) * 10
		}
	case fieldUint8, fieldInt8, fieldUint16, fieldInt16, fieldRadius:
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
	case fieldFixed:
		return true
	case fieldOptional:
		return stored == 0
	case fieldFlag:
		return sent > 0 && stored == 1 || !(sent > 0) && stored == 0
	case fieldLowBit:
		return stored == math.Mod(math.Trunc(sent), 2)
	case fieldSign:
		return sent < 0 && stored == -1 || !(sent < 0) && stored == 1
	case fieldYaw:
		return math.Abs(math.Remainder(sent-stored, 360)) < 1e-3
	case fieldCentis:
		lost := math.Round(sent*100) - math.Round(stored*100)
		return lost == 0 || lost == math.Copysign(1, sent)
	case fieldHalf:
		return math.Abs(sent-stored) <= math.Abs(sent)/1024
	case fieldFloat:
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
