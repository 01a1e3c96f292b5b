package towers

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/textfile"
)

// row is a usable record.
type row struct {
	x, y     float64
	cell     Cell
	warnings finding.List
}

// fault is why a record is unusable.
type fault struct {
	cause string // from a small set, by which skipped rows are counted
	value []byte // the text at fault
	fatal bool   // the whole file is in doubt
}

// The causes that say something about the whole file when they are common.
const (
	causeSwapped    = "out of range, as if latitude and longitude were swapped"
	causeOutOfRange = "latitude or longitude out of range"
	causeNoPosition = "no position"
	causeUnreadable = "the position is not readable"
	causeRegrouped  = "a spreadsheet has taken the decimal point for a thousands separator: import the original again, with these columns as text"
)

const maxPlanar = 1e9 // metres from the origin

func unreadable(field []byte) *fault {
	if isMissing(string(field)) {
		return &fault{cause: causeNoPosition}
	}
	if regrouped.Match(field) {
		return &fault{cause: causeRegrouped, value: field}
	}
	return &fault{cause: causeUnreadable, value: field}
}

// regrouped matches what becomes of 47.397712 in a spreadsheet with decimal commas.
var regrouped = regexp.MustCompile(`^-?\d{1,3}(\.\d{3}){2,}$`)

// parse reads the position and quantities of a record into r.
func (l *layout) parse(rec *record, r *row) *fault {
	if f := l.readPosition(rec, r); f != nil {
		return f
	}
	return l.complete(rec, r, l.planar())
}

// complete checks the position in r, converts it, and adds the quantities.
func (l *layout) complete(rec *record, r *row, planar bool) *fault {
	cause := ""
	switch x, y := math.Abs(r.x), math.Abs(r.y); {
	case planar:
		if x > maxPlanar || y > maxPlanar {
			cause = "x or y out of range"
		}
	case x == 0 && y == 0:
		return &fault{cause: "position 0,0"}
	case l.crs.projected():
		if !l.crs.toDegrees(r) {
			cause = "outside the area of the coordinate system"
		}
	case x <= 180 && y <= 90:
	case x <= 90 && y <= 180:
		cause = causeSwapped
	default:
		cause = causeOutOfRange
	}
	if cause != "" {
		return &fault{cause: cause, value: fmt.Appendf(nil, "%.10g, %.10g", r.y, r.x)}
	}
	return l.parseCell(rec, r)
}

// spellsPosition reports whether a record has a position, be it out of range.
func (l *layout) spellsPosition(rec *record) bool {
	f := l.readPosition(rec, &row{})
	return f == nil || f.fatal || f.cause == causeSwapped || f.cause == causeRegrouped
}

func (l *layout) readPosition(rec *record, r *row) (f *fault) {
	switch {
	case l.lat.value != absent:
		if r.y, f = l.lat.read(rec); f == nil {
			r.x, f = l.lon.read(rec)
		}
	case l.x != nil:
		if r.x, f = l.x.coordinate(rec, r); f == nil {
			r.y, f = l.y.coordinate(rec, r)
		}
	default:
		f = l.readPairs(rec, r)
	}
	return f
}

func (c *column) coordinate(rec *record, r *row) (float64, *fault) {
	field := rec.field(c.index)
	v, plain := c.plainNumber(field)
	if plain {
		return c.unit.convert(v), nil
	}
	v, u, err := c.parseWithUnit(string(field), r)
	switch {
	case errors.Is(err, errAmbiguous):
		return 0, c.ambiguous(field)
	case err != nil:
		return 0, unreadable(field)
	}
	return u.convert(v), nil
}

// readPairs takes the position from the first column that holds a whole one.
func (l *layout) readPairs(rec *record, r *row) *fault {
	worst := &fault{cause: causeNoPosition}
	for _, c := range l.pairs {
		f := l.readPair(c, rec.field(c.index), r)
		if f == nil || f.fatal {
			return f
		}
		if worst.cause == causeNoPosition {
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
func (l *layout) readPair(c *column, field []byte, r *row) *fault {
	text := tidy(string(field))
	var x, y string
	if m := wktPoint.FindStringSubmatch(text); m != nil {
		if m[1] != "" {
			var err error
			if l.crs, err = parseCRS(m[1]); err != nil {
				return &fault{fatal: true, cause: err.Error()}
			}
		}
		x, y = m[2], m[3]
	} else if m := jsonPoint.FindStringSubmatch(text); m != nil {
		x, y = m[1], m[2]
	} else {
		return c.readAngles(text, field, r)
	}
	if !r.setPoint(x, y) {
		return unreadable(field)
	}
	return nil
}

func (r *row) setPoint(x, y string) bool {
	var errX, errY error
	r.x, errX = parseNumber(x, neverGrouped)
	r.y, errY = parseNumber(y, neverGrouped)
	return errX == nil && errY == nil
}

// readAngles reads "lat, lon". Hemisphere letters or the column's name can
// reverse the order.
func (c *column) readAngles(text string, field []byte, r *row) *fault {
	lat, lon, ok := splitAngles(strings.Trim(text, "()[] "))
	if !ok {
		return unreadable(field)
	}
	name := squash(c.name)
	latAt, lonAt := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng"))
	switch {
	case lat.hemisphere != 0:
		if lat.role() == roleLon {
			lat, lon = lon, lat
		}
	case latAt >= 0 && lonAt >= 0:
		if lonAt < latAt {
			lat, lon = lon, lat
		}
	case strings.HasPrefix(text, "["):
		return &fault{fatal: true, value: field, cause: fmt.Sprintf("column %s does not say which number is the latitude: "+
			"rename it lat_lon or lon_lat", textfile.Quote(c.name))}
	case !strings.HasPrefix(name, "geopoint"): // always latitude first
		r.warnings = append(r.warnings, guessed(rolePosition, "column %s was read as latitude, then longitude; if it is the other way, rename it lon_lat",
			textfile.Quote(c.name)))
	}
	var f *fault
	if r.y, f = lat.signed(roleLat); f == nil {
		r.x, f = lon.signed(roleLon)
	}
	return f
}

func splitAngles(text string) (first, second angle, ok bool) {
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
		if first, ok = parseAngle(parts[0]); ok {
			if second, ok = parseAngle(parts[1]); ok {
				break
			}
		}
	}
	return first, second, ok
}
