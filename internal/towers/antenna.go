package towers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// antennaColumns say where a cell's antenna points.
type antennaColumns struct {
	azimuth *table.Column // may be nil
	// tilts add up to the downtilt.
	tilts []tiltColumn
}

type tiltColumn struct {
	*table.Column
	// The name, or the user, says which way is positive. Registers differ.
	upwards, downwards bool
}

// chooseAntennas takes the whole tilt if a column has it, and otherwise its parts.
func (l *layout) chooseAntennas() {
	best := func(r table.Role) *table.Column { return l.columns.Best(r, table.Whole) }
	a := &antennaColumns{azimuth: best(roleAzimuth)}
	isNil := func(c *table.Column) bool { return c == nil }
	parts := slices.DeleteFunc([]*table.Column{best(roleMechanicalTilt), best(roleElectricalTilt)}, isNil)
	tilts := parts
	switch whole := best(roleTilt); {
	case whole != nil && (whole.Rank > table.Likely || len(parts) == 0):
		if tilts = []*table.Column{whole}; len(parts) == 1 && whole.Rank < table.Sure {
			l.warn(guessed(roleTilt, "column %s was taken for the whole tilt, and %s was not added (see --columns)",
				textfile.Quote(whole.Name), textfile.Quote(parts[0].Name)))
		}
	case len(parts) == 1 && parts[0].Rank != table.Named:
		l.warn(guessed(roleTilt, "column %s is only a part of the tilt, and was taken for the whole (see --columns)", textfile.Quote(parts[0].Name)))
	}
	for _, c := range tilts {
		upwards := words.AnyIn(words.OfName(c.Name), " elevation elevacao elevacion uptilt ")
		a.tilts = append(a.tilts, tiltColumn{c, upwards, c.Rank == table.Named || strings.Contains(words.Squash(c.Name), "down")})
	}
	for _, c := range slices.DeleteFunc(slices.Concat([]*table.Column{a.azimuth}, tilts), isNil) {
		if words.AnyIn(words.OfName(c.Name), " rad radian radians gon mils ") {
			l.err = fmt.Errorf("column %s is not in degrees: convert it", textfile.Quote(c.Name))
		}
		l.useOne(c)
		l.antennas = a
	}
}

// read sets the tilt of r's cell, and the azimuths of its sectors.
func (a *antennaColumns) read(rec *table.Record, r *row) {
	if c := a.azimuth; c != nil {
		var ok bool
		if r.azimuths, ok = parseAzimuths(rec.Cell(c.Index)); !ok {
			r.warnings = append(r.warnings, unusableValue(c))
		}
	}
	tilt, given := 0.0, false
	for _, c := range a.tilts {
		text := rec.Cell(c.Index)
		if quantity.IsMissing(text) {
			continue
		}
		v, ok := parseDegrees(text)
		switch {
		case !ok || math.Abs(v) > 90:
			r.warnings = append(r.warnings, unusableValue(c.Column))
			return
		case c.upwards:
			v = -v
		case v < 0 && !c.downwards:
			r.warnings = append(r.warnings, guessed(roleTilt, "negative values in column %s were read as upwards; if they point down, rename it elevation_angle",
				textfile.Quote(c.Name)))
		}
		tilt, given = tilt+v, true
	}
	if given {
		r.cell.Tilt = tilt
	}
}

var compassPoints = strings.Fields("n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw")

// parseAzimuths reads one direction, or a site's several as in "0;120;240". It
// returns none for an antenna that has no direction.
func parseAzimuths(text string) (azimuths []float64, ok bool) {
	if v, ok := quantity.ParsePlain([]byte(text)); ok && v > 0 && v < 360 {
		return []float64{v}, true
	}
	if quantity.IsMissing(text) || words.In(words.Squash(text), " omni omnidirectional nd ") {
		return nil, true
	}
	// One comma with no space after it is a decimal mark.
	divider := func(r rune) bool { return strings.ContainsRune(";/|", r) }
	if strings.Count(text, ",") > 1 && !strings.ContainsFunc(text, divider) || strings.Contains(text, ", ") {
		text = strings.ReplaceAll(text, ",", ";")
	}
	const mostSectors = 12
	for part := range strings.FieldsFuncSeq(strings.Trim(text, "[]"), divider) {
		v, ok := parseDegrees(part)
		if point := slices.Index(compassPoints, words.Squash(part)); point >= 0 {
			v, ok = 22.5*float64(point), true
		}
		if !ok || v < -180 || v > 360 || len(azimuths) == mostSectors {
			return nil, false
		}
		if v < 0 {
			v += 360
		}
		azimuths = append(azimuths, math.Mod(math.Abs(v), 360)) // neither -0 nor 360
	}
	return azimuths, true
}

func parseDegrees(text string) (float64, bool) {
	if v, ok := quantity.ParsePlain([]byte(text)); ok {
		return v, true
	}
	v, err := quantity.Parse(strings.TrimSuffix(strings.TrimSuffix(quantity.Tidy(text), "°"), "deg"), quantity.NeverGrouped)
	return v, err == nil
}
