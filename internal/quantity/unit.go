package quantity

import (
	"math"
	"strings"
)

// Unit is the symbol of a unit of length, frequency or power.
type Unit string

// NoUnit is the unit of a bare number.
const NoUnit Unit = ""

// UnitNamed returns the unit that a lower-case word spells.
func UnitNamed(word string) Unit {
	switch word {
	case "m", "meter", "meters", "metre", "metres", "metros", "metri", "м":
		return "m"
	case "km", "kms", "kilometer", "kilometers", "kilometre", "kilometres", "км":
		return "km"
	case "ft", "feet", "foot", "pieds", "pies":
		return "ft"
	case "mi", "mile", "miles":
		return "mi"
	case "nm", "nmi", "nauticalmile", "nauticalmiles":
		return "NM"
	case "hz":
		return "Hz"
	case "khz":
		return "kHz"
	case "mhz", "мгц":
		return "MHz"
	case "ghz":
		return "GHz"
	case "dbm":
		return "dBm"
	case "dbw":
		return "dBW"
	case "mw":
		return "mW"
	case "w", "watt", "watts", "вт":
		return "W"
	case "kw":
		return "kW"
	}
	return NoUnit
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
	case "m", "km", "ft", "mi", "NM":
		return Length
	case "Hz", "kHz", "MHz", "GHz":
		return Frequency
	}
	return Power
}

// Convert returns v in metres, MHz or dBm.
func (u Unit) Convert(v float64) float64 {
	switch u {
	case "km", "GHz":
		return v * 1e3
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
	if number, ok := strings.CutSuffix(value, "'"); ok {
		return number, "ft"
	}
	i := strings.LastIndexAny(value, "0123456789") + 1
	if u := UnitNamed(strings.ToLower(strings.Trim(value[i:], " ."))); u != NoUnit {
		return value[:i], u
	}
	return value, NoUnit
}
