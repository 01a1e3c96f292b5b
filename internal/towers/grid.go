package towers

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/words"
)

// gridInName returns the projected system that the name of an easting gives, as
// "x_lambert_93" and "E (EPSG:25832)" do, or nil.
func gridInName(name string) *crs.System {
	rest := slices.DeleteFunc(words.OfName(name), func(w string) bool {
		return words.In(w, " x e east easting eastings rechtswert ostwert coord coordinate coordonnee m ")
	})
	if s, err := crs.Parse(strings.Join(rest, " ")); err == nil && s.Projected() && !words.IsDigits(strings.Join(rest, "")) {
		return s
	}
	return nil
}

// gridColumn is a column that gives each row's EPSG code or UTM zone.
type gridColumn struct {
	index   int
	systems memo[*crs.System]
}

// chooseGrid works out the system of x and y. Columns that the user named as x
// and y, with no system, are metres in a plane.
func (l *layout) chooseGrid() {
	if l.x == nil || l.crs == nil && l.x.Rank == table.Named {
		return
	}
	if l.crs == nil {
		l.crs = gridInName(l.x.Name)
	}
	whole := l.crs
	for _, c := range l.columns {
		var read func(string) *crs.System
		name := words.Squash(c.Name)
		beside := c.Index == min(l.x.Index, l.y.Index)-1 || c.Index == max(l.x.Index, l.y.Index)+1
		switch {
		case words.In(name, " epsg epsgcode srid srs crs ") && (whole != nil || l.x.Role == roleEasting):
			read = func(text string) *crs.System {
				s, _ := crs.Parse(strings.TrimSuffix(text, ".0")) // nil skips the row
				return s
			}
		case whole.IsUTM() && (words.In(name, " utmzone zoneutm zonautm huso husoutm fuso fusoutm ") || beside && words.In(name, " zone zona ")):
			read = func(text string) *crs.System {
				zone, _ := strconv.Atoi(strings.TrimRightFunc(strings.TrimSpace(text), func(r rune) bool { return !unicode.IsDigit(r) }))
				return whole.InZone(zone)
			}
		default:
			continue
		}
		c.Role = "crs"
		l.grid = &gridColumn{l.use(&c), newMemo(func(text string) *crs.System {
			if quantity.IsMissing(text) {
				return whole
			}
			return read(text)
		})}
		return
	}
}

// readGrid sets the layout's system to that of a record.
func (l *layout) readGrid(rec *table.Record) *table.Fault {
	field := rec.Field(l.grid.index)
	if l.crs = l.grid.systems.of(field); l.crs == nil {
		return &table.Fault{Cause: "the coordinate system is missing or not supported", Value: field}
	}
	return nil
}
