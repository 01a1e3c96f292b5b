package table

import (
	"cmp"
	"slices"

	"github.com/cellpath/cellpath/internal/quantity"
)

// Absent is the index of a column that a table lacks.
const Absent = -1

// Role is what a column holds. Callers add their own.
type Role string

// The roles that this package recognises.
const (
	Lat      Role = "lat"
	Lon      Role = "lon"
	Position Role = "position" // both in one column
)

// Rank is how surely a column's name gives its role.
type Rank int

// The ranks, rising.
const (
	Likely Rank = 1 + iota
	Good
	Sure
	Named // by the user
)

// Part is what a column holds of a latitude or longitude. Any other column is Whole.
type Part int

// The parts.
const (
	Whole Part = iota
	Degrees
	Minutes
	Seconds
	Hemisphere
)

// Column is a column and what its name says.
type Column struct {
	Index int
	Name  string
	Role  Role // empty if unknown
	Rank  Rank
	Part  Part
	Unit  quantity.Unit
	Marks quantity.Marks
}

// PlainNumber is the fast way to read a field of c. It leaves anything but a
// bare number, and a number that is in doubt, to quantity.Parse.
func (c *Column) PlainNumber(field []byte) (float64, bool) {
	if n := len(field); c.Marks != quantity.DecimalPoint && n > 4 && field[n-4] == '.' {
		return 0, false
	}
	return quantity.ParsePlain(field)
}

// Columns are the columns of one table.
type Columns []Column

// Candidates returns the columns of a role, by falling rank and then in order.
func (cs Columns) Candidates(r Role, part Part) []*Column {
	var found []*Column
	for i := range cs {
		if c := &cs[i]; c.Role == r && c.Part == part {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, func(a, b *Column) int { return cmp.Compare(b.Rank, a.Rank) })
	return found
}

// Best returns the first of the Candidates, or nil.
func (cs Columns) Best(r Role, part Part) *Column {
	if found := cs.Candidates(r, part); len(found) > 0 {
		return found[0]
	}
	return nil
}

// IndexOf returns the index of a column, or Absent for nil.
func IndexOf(c *Column) int {
	if c == nil {
		return Absent
	}
	return c.Index
}
