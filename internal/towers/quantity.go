package towers

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
)

// unit is the symbol of a unit of length, frequency or power.
type unit string

const noUnit unit = ""

func (u unit) String() string { return string(u) }

// unitOf returns the unit that a lower-case word spells.
func unitOf(word string) unit {
	switch word {
	case "m", "meter", "meters", "metre", "metres", "metros", "metri", "м":
		return "m"
	case "km", "kilometer", "kilometers", "kilometre", "kilometres", "км":
		return "km"
	case "ft", "feet", "foot", "pieds", "pies":
		return "ft"
	case "mi", "mile", "miles":
		return "mi"
	case "nm", "nmi":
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
	return noUnit
}

// measures returns the role that u is a unit of, with radius for any length.
func (u unit) measures() role {
	switch u {
	case noUnit:
		return ""
	case "m", "km", "ft", "mi", "NM":
		return roleRadius
	case "Hz", "kHz", "MHz", "GHz":
		return roleFrequency
	}
	return rolePower
}

func (u unit) fits(r role) bool {
	if r != roleFrequency && r != rolePower {
		r = roleRadius
	}
	return u.measures() == r
}

// convert returns v in metres, MHz or dBm.
func (u unit) convert(v float64) float64 {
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

// splitUnit separates a value from the unit after it.
func splitUnit(value string) (string, unit) {
	value = tidy(value)
	if number, ok := strings.CutSuffix(value, "'"); ok {
		return number, "ft"
	}
	i := strings.LastIndexAny(value, "0123456789") + 1
	if u := unitOf(strings.ToLower(strings.Trim(value[i:], " ."))); u != noUnit {
		return value[:i], u
	}
	return value, noUnit
}

// The values that can be true of a base station.
const (
	maxRadius                  = 1e7
	maxHeight                  = 5000
	maxLikelyHeight            = 650 // for a column that may be above the sea
	minFrequency, maxFrequency = 150, 100_000
	minBandFrequency           = 380 // 257 to 263 are the numbers of millimetre-wave bands
	minPower, maxPower         = -30, 80
)

// parseCell reads the quantities of a row. A bad radius makes the row
// unusable. Another bad value is left out, like an empty one, and reported.
func (l *layout) parseCell(rec *record, r *row) *fault {
	nan := math.NaN()
	r.cell = Cell{nan, nan, nan, nan}
	for _, c := range l.quantities {
		field := rec.field(c.index)
		v, err := c.quantity(field, r)
		switch {
		case errors.Is(err, errAmbiguous):
			return c.ambiguous(field)
		case err != nil && c.role == roleRadius:
			return &fault{cause: "the radius is " + err.Error(), value: field}
		case err != nil:
			r.warnings = append(r.warnings, guessed(c.role, "some values in column %s are not a usable %s; the default is used for them",
				textfile.Quote(c.name), c.role))
		case c.role == roleRadius:
			r.cell.Radius = v
		case c.role == roleHeight:
			if r.cell.Height = v; v > maxLikelyHeight && c.rank != named {
				r.warnings = append(r.warnings, guessed(c.role, "column %s has heights that no mast has: if they are above the sea, use --columns height=none",
					textfile.Quote(c.name)))
			}
		case c.role == roleFrequency:
			r.cell.FrequencyMHz = v
		default:
			r.cell.PowerDBm = v
		}
	}
	return nil
}

func (c *column) ambiguous(field []byte) *fault {
	return &fault{fatal: true, value: field, cause: fmt.Sprintf("cannot tell a decimal mark from a thousands separator in column %s; "+
		"save the numbers without separators, or with other than three decimals", textfile.Quote(c.name))}
}

var errOutOfRange = errors.New("out of range")

// quantity returns a field in metres, MHz or dBm, or NaN if it is empty.
func (c *column) quantity(field []byte, r *row) (float64, error) {
	v, plain := c.plainNumber(field)
	u := c.unit
	if !plain {
		if isMissing(string(field)) {
			return math.NaN(), nil
		}
		var err error
		if v, u, err = c.parseWithUnit(string(field), r); err != nil {
			return 0, err
		}
	}
	if u == noUnit {
		u = c.impliedUnit(v, r)
	}
	low, high := c.plausibleRange()
	if v = u.convert(v); !(low <= v && v <= high) {
		return 0, errOutOfRange
	}
	return v, nil
}

var frequencySeparator = regexp.MustCompile(`[/;+|&-]|, `)

// parseWithUnit takes the highest of a list of frequencies, which reaches
// least far.
func (c *column) parseWithUnit(text string, r *row) (float64, unit, error) {
	text, u := splitUnit(text)
	switch {
	case u == noUnit:
		u = c.unit
	case !u.fits(c.role):
		return 0, u, errNotNumber
	}
	v, err := c.number(text, r)
	if c.role == roleFrequency && errors.Is(err, errNotNumber) {
		if _, band := parseRadios(text); band > 0 {
			return band, "MHz", nil
		}
		for _, part := range frequencySeparator.Split(text, 20) {
			var one float64
			if one, err = parseNumber(part, c.marks); err != nil {
				break
			}
			v = max(v, one)
		}
	}
	return v, u, err
}

// impliedUnit returns the unit of a bare number. Only one unit puts it among
// the cellular frequencies, unless it is a band's number, such as 20.
func (c *column) impliedUnit(v float64, r *row) unit {
	switch {
	case c.role == rolePower:
		r.warnings = append(r.warnings, guessed(c.role, "the power has no unit and was read as dBm; for watts, use --columns power=NAME:W"))
	case c.role != roleFrequency || c.rank == likely:
	case v <= maxFrequency/1e3:
		return "GHz"
	case v > maxFrequency*1e3:
		return "Hz"
	case v > maxFrequency:
		return "kHz"
	}
	return noUnit
}

func (c *column) plausibleRange() (low, high float64) {
	switch {
	case c.role == roleRadius:
		return 0, maxRadius
	case c.role == roleFrequency && c.rank == likely:
		return minBandFrequency, maxFrequency
	case c.role == roleFrequency:
		return minFrequency, maxFrequency
	case c.role == rolePower:
		return minPower, maxPower
	case c.rank == likely:
		return 0, maxLikelyHeight
	}
	return 0, maxHeight
}
