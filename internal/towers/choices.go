package towers

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// choices are Options.Columns, checked.
type choices struct {
	columns  map[table.Role]choice
	crs      *crs.System
	sheet    string
	antennas bool
}

// choice is the column that the user named for a role.
type choice struct {
	name   string
	number int // from 1, if name is a number
	unit   quantity.Unit
}

func (c choice) none() bool { return c.name == "" || strings.EqualFold(c.name, "none") }

func parseChoices(o Options) (choices, error) {
	c := choices{antennas: o.Antennas, columns: map[table.Role]choice{}}
	for _, key := range slices.Sorted(maps.Keys(o.Columns)) {
		value := strings.TrimSpace(o.Columns[key])
		if words.Squash(key) == "sheet" {
			c.sheet = value
			continue
		}
		if words.Squash(key) == "crs" {
			var err error
			if c.crs, err = crs.Parse(value); err != nil {
				return c, err
			}
			continue
		}
		r := classify(0, key).Role
		if !slices.Contains(nameableRoles(), r) {
			return c, fmt.Errorf("--columns: unknown role %s: use crs, sheet or one of %s", textfile.Quote(key), nameableRoles())
		}
		ch := choice{name: value}
		if i := strings.LastIndexByte(value, ':'); i >= 0 && quantity.UnitNamed(words.Squash(value[i:])) != quantity.NoUnit {
			ch.name, ch.unit = value[:i], quantity.UnitNamed(words.Squash(value[i:]))
		}
		ch.number, _ = strconv.Atoi(ch.name) // stays 0 for a name
		c.columns[r] = ch
	}
	if (c.has(roleLat) || c.has(roleLon) || c.has(rolePosition)) && (c.has(roleX) || c.has(roleY)) {
		return c, errors.New("--columns: name either lat and lon, in degrees, or x and y, in metres")
	}
	if !o.Antennas { // one settings file serves runs with and without them
		c = c.without(roleAzimuth, roleTilt, roleMechanicalTilt, roleElectricalTilt)
	}
	return c, nil
}

// has reports whether the user named a column for a role.
func (c choices) has(r table.Role) bool { return !c.columns[r].none() }

// without returns the choices with no column for some roles.
func (c choices) without(roles ...table.Role) choices {
	c.columns = maps.Clone(c.columns)
	for _, r := range roles {
		c.columns[r] = choice{}
	}
	return c
}

// numbered reports whether any column is given by its number, which makes a
// header unnecessary.
func (c choices) numbered() bool {
	return slices.ContainsFunc(nameableRoles(), func(r table.Role) bool { return c.columns[r].number > 0 })
}

func (c choices) namesPosition() bool {
	return slices.ContainsFunc([]table.Role{roleLat, roleLon, roleX, roleY, rolePosition}, c.has)
}

// apply overrules the roles that detection gave to columns.
func (c choices) apply(columns []table.Column) {
	for i := range columns {
		if _, ok := c.columns[columns[i].Role]; ok && columns[i].Part <= table.Degrees {
			columns[i].Role = ""
		}
	}
	for _, r := range nameableRoles() {
		if i := c.columns[r].find(columns); i != table.Absent {
			col := &columns[i]
			col.Role, col.Rank, col.Part = r, table.Named, min(col.Part, table.Degrees)
			if u := c.columns[r].unit; u != quantity.NoUnit {
				col.Unit = u
			}
		}
	}
}

func (c choice) find(columns []table.Column) int {
	if c.none() {
		return table.Absent
	}
	if i := slices.IndexFunc(columns, func(col table.Column) bool { return col.Name == c.name }); i >= 0 && c.number == 0 {
		return i
	}
	if 0 < c.number && c.number <= len(columns) {
		return c.number - 1
	}
	want := words.Squash(c.name)
	return slices.IndexFunc(columns, func(col table.Column) bool { return want != "" && words.Squash(col.Name) == want })
}

// checkFound returns an error if a column that the user named is not in use.
func (c choices) checkFound(used []Column, names []string) error {
	for _, r := range nameableRoles() {
		if c.has(r) && !slices.ContainsFunc(used, func(u Column) bool { return u.Role == string(r) }) {
			return c.notFound(r, names)
		}
	}
	return nil
}

func (c choices) notFound(r table.Role, names []string) error {
	return fmt.Errorf("--columns: no column %s to use as %s; the file has %s", textfile.Quote(c.columns[r].name), r, quoteAll(names))
}

// noPosition explains that no coordinates were found among names.
func (c choices) noPosition(names []string) error {
	columns := classifyAll(names)
	for _, r := range nameableRoles() {
		if c.has(r) && c.columns[r].find(columns) == table.Absent {
			return c.notFound(r, names)
		}
	}
	if numbers := slices.DeleteFunc(slices.Clone(names), func(n string) bool { return !quantity.IsNumber(n) }); len(numbers) >= 2 {
		return fmt.Errorf("no header says which of %s are the coordinates: add one, or number them, "+
			"as in --columns lat=1,lon=2 for degrees or --columns x=1,y=2 for metres", quoteAll(names))
	}
	return fmt.Errorf("no latitude and longitude among the columns %s: name them with --columns lat=NAME,lon=NAME, "+
		"or position=NAME for both in one; if the names are garbled, set --encoding", quoteAll(names))
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, n := range names {
		quoted[i] = textfile.Quote(n)
	}
	return listed(quoted)
}

// listed joins the first of many items.
func listed(items []string) string {
	const most = 30
	switch {
	case len(items) == 0:
		return "none"
	case len(items) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
