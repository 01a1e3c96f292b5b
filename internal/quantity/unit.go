package quantity

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/cellpath/cellpath/internal/words"
)

// Unit is the symbol of a unit of length, frequency or power.
type Unit string

// NoUnit is the unit of a bare number.
const NoUnit Unit = ""

// spellings holds each unit's names, as words.Squash writes them.
//
//nolint:misspell // other languages
var spellings = map[Unit]string{
	"mm":  "mm millimeter millimeters millimetre millimetres",
	"cm":  "cm centimeter centimeters centimetre centimetres",
	"dm":  "dm decimeter decimeters decimetre decimetres",
	"m":   "m meter meters metern metre metres metros metri mtr mtrs mts м 米",
	"km":  "km kms kilometer kilometers kilometern kilometre kilometres kilometros quilometros chilometri км 公里",
	"in":  "inch inches",
	"ft":  "ft feet foot fuss pied pieds pies pes piedi voet",
	"yd":  "yd yds yard yards",
	"mi":  "mi mile miles statutemile statutemiles",
	"NM":  "nm nmi nauticalmile nauticalmiles nauticmiles seemeile seemeilen millesnautiques millesmarins millasnauticas",
	"Hz":  "hz hertz",
	"kHz": "khz kilohertz",
	"MHz": "mhz megahertz мгц",
	"GHz": "ghz gigahertz ггц",
	"dBm": "dbm dbmw дбм",
	"dBW": "dbw",
	"mW":  "mw milliwatt milliwatts",
	"W":   "w watt watts vatios вт",
	"kW":  "kw kilowatt kilowatts",
}

var unitsByName = func() map[string]Unit {
	units := map[string]Unit{}
	for u, names := range spellings {
		for name := range strings.FieldsSeq(names) {
			units[name] = u
		}
	}
	return units
}()

// UnitNamed returns the unit that a lower-case word spells.
func UnitNamed(word string) Unit { return unitsByName[word] }

// ErrUnit is the error for a unit that is unknown, or measures something else.
var ErrUnit = errors.New("in an unknown unit")

// ParseUnit reads a text that is only a unit, such as "FT", "[m AGL]" or
// "Nautical Miles". For a missing value it returns NoUnit.
func ParseUnit(text string) (Unit, error) {
	switch name := strings.TrimSuffix(strings.TrimPrefix(words.Squash(text), "esri"), "agl"); {
	case UnitNamed(name) != NoUnit:
		return UnitNamed(name), nil
	case name == "in":
		return "in", nil
	case strings.TrimSpace(text) == "'":
		return "ft", nil
	case IsMissing(text):
		return NoUnit, nil
	}
	return NoUnit, ErrUnit
}

// Dimension is what a unit measures.
type Dimension int

// The dimensions. NoUnit has none of them.
const (
	Length Dimension = 1 + iota
	Frequency
	Power
)

// Dimension returns what u measures.
func (u Unit) Dimension() Dimension {
	switch u {
	case NoUnit:
		return 0
	case "dBm", "dBW", "mW", "W", "kW":
		return Power
	case "Hz", "kHz", "MHz", "GHz":
		return Frequency
	}
	return Length
}

// Convert returns v in metres, MHz or dBm.
func (u Unit) Convert(v float64) float64 {
	switch u {
	case "km", "GHz":
		return v * 1e3
	case "mm":
		return v / 1e3
	case "cm":
		return v / 100
	case "dm":
		return v / 10
	case "in":
		return v * 0.0254
	case "yd":
		return v * 0.9144
	case "ft":
		return v * 0.3048
	case "mi":
		return v * 1609.344
	case "NM":
		return v * 1852
	case "Hz":
		return v / 1e6
	case "kHz":
		return v / 1e3
	case "dBW":
		return v + 30
	case "mW":
		return 10 * math.Log10(v)
	case "W":
		return 10*math.Log10(v) + 30
	case "kW":
		return 10*math.Log10(v) + 60
	}
	return v
}

// SplitUnit separates a value from the unit after it.
func SplitUnit(value string) (string, Unit) {
	value = Tidy(value)
	i := strings.LastIndexAny(value, "0123456789") + 1
	if u, _ := ParseUnit(value[i:]); u != NoUnit {
		return value[:i], u
	}
	return value, NoUnit
}

// Read returns a value such as "0.5 NM" in metres, MHz or dBm. A bare number is
// in the unit given, which its column or a property beside it may state.
func Read(text string, marks Marks, d Dimension, otherwise Unit) (float64, error) {
	number, u := SplitUnit(text)
	if u = cmp.Or(u, otherwise); u != NoUnit && u.Dimension() != d {
		return 0, ErrUnit
	}
	v, err := Parse(number, marks)
	return u.Convert(v), err
}
