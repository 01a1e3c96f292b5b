package zones

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/cellpath/cellpath/mission"
)

const (
	maxRadius = 2_000_000 // metres
	toWGS84   = "convert it with `ogr2ogr -t_srs EPSG:4326 out.geojson FILE`"
)

// entry is a named thing in a file, which may have several shapes.
type entry struct {
	name string
	// radius, in metres, turns the entry's points into circles. 0 is none.
	radius float64
	// radiusErr is why the radius cannot be read, which matters only to points.
	radiusErr error
	// restricted marks an official zone, which is keep-out under either flag.
	restricted bool
}

func (r *reader) add(e entry, z mission.Zone) error {
	if len(r.areas)+len(r.marked.KeepOut) >= maxZones {
		return errTooManyZones
	}
	z.Name = e.name
	if e.restricted {
		r.marked.KeepOut = append(r.marked.KeepOut, z)
	} else {
		r.areas = append(r.areas, z)
	}
	return nil
}

// addPoint adds a circle if the entry has a radius. Bare points are mostly labels.
func (r *reader) addPoint(e entry, p orb.Point) error {
	if e.radiusErr != nil {
		return e.radiusErr
	}
	if e.radius == 0 {
		r.skipped++
		r.notes.add(notePoint, e.name)
		return nil
	}
	if !(e.radius > 0 && e.radius <= maxRadius) {
		return fmt.Errorf("the radius of %g m is not between 0 and %d km", e.radius, maxRadius/1000)
	}
	if err := r.checkPoint(p); err != nil {
		return err
	}
	return r.add(e, mission.Zone{Center: r.position(p), Radius: e.radius})
}

// addLine takes a closed line for the polygon that it outlines.
func (r *reader) addLine(e entry, line orb.Ring) error {
	if len(line) < 4 || line[0] != line[len(line)-1] {
		return r.unusable("an open line", e.name)
	}
	r.notes.add(noteClosedLine, e.name)
	return r.addPolygon(e, orb.Polygon{line})
}

func (r *reader) addPolygon(e entry, rings orb.Polygon) error {
	switch {
	case len(rings) == 0:
		return errors.New("a polygon has no outline")
	case len(rings)-1 > maxHoles:
		return fmt.Errorf("a polygon has more than the limit of %d holes", maxHoles)
	}
	var z mission.Zone
	for i := range rings {
		if err := r.checkRing(rings[i]); err != nil {
			return err
		}
		if err := r.unwrap(e, rings[i], rings[0].Bound().Center()[0], i > 0); err != nil {
			return err
		}
		vertices := r.positions(rings[i])
		switch {
		case len(vertices) < 3 || flat(rings[i]):
			return errors.New("a ring has no area: it needs three corners that are not in line")
		case i == 0:
			z.Outer = vertices
		case !holds(rings[0], rings[i]):
			// Read as a hole, a second area would vanish.
			return fmt.Errorf("ring %d is a hole, but lies outside the polygon: give each area a polygon of its own", i+1)
		default:
			z.Holes = append(z.Holes, vertices)
		}
	}
	return r.add(e, z)
}

func (r *reader) checkRing(ring orb.Ring) error {
	if r.vertices += len(ring); r.vertices > maxVertices {
		return errTooManyVertices
	}
	for _, p := range ring {
		if err := r.checkPoint(p); err != nil {
			return err
		}
	}
	return nil
}

// checkPoint allows longitudes past 180, which maps of the Pacific use.
func (r *reader) checkPoint(p orb.Point) error {
	x, y := math.Abs(p[0]), math.Abs(p[1])
	switch {
	case !(x < 1e12 && y < 1e12):
		return fmt.Errorf("%g, %g is not a position", p[0], p[1])
	case r.planar || x <= 360 && y <= 90:
		return nil
	case x <= 90 && y <= 180:
		return fmt.Errorf("latitude %g is out of range: are latitude and longitude swapped?", p[1])
	}
	return fmt.Errorf("%.10g, %.10g is not in degrees: if the file is projected, %s", p[0], p[1], toWGS84)
}

// unwrap shifts longitudes by whole turns, so that every edge goes the short
// way round. A hole is put near the longitude of its polygon's middle.
func (r *reader) unwrap(e entry, ring orb.Ring, middle float64, hole bool) error {
	if r.planar || len(ring) == 0 {
		return nil
	}
	near := func(lon, to float64) float64 { return lon - 360*math.Round((lon-to)/360) }
	if hole {
		ring[0][0] = near(ring[0][0], middle)
	}
	for i := 1; i < len(ring); i++ {
		lon := near(ring[i][0], ring[i-1][0])
		if lon != ring[i][0] {
			r.notes.add(noteAntimeridian, e.name)
		}
		ring[i][0] = lon
	}
	if b := ring.Bound(); b.Right()-b.Left() >= 180 || b.Top()-b.Bottom() >= 120 {
		return errors.New("a polygon spans half the globe or encloses a pole: cut it down to the region that you fly in")
	}
	return nil
}

func (r *reader) position(p orb.Point) mission.Position {
	if !r.planar {
		p[0] = math.Remainder(p[0], 360)
	}
	return mission.Position{Lat: p[1], Lon: p[0]}
}

// positions returns a ring without repeated or closing vertices.
func (r *reader) positions(ring orb.Ring) []mission.Position {
	ring = slices.Compact(slices.Clone(ring))
	if n := len(ring); n > 1 && ring[0] == ring[n-1] {
		ring = ring[:n-1]
	}
	vertices := make([]mission.Position, len(ring))
	for i, p := range ring {
		vertices[i] = r.position(p)
	}
	return vertices
}

// flat reports whether all vertices are in line.
func flat(ring orb.Ring) bool {
	var area float64
	o := ring[0]
	for i := 2; i < len(ring); i++ {
		a, b := ring[i-1], ring[i]
		area += math.Abs((a[0]-o[0])*(b[1]-o[1]) - (a[1]-o[1])*(b[0]-o[0]))
	}
	return area < 1e-14
}

// holds samples whether a hole is in its polygon. One vertex is not enough,
// since a hole may touch the outline.
func holds(outer, hole orb.Ring) bool {
	inside := 0
	for i := range 3 {
		if planar.RingContains(outer, hole[i*len(hole)/3]) {
			inside++
		}
	}
	return inside >= 2
}
