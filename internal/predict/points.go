package predict

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// The limits on a table of points. Heights are in metres.
const (
	maxFileSize = 256 << 20
	maxPoints   = 1_000_000
	maxHeight   = 10_000
)

const (
	roleX      table.Role = "x"
	roleY      table.Role = "y"
	roleHeight table.Role = "altitude"
	// roleAboveSea is a height that cannot be used.
	roleAboveSea table.Role = "above the sea"
)

// Point is a place, some metres above the ground.
type Point struct {
	Position geo.Position
	Height   float64
}

// Points is a table of points.
type Points struct {
	List []Point
	// Notes say how the table was read.
	Notes []string
}

// ReadPoints reads a table of positions and heights. Without a column of heights,
// all points have the height given. Answers are matched to rows by their order,
// so a row that cannot be read is an error and is never skipped.
func ReadPoints(ctx context.Context, path string, surface geo.Surface, height float64) (Points, error) {
	points, err := readPoints(ctx, path, surface, height)
	if err != nil {
		return Points{}, fmt.Errorf("%s: %w", path, err)
	}
	return points, nil
}

func readPoints(ctx context.Context, path string, surface geo.Surface, height float64) (Points, error) {
	f, err := textfile.Open(path, textfile.Options{Limit: maxFileSize, Extensions: []string{".csv", ".tsv", ".txt"}, Workbooks: true})
	if err != nil {
		return Points{}, err
	}
	defer f.Close()
	pair := map[geo.Surface][]string{geo.Globe: {"lat", "lon"}, geo.Flat: {"x", "y"}}[surface]
	titled := false
	format := table.Format{
		Match: func(names []string) table.Match {
			if l := newLayout(names, surface); l.hasPosition() {
				return table.Match{IsData: func(rec *table.Record) bool { _, fault := l.position(rec); return fault == nil }}
			}
			return table.Match{}
		},
		Headless: func(first *table.Record) []string {
			// Rows under a header that is not understood may be in any order.
			titled = titled || first.Len() >= 3 && slices.ContainsFunc(first.Cells(), func(cell string) bool { return !quantity.IsNumber(cell) })
			if titled || first.Len() != 3 {
				return nil
			}
			return append(slices.Clone(pair), "altitude")
		},
	}
	var t *table.Reader
	if f.Workbook == nil {
		t, err = table.NewReader(f, format)
	} else {
		book, openErr := table.OpenWorkbook(ctx, f.Workbook, maxFileSize)
		if openErr != nil {
			return Points{}, openErr
		}
		defer book.Close()
		err = table.ErrEmpty
		for sheets := book.Sheets(); err != nil && len(sheets) > 0; sheets = sheets[1:] {
			t, err = book.NewReader(ctx, sheets[0], format)
		}
	}
	if _, missing := errors.AsType[*table.NoHeaderError](err); missing {
		return Points{}, fmt.Errorf("no columns of positions were found: give it the header %s,%s,altitude", pair[0], pair[1])
	} else if err != nil {
		return Points{}, err
	}
	return newLayout(t.Names, surface).readRows(ctx, t, height)
}

// layout is the columns of a table of points. It has lat and lon, or x and y.
type layout struct {
	columns      table.Columns
	lat, lon     *table.Axis
	x, y, height *table.Column
}

func newLayout(names []string, surface geo.Surface) layout {
	l := layout{columns: make(table.Columns, len(names))}
	for i, name := range names {
		l.columns[i] = classify(i, name)
	}
	if l.height = l.columns.Best(roleHeight, table.Whole); surface == geo.Flat {
		l.x, l.y = l.columns.Best(roleX, table.Whole), l.columns.Best(roleY, table.Whole)
	} else {
		l.lat, l.lon = l.columns.Axis(table.Lat), l.columns.Axis(table.Lon)
	}
	return l
}

func classify(index int, name string) table.Column {
	c, all := table.Column{Index: index, Name: name}, words.OfName(name)
	if c.ClassifyAngle(all, " ") {
		return c
	}
	c.Unit, all = quantity.UnitInName(all)
	isHeight := words.AnyIn(all, " altitude alt height z agl hohe hoehe flughohe flughoehe hauteur altura altitud hoogte ")
	switch {
	case len(all) == 1 && (all[0] == "x" || all[0] == "y"):
		c.Role, c.Rank = table.Role(all[0]), table.Sure
	case words.AnyIn(all, " amsl msl asl masl sea absolute abs ellipsoid ellipsoidal hae elevation elev ele "):
		c.Role, c.Rank = roleAboveSea, table.Sure
	case isHeight && words.AnyIn(all, " agl above "):
		c.Role, c.Rank = roleHeight, table.Sure
	case isHeight && len(all) == 1:
		c.Role, c.Rank = roleHeight, table.Good
	case isHeight && !words.AnyIn(all, " unit units error accuracy ground "):
		c.Role, c.Rank = roleHeight, table.Likely
	}
	return c
}

func (l layout) hasPosition() bool { return l.lat != nil && l.lon != nil || l.x != nil && l.y != nil }

func (l layout) readRows(ctx context.Context, t *table.Reader, height float64) (p Points, err error) {
	if l.lat != nil {
		if err := cmp.Or(l.lat.Check(), l.lon.Check()); err != nil {
			return p, err
		}
	}
	if c := l.columns.Best(roleAboveSea, table.Whole); c != nil && l.height == nil {
		return p, fmt.Errorf("column %s is above the sea, but heights must be above the ground: add a column altitude", textfile.Quote(c.Name))
	}
	if l.height == nil {
		p.Notes = append(p.Notes, fmt.Sprintf("the table has no column altitude, so each point is %g m above the ground (--altitude)", height))
	}
	t.LearnMarks(slices.DeleteFunc([]*table.Column{l.x, l.y, l.height}, func(c *table.Column) bool { return c == nil }))
	for ctx.Err() == nil {
		if more, err := t.Next(); err != nil {
			return p, err
		} else if !more {
			break
		}
		point, fault := l.read(t, height)
		switch {
		case fault == nil && len(p.List) == maxPoints:
			return p, fmt.Errorf("it has more than %d points", maxPoints)
		case fault == nil:
			p.List = append(p.List, point)
		case !t.IsBlank() && !t.IsProse():
			return p, fmt.Errorf("%s %d: %s: %s", t.LineName(), t.Line(), fault.Cause, textfile.Quote(string(fault.Value)))
		}
	}
	if n := t.Comments + t.Totals; n > 0 {
		p.Notes = append(p.Notes, fmt.Sprintf("comments and totals in the table were passed over: %d", n))
	}
	if len(p.List) == 0 && ctx.Err() == nil {
		return p, errors.New("the table has no points")
	}
	return p, ctx.Err()
}

func (l layout) read(t *table.Reader, height float64) (p Point, fault *table.Fault) {
	if fault = t.CheckWidth(); fault != nil {
		return p, fault
	}
	if p.Position, fault = l.position(t.Record); fault != nil {
		return p, fault
	}
	if l.lat != nil && !p.Position.Valid() {
		cause := "latitude or longitude out of range"
		if (geo.Position{Lat: p.Position.Lon, Lon: p.Position.Lat}).Valid() {
			cause = table.CauseSwapped
		}
		return p, &table.Fault{Cause: cause, Value: []byte(p.Position.String())}
	}
	if p.Height = height; l.height != nil {
		if p.Height, fault = metres(l.height, t.Record); fault == nil && (p.Height < 0 || p.Height > maxHeight) {
			fault = &table.Fault{Cause: fmt.Sprintf("the altitude must be from 0 to %d m above the ground", maxHeight), Value: t.Field(l.height.Index)}
		}
	}
	return p, fault
}

func (l layout) position(rec *table.Record) (p geo.Position, fault *table.Fault) {
	var other *table.Fault
	if l.lat != nil {
		p.Lat, fault = l.lat.Read(rec)
		p.Lon, other = l.lon.Read(rec)
		return p, cmp.Or(fault, other)
	}
	x, fault := metres(l.x, rec)
	y, other := metres(l.y, rec)
	return geo.XY(x, y), cmp.Or(fault, other)
}

func metres(c *table.Column, rec *table.Record) (float64, *table.Fault) {
	const farthest = 1e9
	v, err := quantity.Read(rec.Cell(c.Index), c.Marks, quantity.Length, c.Unit)
	if err == nil && math.Abs(v) > farthest {
		err = errors.New("out of range")
	}
	if err != nil {
		return 0, &table.Fault{Cause: fmt.Sprintf("column %s: %v", textfile.Quote(c.Name), err), Value: rec.Field(c.Index)}
	}
	return v, nil
}
