package towers

import (
	"errors"
	"fmt"
	"math"
	"regexp"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
)

// fits reports whether a unit can be that of a role's values.
func fits(u quantity.Unit, r table.Role) bool {
	switch r {
	case roleFrequency:
		return u.Dimension() == quantity.Frequency
	case rolePower:
		return u.Dimension() == quantity.Power
	}
	return u.Dimension() == quantity.Length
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

var blankCell = Cell{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}

// parseCell reads the quantities of a row. A bad radius makes the row
// unusable. Another bad value is left out, like an empty one, and reported.
func (l *layout) parseCell(rec *table.Record, r *row) *table.Fault {
	r.cell = blankCell
	if l.antennas != nil {
		l.antennas.read(rec, r)
	}
	for _, c := range l.quantities {
		field := rec.Field(c.Index)
		v, err := l.readQuantity(c, rec, r)
		switch {
		case errors.Is(err, quantity.ErrAmbiguous):
			return ambiguous(c, field)
		case err != nil && c.Role == roleRadius:
			if beside := l.units[c]; beside != nil {
				field = fmt.Appendf(nil, "%s %s", field, rec.Field(beside.Index))
			}
			return &table.Fault{Cause: "the radius is " + err.Error(), Value: field}
		case err != nil:
			r.warnings = append(r.warnings, unusableValue(c))
		case c.Role == roleRadius:
			r.cell.Radius = v
		case c.Role == roleHeight:
			if r.cell.Height = v; v > maxLikelyHeight && c.Rank != table.Named {
				r.warnings = append(r.warnings, guessed(c.Role, "column %s has heights that no mast has: if they are above the sea, use --columns height=none",
					textfile.Quote(c.Name)))
			}
		case c.Role == roleFrequency:
			r.cell.FrequencyMHz = v
		default:
			r.cell.PowerDBm = v
		}
	}
	return nil
}

func unusableValue(c *table.Column) finding.Finding {
	return guessed(c.Role, "some values in column %s are not a usable %s; the default is used for them", textfile.Quote(c.Name), c.Role)
}

func ambiguous(c *table.Column, field []byte) *table.Fault {
	return &table.Fault{Fatal: true, Value: field, Cause: fmt.Sprintf("cannot tell a decimal mark from a thousands separator in column %s; "+
		"save the numbers without separators, or with other than three decimals", textfile.Quote(c.Name))}
}

var (
	errOutOfRange = errors.New("out of range")
	errMissing    = errors.New("missing")
)

// readQuantity returns a field in metres, MHz or dBm, or NaN if it is empty.
func (l *layout) readQuantity(c *table.Column, rec *table.Record, r *row) (float64, error) {
	v, u, err := l.readNumberAndUnit(c, rec, r)
	if errors.Is(err, errMissing) {
		return math.NaN(), nil
	} else if err != nil {
		return 0, err
	}
	if u == quantity.NoUnit {
		u = impliedUnit(c, v, r)
	}
	low, high := plausibleRange(c)
	if v = u.Convert(v); !(low <= v && v <= high) {
		return 0, errOutOfRange
	}
	return v, nil
}

// readNumberAndUnit takes the unit from the value, or else from a column beside
// it or the header.
func (l *layout) readNumberAndUnit(c *table.Column, rec *table.Record, r *row) (v float64, u quantity.Unit, err error) {
	field := rec.Field(c.Index)
	v, plain := c.PlainNumber(field)
	if !plain {
		if quantity.IsMissing(string(field)) {
			return 0, u, errMissing
		}
		if v, u, err = parseWithUnit(c, string(field), r); err != nil || u != quantity.NoUnit {
			return v, u, err
		}
	}
	u, err = l.unitOf(c, rec, r)
	return v, u, err
}

var frequencySeparator = regexp.MustCompile(`[/;+|&-]|, `)

// parseWithUnit takes the highest of a list of frequencies, which reaches
// least far.
func parseWithUnit(c *table.Column, text string, r *row) (float64, quantity.Unit, error) {
	text, u := quantity.SplitUnit(text)
	if u != quantity.NoUnit && !fits(u, c.Role) {
		return 0, u, quantity.ErrNotNumber
	}
	v, err := readNumber(c, text, r)
	if c.Role == roleFrequency && errors.Is(err, quantity.ErrNotNumber) {
		if _, band := parseRadios(text); band > 0 {
			return band, "MHz", nil
		}
		for _, part := range frequencySeparator.Split(text, 20) {
			var one float64
			if one, err = quantity.Parse(part, c.Marks); err != nil {
				break
			}
			v = max(v, one)
		}
	}
	return v, u, err
}

// impliedUnit returns the unit of a bare number. Only one unit puts it among
// the cellular frequencies, unless it is a band's number, such as 20.
func impliedUnit(c *table.Column, v float64, r *row) quantity.Unit {
	switch {
	case c.Role == rolePower:
		r.warnings = append(r.warnings, guessed(c.Role, "the power has no unit and was read as dBm; for watts, use --columns power=NAME:W"))
	case c.Role != roleFrequency || c.Rank == table.Likely:
	case v <= maxFrequency/1e3:
		return "GHz"
	case v > maxFrequency*1e3:
		return "Hz"
	case v > maxFrequency:
		return "kHz"
	}
	return quantity.NoUnit
}

func plausibleRange(c *table.Column) (low, high float64) {
	switch {
	case c.Role == roleRadius:
		return 0, maxRadius
	case c.Role == roleFrequency && c.Rank == table.Likely:
		return minBandFrequency, maxFrequency
	case c.Role == roleFrequency:
		return minFrequency, maxFrequency
	case c.Role == rolePower:
		return minPower, maxPower
	case c.Rank == table.Likely:
		return 0, maxLikelyHeight
	}
	return 0, maxHeight
}

// readNumber reads a value of c, and warns if it took a doubtful mark for a
// thousands separator.
func readNumber(c *table.Column, text string, r *row) (float64, error) {
	v, err := quantity.Parse(text, c.Marks)
	if err == nil && math.Abs(v) >= 1000 && quantity.IsAmbiguous(text) {
		r.warnings = append(r.warnings, guessed(c.Role, "numbers such as 1,500 or 1.500 in column %s were read as thousands", textfile.Quote(c.Name)))
	}
	return v, err
}
