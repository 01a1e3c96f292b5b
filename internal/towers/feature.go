package towers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
)

// feature is a record of a format in which each names its own fields.
type feature struct {
	properties map[string]string
	// point is the x and y of its geometry. Without one, the position may be
	// among the properties.
	point    []string
	notPoint string // the type of another geometry
	mapped   bool   // it is meant to have a geometry, so x and y are not planar

	place  string // "line" or "record"
	number int
}

// featureReader passes features to a loader.
type featureReader struct {
	*loader
	crs     *crs.System // that the file declares
	layouts map[string]*layout
	record  table.Record
	osm     osmSelection
}

func (l *loader) newFeatureReader(format string) *featureReader {
	l.summary.Format = format
	return &featureReader{loader: l, layouts: map[string]*layout{}}
}

// add takes in a feature, unless its OpenStreetMap tags rule it out.
func (fr *featureReader) add(f feature) error {
	if isTagged(f.properties) && !fr.osm.admit(f) {
		return nil
	}
	return fr.addRow(f)
}

func (fr *featureReader) addRow(f feature) error {
	if len(f.properties) > table.MaxFields {
		return fmt.Errorf("%s %d has more than the limit of %d properties", f.place, f.number, table.MaxFields)
	}
	byGeometry := (f.point != nil || f.notPoint != "") && !fr.choices.namesPosition()
	lay := fr.layoutFor(slices.Sorted(maps.Keys(f.properties)), byGeometry, f.mapped)
	rec := &fr.record
	rec.Reset()
	for _, name := range lay.names {
		rec.Append(f.properties[name])
	}
	var r row
	var bad *table.Fault
	switch {
	case !byGeometry:
		bad = lay.parse(rec, &r)
	case f.point == nil:
		bad = &table.Fault{Cause: "the geometry is not a point", Value: []byte(f.notPoint)}
	case len(f.point) < 2 || !r.setPoint(f.point[0], f.point[1]):
		bad = table.Unreadable([]byte(strings.Join(f.point, ",")))
	default:
		bad = lay.complete(rec, &r, false)
	}
	var err error
	if bad != nil {
		err = fr.skip(bad, f.place, f.number)
	} else if err = fr.checkPlane(lay); err == nil {
		err = fr.keep(lay, rec, &r, f.place, f.number)
	}
	if err != nil {
		return fmt.Errorf("%s %d: %w", f.place, f.number, err)
	}
	return nil
}

// checkPlane refuses a file in which only some features are planar.
func (fr *featureReader) checkPlane(lay *layout) error {
	if usable := fr.summary.Rows - fr.summary.Skipped; fr.x != nil && (!lay.planar() || fr.planar.rows != usable) {
		return errors.New("the file mixes x and y in metres with positions in degrees")
	}
	return nil
}

// layoutFor returns the layout of features with these properties.
func (fr *featureReader) layoutFor(names []string, byGeometry, mapped bool) *layout {
	key := fmt.Sprint(byGeometry, mapped) + strings.Join(names, "\xff")
	if lay := fr.layouts[key]; lay != nil {
		return lay
	}
	c := fr.choices
	if byGeometry {
		// Properties that repeat the position have no say.
		c = c.without(roleLat, roleLon, rolePosition)
		c.crs = cmp.Or(c.crs, fr.crs)
	}
	if byGeometry || mapped && !c.namesPosition() {
		c = c.without(roleX, roleY, roleEasting, roleNorthing)
	}
	lay := newLayout(names, c)
	for _, c := range lay.numericColumns() {
		c.Marks = quantity.DecimalPoint
	}
	for i := range lay.used {
		lay.used[i].Number = 0
	}
	if byGeometry {
		lay.used = slices.Insert(lay.used, 0, Column{Role: string(rolePosition), Name: "geometry"})
	}
	fr.adopt(lay)
	if len(fr.layouts) == maxLayouts {
		clear(fr.layouts)
	}
	fr.layouts[key] = lay
	return lay
}

const maxLayouts = 1000
