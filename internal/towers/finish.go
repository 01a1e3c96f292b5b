package towers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// finish judges the file as a whole and builds the index.
func (l *loader) finish(ctx context.Context) (*DB, error) {
	s := &l.summary
	s.Operators = l.count((*network).operators, nil)
	s.Radios = l.count(func(n *network) []string { return n.radios }, nil)
	for _, check := range []func() error{l.checkRows, l.checkPlanar, l.checkFilters, l.checkEvidence} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	db := new(DB)
	*db = l.db // so that the loader's tables can be freed
	m := merger{db: db, known: map[string]uint32{}}
	var err error
	if db.index, err = newIndex(ctx, l.entries, l.bounds, l.x != nil, m.merge); err != nil {
		return nil, err
	}
	s.Sites, s.Planar = db.Len(), db.planar
	s.Bounds = [4]float64{l.bounds.south, l.bounds.west, l.bounds.north, l.bounds.east}
	for _, site := range db.sites {
		s.WeakSites += int(site.profile & weak / weak)
	}
	s.Ranges = rangesOf(db.kinds)
	if len(s.Radios) == 0 {
		// A column such as "type" turned out to hold something else.
		s.Columns = slices.DeleteFunc(s.Columns, func(c Column) bool { return c.Role == string(roleRadio) })
	}
	s.Warnings = s.Doubts.Notes()
	db.summary = *s
	return db, nil
}

// count returns the usable rows under each label, most first. If only is set,
// it picks the networks.
func (l *loader) count(labels func(*network) []string, only func(*network) bool) []Count {
	counts := map[string]Count{}
	for _, n := range l.db.networks {
		if n.rows == 0 || only != nil && !only(n) {
			continue
		}
		for _, label := range labels(n) {
			key := cmp.Or(words.Squash(label), label)
			counts[key] = Count{cmp.Or(counts[key].Name, label), counts[key].Rows + int(n.rows)}
		}
	}
	return slices.SortedFunc(maps.Values(counts), func(a, b Count) int {
		return cmp.Or(cmp.Compare(b.Rows, a.Rows), cmp.Compare(a.Name, b.Name))
	})
}

func (l *loader) skipped(cause string) int {
	if i := slices.IndexFunc(l.summary.Skips, func(s Skip) bool { return s.Cause == cause }); i >= 0 {
		return l.summary.Skips[i].Rows
	}
	return 0
}

// checkRows refuses a file with no usable row. It also refuses one in which
// many rows are swapped or projected, whose other rows are then as wrong but
// happen to be in range.
func (l *loader) checkRows() error {
	s := &l.summary
	if s.Rows == 0 {
		return errors.New("the file has no data rows")
	}
	swapped, outside := l.skipped(table.CauseSwapped), l.skipped(causeOutOfRange)
	var causes []string
	for _, skip := range s.Skips {
		causes = append(causes, skip.String())
	}
	detail := strings.Join(causes, "; ")
	switch {
	case 2*swapped > s.Rows && (swapped >= 3 || s.Skipped == s.Rows) || swapped >= 10 && 5*swapped >= s.Rows:
		return fmt.Errorf("latitude and longitude seem to be swapped: name the right columns with --columns lat=NAME,lon=NAME, or mend the file: %s", detail)
	case 2*outside > s.Rows && (outside >= 10 || s.Skipped == s.Rows):
		return fmt.Errorf("the positions are not in degrees: %s. If they are in a projected coordinate system, %s", detail, gridAdvice)
	case s.Skipped < s.Rows:
		return l.choices.checkFound(s.Columns, l.names)
	case len(l.names) > 0 && !slices.ContainsFunc(s.Columns, Column.isPosition) && l.skipped(table.CauseNoPosition) == s.Rows:
		return l.choices.noPosition(l.names)
	}
	return fmt.Errorf("no usable row: %s", detail)
}

func (c Column) isPosition() bool { return words.In(c.Role, " lat x easting position ") }

const gridAdvice = "name it with --columns crs=EPSG:CODE (built in are UTM, as 32633 or 25832 for a northern zone and 32755 for a southern, " +
	"Lambert-93 as 2154, and 2056, 21781 and 3857), or " + crs.HowToConvert

// planarEvidence is what the rows of a file with x and y say about their unit.
type planarEvidence struct {
	rows       int
	degreeLike int // in the range of degrees, and finer than 0.1
	bounds     box
	toyRadius  bool // so small that such coordinates can be metres
}

func (p *planarEvidence) see(r *row) {
	if p.rows++; p.rows == 1 {
		p.bounds = emptyBox()
	}
	p.bounds.include(r.x, r.y)
	x, y := math.Abs(r.x), math.Abs(r.y)
	fine := func(v float64) bool { return math.Abs(math.Remainder(v, 0.1)) > 1e-9 }
	if max(x, y) <= 180 && min(x, y) <= 90 && (fine(x) || fine(y)) {
		p.degreeLike++
	}
	p.toyRadius = p.toyRadius || r.cell.Radius < 100
}

// checkPlanar refuses x and y that are likely not metres in a plane, unless
// the user or the header says that they are. Degrees read as metres would put
// every tower within reach of every place.
func (l *loader) checkPlanar() error {
	if l.x == nil || l.x.Rank == table.Named {
		return nil
	}
	p := l.planar
	x, y := l.columnName(roleX, roleEasting), l.columnName(roleY, roleNorthing)
	asMetres := fmt.Sprintf("for metres in a plane, use --columns x=%s,y=%s", x, y)
	grid := "a national grid"
	if isSwiss(p.bounds) {
		grid = "the Swiss grid LV95 (EPSG:2056)"
	}
	switch degrees := 2*p.degreeLike > p.rows && l.x.Unit == quantity.NoUnit; {
	case degrees && p.toyRadius && p.bounds.east-p.bounds.west > 10:
		l.warn(guessed(rolePosition, "x and y were read as metres; if they are degrees, use --columns lon=%s,lat=%s", x, y))
	case degrees:
		return fmt.Errorf("columns %s and %s seem to hold degrees, not metres: if so, use --columns lon=%[1]s,lat=%[2]s; %[3]s", x, y, asMetres)
	case min(math.Abs(p.bounds.west), math.Abs(p.bounds.south)) < 50_000 && l.x.Role == roleX: // near a local origin
	case l.x.Role == roleEasting:
		return fmt.Errorf("columns %s and %s seem to be in %s: %s; %s", x, y, grid, gridAdvice, asMetres)
	default:
		l.warn(remark("x and y seem to be in %s. They were read as metres in a plane, so give positions as X,Y in that grid; "+
			"or else %s", grid, gridAdvice))
	}
	return nil
}

func isSwiss(b box) bool {
	lv95, _ := crs.ByCode(2056) // built in
	_, southWest := lv95.Inverse(b.west, b.south)
	_, northEast := lv95.Inverse(b.east, b.north)
	return southWest && northEast
}

func (l *loader) columnName(roles ...table.Role) string {
	i := slices.IndexFunc(l.summary.Columns, func(c Column) bool { return slices.Contains(roles, table.Role(c.Role)) })
	return textfile.Printable(l.summary.Columns[i].Name)
}

func (l *loader) checkFilters() error {
	s := &l.summary
	for _, f := range []struct {
		filter
		has []Count
	}{{l.operators, s.Operators}, {l.radios, s.Radios}} {
		warning, err := f.check(f.has, l.names)
		if err != nil {
			return f.withNearMiss(err, l.db.networks)
		}
		if warning != "" {
			l.warn(remark("%s", warning))
		}
	}
	wanted := func(n *network) bool { return n.operatorWanted }
	if !slices.ContainsFunc(l.db.networks, func(n *network) bool { return n.rows > 0 && n.operatorWanted && n.radioWanted }) {
		return fmt.Errorf("no row has both that operator and that radio; the operator has %s",
			listCounts(l.count(func(n *network) []string { return n.radios }, wanted)))
	}
	unshared := func(n *network) bool { return n.operatorWanted && len(n.names) < 2 }
	if kept := l.count((*network).operators, unshared); len(l.operators.terms) > 0 && len(kept) > len(l.operators.terms) {
		l.warn(unconfirmed("towers of several networks are counted", "--operator matched several networks, which one SIM may not all use: %s", listCounts(kept)))
	}
	unknown := l.count(func(*network) []string { return []string{""} }, func(n *network) bool {
		return n.operatorWanted && !n.radioWanted && len(n.radios) == 0
	})
	if len(unknown) > 0 {
		l.warn(remark("--radio left out %s with no radio", rowsText(unknown[0].Rows)))
	}
	return nil
}

func rangesOf(kinds []Cell) []Range {
	var ranges []Range
	add := func(r table.Role, u quantity.Unit, of func(Cell) float64) {
		span := emptyBox()
		for _, c := range kinds {
			if v := of(c); !math.IsNaN(v) {
				span.include(v, 0)
			}
		}
		if span.west <= span.east {
			ranges = append(ranges, Range{string(r), span.west, span.east, string(u)})
		}
	}
	add(roleRadius, "m", func(c Cell) float64 { return c.Radius })
	add(roleHeight, "m", func(c Cell) float64 { return c.Height })
	add(roleFrequency, "MHz", func(c Cell) float64 { return c.FrequencyMHz })
	add(rolePower, "dBm", func(c Cell) float64 { return c.PowerDBm })
	add(roleAzimuth, "degrees", func(c Cell) float64 { return c.Azimuth })
	add(roleTilt, "degrees", func(c Cell) float64 { return c.Tilt })
	return ranges
}
