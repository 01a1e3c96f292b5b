package towers

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// row is a usable record.
type row struct {
	x, y     float64
	cell     Cell
	azimuths []float64 // each makes a cell of its own
	warnings finding.List
}

const causeOutOfRange = "latitude or longitude out of range"

const maxPlanar = 1e9 // metres from the origin

// parse reads the position and quantities of a record into r.
func (l *layout) parse(rec *table.Record, r *row) *table.Fault {
	if f := l.readPosition(rec, r); f != nil {
		return f
	}
	if l.grid != nil {
		if f := l.readGrid(rec); f != nil {
			return f
		}
	}
	return l.complete(rec, r, l.planar())
}

// complete checks the position in r, converts it, and adds the quantities.
func (l *layout) complete(rec *table.Record, r *row, planar bool) *table.Fault {
	cause := ""
	switch x, y := math.Abs(r.x), math.Abs(r.y); {
	case planar:
		if x > maxPlanar || y > maxPlanar {
			cause = "x or y out of range"
		}
	case x == 0 && y == 0:
		return &table.Fault{Cause: "position 0,0"}
	case l.crs.Projected() && x <= 180 && y <= 180:
		cause = "degrees, though the coordinate system is in metres"
	case l.crs.Projected():
		if p, ok := l.crs.Inverse(r.x, r.y); ok {
			r.x, r.y = p.Lon, p.Lat
		} else {
			cause = "outside the area of the coordinate system"
		}
	case x <= 180 && y <= 90:
	case x <= 90 && y <= 180:
		cause = table.CauseSwapped
	default:
		cause = causeOutOfRange
	}
	if cause != "" {
		return &table.Fault{Cause: cause, Value: fmt.Appendf(nil, "%.10g, %.10g", r.y, r.x)}
	}
	return l.parseCell(rec, r)
}

// spellsPosition reports whether a record has a position, be it out of range.
func (l *layout) spellsPosition(rec *table.Record) bool {
	f := l.readPosition(rec, &row{})
	return f == nil || f.Fatal || f.Cause == table.CauseSwapped || f.Cause == table.CauseRegrouped
}

func (l *layout) readPosition(rec *table.Record, r *row) (f *table.Fault) {
	switch {
	case l.lat != nil:
		if r.y, f = l.lat.Read(rec); f == nil {
			r.x, f = l.lon.Read(rec)
		}
	case l.x != nil:
		if r.x, f = l.readCoordinate(l.x, rec, r); f == nil {
			r.y, f = l.readCoordinate(l.y, rec, r)
		}
	default:
		f = l.readPairs(rec, r)
	}
	return f
}

func (l *layout) readCoordinate(c *table.Column, rec *table.Record, r *row) (float64, *table.Fault) {
	field := rec.Field(c.Index)
	v, u, err := l.readNumberAndUnit(c, rec, r)
	switch {
	case errors.Is(err, quantity.ErrAmbiguous):
		return 0, ambiguous(c, field)
	case err != nil:
		return 0, table.Unreadable(field)
	}
	return u.Convert(v), nil
}

// readPairs takes the position from the first column that holds a whole one.
func (l *layout) readPairs(rec *table.Record, r *row) *table.Fault {
	worst := &table.Fault{Cause: table.CauseNoPosition}
	for _, c := range l.pairs {
		f := l.readPair(c, rec.Field(c.Index), r)
		if f == nil || f.Fatal {
			return f
		}
		if worst.Cause == table.CauseNoPosition {
			worst = f
		}
	}
	return worst
}

var (
	wktPoint    = regexp.MustCompile(`(?i)^(?:SRID=(\d+);\s*)?(?:MULTI)?POINT\s*Z?M?\s*\(+\s*(\S+)\s+([^\s)]+)[^,)]*\)+$`)
	jsonPoint   = regexp.MustCompile(`["']coordinates["']\s*:\s*\[\s*([^\s,\[]+)\s*,\s*([^\s,\]]+)`)
	letterPair  = regexp.MustCompile(`^(.*\d\D*?[NSEW])[\s,;/]*(\d.*[NSEW])$|^([NSEW].*?)[\s,;/]*([NSEW].*)$`)
	pairDivider = []string{";", ", ", ",", "/", " "}
)

// readPair reads a WKT or GeoJSON point, or two angles.
func (l *layout) readPair(c *table.Column, field []byte, r *row) *table.Fault {
	text := quantity.Tidy(string(field))
	var x, y string
	if m := wktPoint.FindStringSubmatch(text); m != nil {
		if m[1] != "" {
			var err error
			if l.crs, err = crs.Parse(m[1]); err != nil {
				return &table.Fault{Fatal: true, Cause: err.Error()}
			}
		}
		x, y = m[2], m[3]
	} else if m := jsonPoint.FindStringSubmatch(text); m != nil {
		x, y = m[1], m[2]
	} else {
		return readAngles(c, text, field, r)
	}
	if !r.setPoint(x, y) {
		return table.Unreadable(field)
	}
	return nil
}

func (r *row) setPoint(x, y string) bool {
	var errX, errY error
	r.x, errX = quantity.Parse(x, quantity.NeverGrouped)
	r.y, errY = quantity.Parse(y, quantity.NeverGrouped)
	return errX == nil && errY == nil
}

// readAngles reads "lat, lon". Hemisphere letters or the column's name can
// reverse the order.
func readAngles(c *table.Column, text string, field []byte, r *row) *table.Fault {
	lat, lon, ok := splitAngles(strings.Trim(text, "()[] "))
	if !ok {
		return table.Unreadable(field)
	}
	name := words.Squash(c.Name)
	latAt, lonAt := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng"))
	switch {
	case lat.Hemisphere != 0:
		if lat.Axis() == quantity.Longitude {
			lat, lon = lon, lat
		}
	case latAt >= 0 && lonAt >= 0:
		if lonAt < latAt {
			lat, lon = lon, lat
		}
	case strings.HasPrefix(text, "["):
		return &table.Fault{Fatal: true, Value: field, Cause: fmt.Sprintf("column %s does not say which number is the latitude: "+
			"rename it lat_lon or lon_lat", textfile.Quote(c.Name))}
	case !strings.HasPrefix(name, "geopoint"): // always latitude first
		r.warnings = append(r.warnings, guessed(rolePosition, "column %s was read as latitude, then longitude; if it is the other way, rename it lon_lat",
			textfile.Quote(c.Name)))
	}
	var err error
	if r.y, err = lat.Signed(quantity.Latitude); err == nil {
		r.x, err = lon.Signed(quantity.Longitude)
	}
	return table.AngleFault(err, nil)
}

func splitAngles(text string) (first, second quantity.Angle, ok bool) {
	var splits [][]string
	if m := letterPair.FindStringSubmatch(text); m != nil {
		splits = append(splits, []string{m[1] + m[3], m[2] + m[4]})
	}
	for _, divider := range pairDivider {
		// "48,85" is one number with a decimal comma.
		if divider != "," || strings.ContainsAny(text, ".°") {
			splits = append(splits, slices.DeleteFunc(strings.Split(text, divider), func(s string) bool { return s == "" }))
		}
	}
	for _, parts := range splits {
		if len(parts) != 2 {
			continue
		}
		if first, ok = quantity.ParseAngle(parts[0]); ok {
			if second, ok = quantity.ParseAngle(parts[1]); ok {
				break
			}
		}
	}
	return first, second, ok
}
