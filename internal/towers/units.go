package towers

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// unitColumn is a column that gives the unit of another, row by row.
type unitColumn struct {
	*table.Column
	units memo[statedUnit]
	// general marks a name such as "unit", which does not say whose unit it is,
	// and shared one that both the radius and the height take.
	general, shared bool
}

type statedUnit struct {
	unit quantity.Unit
	err  error
}

// chooseUnits finds the column, if any, that holds the unit of each number. A
// unit that the user gave needs none.
func (l *layout) chooseUnits(c choices) {
	numbers := l.quantities
	if l.x != nil {
		numbers = slices.Concat(numbers, []*table.Column{l.x, l.y})
	}
	l.units = map[*table.Column]*unitColumn{}
	for _, number := range numbers {
		column, general := l.ownUnitColumn(number), false
		if column == nil && number.Unit == quantity.NoUnit && !l.openCellID && (l.planar() || number != l.x && number != l.y) {
			column, general = l.generalUnitColumn(number), true
		}
		if column == nil || c.columns[number.Role].unit != quantity.NoUnit {
			continue
		}
		l.units[number] = &unitColumn{Column: column, general: general, units: newMemo(func(text string) statedUnit {
			u, err := quantity.ParseUnit(text)
			return statedUnit{u, err}
		})}
		l.use(&table.Column{Index: column.Index, Name: column.Name, Role: number.Role + " unit"})
	}
	radius, height := l.units[l.columns.Best(roleRadius, table.Whole)], l.units[l.columns.Best(roleHeight, table.Whole)]
	if radius != nil && height != nil && radius.Column == height.Column {
		radius.shared, height.shared = true, true
	}
}

// ownUnitColumn returns the column such as "radius_unit" for a number: named for
// its column, or else for its role.
func (l *layout) ownUnitColumn(number *table.Column) (found *table.Column) {
	_, bare := quantity.UnitInName(words.OfName(number.Name))
	for _, c := range l.columns.Candidates(roleUnit, table.Whole) {
		switch owner, _ := quantity.UnitOf(c.Name); {
		case owner == "":
		case owner == words.Squash(number.Name) || owner == strings.Join(bare, ""):
			return c
		case found != nil || l.hasName(" "+owner+" "): // it is another column's
		case number == l.x || number == l.y:
			if words.In(owner, " xy coord coords coordinate coordinates position ") {
				found = c
			}
		case classify(0, owner).Role == number.Role:
			found = c
		}
	}
	return found
}

// generalUnitColumn returns the column such as "unit" for a number. Of several,
// each belongs to the column before it.
func (l *layout) generalUnitColumn(number *table.Column) *table.Column {
	general := slices.DeleteFunc(l.columns.Candidates(roleUnit, table.Whole), func(c *table.Column) bool {
		owner, _ := quantity.UnitOf(c.Name)
		return owner != ""
	})
	for _, c := range general {
		if len(general) == 1 || c.Index == number.Index+1 {
			return c
		}
	}
	for _, c := range general {
		if !slices.ContainsFunc(l.quantities, func(q *table.Column) bool { return c.Index == q.Index+1 }) {
			return c
		}
	}
	return nil
}

var errTwoUnits = errors.New("in one unit by its header and in another by its row")

// unitOf returns the unit of a record's bare number in column c.
func (l *layout) unitOf(c *table.Column, rec *table.Record, r *row) (quantity.Unit, error) {
	beside := l.units[c]
	if beside == nil {
		return c.Unit, nil
	}
	field := rec.Field(beside.Index)
	switch stated := beside.units.of(field); {
	case stated == statedUnit{}:
		return c.Unit, nil
	case beside.general:
		return beside.generalUnit(c, stated, field, r), nil
	case !fits(stated.unit, c.Role):
		return quantity.NoUnit, quantity.ErrUnit
	case c.Unit != quantity.NoUnit && c.Unit != stated.unit:
		return quantity.NoUnit, errTwoUnits
	default:
		return stated.unit, nil
	}
}

// generalUnit returns the stated unit if it can be that of column c, and warns
// where it might not be.
func (u *unitColumn) generalUnit(c *table.Column, stated statedUnit, field []byte, r *row) quantity.Unit {
	size := stated.unit.Convert(1)
	switch {
	case stated.err != nil && !bytes.ContainsAny(field, "0123456789"): // with digits it is a cell's or a flat's number
		r.warnings = append(r.warnings, guessed(c.Role, "column %s holds units that are not known, and the %s was read without them (see --columns %[2]s=NAME:UNIT)",
			textfile.Quote(u.Name), c.Role))
		return quantity.NoUnit
	case !fits(stated.unit, c.Role) || c.Role == roleHeight && size > 1: // no mast is measured in miles
		return quantity.NoUnit
	case u.shared && size < 1 || c.Role == roleRadius && size > 1 && u.Index != c.Index+1:
		r.warnings = append(r.warnings, guessed(c.Role, "column %s was taken for the unit of the %s (see --columns %[2]s=NAME:UNIT)",
			textfile.Quote(u.Name), c.Role))
	}
	return stated.unit
}
