package zones

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/cellpath/cellpath/internal/textfile"
)

var errNoType = errors.New("an object has no \"type\": expected GeoJSON, ED-269, ED-318 or a .plan")

// shapesOf reads a GeoJSON or ArcGIS geometry, or an ED-269 circle. It fails only
// past a limit: what cannot be read becomes a shape with an error.
func shapesOf(o object) ([]shape, error) {
	kind, coordinates := strings.ToLower(text(o.get("type"))), o.get("coordinates")
	switch {
	case given(o.get("center")):
		coordinates = o.get("center")
	case o.get("rings") != nil:
		kind, coordinates = "rings", o.get("rings")
	case o.get("paths") != nil:
		kind, coordinates = "multilinestring", o.get("paths")
	case given(o.get("x")) && given(o.get("y")):
		kind, coordinates = "point", slices.Concat([]byte("["), o.get("x"), []byte(","), o.get("y"), []byte("]"))
	}
	if kind == "point" && (given(o.get("extent")) || given(o.get("radius"))) {
		kind = "circle"
	}
	if coordinates != nil && len(bytes.Trim(coordinates, "[], \t\r\n")) == 0 {
		return nil, nil // an empty geometry
	}
	shapes, err := decodeShapes(kind, coordinates)
	if errors.Is(err, errors.ErrUnsupported) {
		err = fmt.Errorf("the geometry type %s is not supported: %s", textfile.Quote(text(o.get("type"))), toWGS84)
	}
	if err != nil && !errors.Is(err, errLimit) {
		return []shape{{kind: polygonShape, rings: orb.Polygon{salvage(coordinates)}, err: err}}, nil
	}
	return slices.DeleteFunc(shapes, func(s shape) bool { return s.err == nil && len(slices.Concat(s.rings...)) == 0 }), err
}

func decodeShapes(kind string, coordinates json.RawMessage) ([]shape, error) {
	ofLine := func(l line) []shape { return []shape{{kind: lineShape, rings: orb.Polygon{l.ring()}}} }
	ofPolygon := func(g ringList) []shape { return []shape{{kind: polygonShape, rings: g.polygon()}} }
	switch kind {
	case "point":
		return decode(coordinates, func(p point) []shape { return []shape{{kind: pointShape, rings: orb.Polygon{{orb.Point(p)}}}} })
	case "circle":
		return decode(coordinates, func(p point) []shape { return []shape{{kind: circleShape, rings: orb.Polygon{{orb.Point(p)}}}} })
	case "multipoint":
		return decode(coordinates, func(l line) []shape { return []shape{{kind: pointShape, rings: orb.Polygon{l.ring()}}} })
	case "linestring":
		return decode(coordinates, ofLine)
	case "multilinestring":
		return decode(coordinates, each(ofLine))
	case "polygon":
		return decode(coordinates, ofPolygon)
	case "multipolygon":
		return decode(coordinates, each(ofPolygon))
	case "rings":
		return decode(coordinates, func(g ringList) []shape { return arcGISPolygons(g.polygon()) })
	case "":
		return nil, errNoType
	}
	return nil, errors.ErrUnsupported
}

func each[T line | ringList](shapesOf func(T) []shape) func([]T) []shape {
	return func(list []T) (shapes []shape) {
		for _, item := range list {
			shapes = append(shapes, shapesOf(item)...)
		}
		return shapes
	}
}

// arcGISPolygons sorts rings into polygons. Outlines run clockwise. Any other
// ring is a hole of each larger outline that it is in, or else an outline too.
func arcGISPolygons(all orb.Polygon) (shapes []shape) {
	all = slices.DeleteFunc(all, func(ring orb.Ring) bool { return len(ring) == 0 })
	if len(all) > 10*maxHoles {
		return []shape{{err: errTooManyHoles}}
	}
	var holes []orb.Ring
	var bounds []orb.Bound
	for _, ring := range all {
		if ring.Orientation() == orb.CCW {
			holes = append(holes, ring)
		} else {
			shapes, bounds = append(shapes, shape{kind: polygonShape, rings: orb.Polygon{ring}}), append(bounds, ring.Bound())
		}
	}
	for _, hole := range holes {
		placed, bound := false, hole.Bound()
		for i := range bounds {
			if shell := shapes[i].rings[0]; bounds[i].Intersects(bound) && math.Abs(planar.Area(shell)) >= math.Abs(planar.Area(hole)) &&
				slices.ContainsFunc(hole[:min(len(hole), 8)], func(p orb.Point) bool { return planar.RingContains(shell, p) }) {
				shapes[i].rings, placed = append(shapes[i].rings, hole), true
			}
		}
		if !placed {
			shapes = append(shapes, shape{kind: polygonShape, rings: orb.Polygon{hole}})
		}
	}
	return shapes
}

var positionText = regexp.MustCompile(`\[\s*"?([-+.\deE]+)"?\s*,\s*"?([-+.\deE]+)"?\s*[],]`)

// salvage returns whatever looks like a position, however it is nested.
func salvage(coordinates json.RawMessage) (ring orb.Ring) {
	for _, m := range positionText.FindAllSubmatch(coordinates, -1) {
		if p, ok := parsePoint(string(m[1]), string(m[2])); ok {
			ring = append(ring, p)
		}
	}
	return ring
}

func parsePoint(x, y string) (orb.Point, bool) {
	lon, errLon := strconv.ParseFloat(x, 64)
	lat, errLat := strconv.ParseFloat(y, 64)
	return orb.Point{lon, lat}, errLon == nil && errLat == nil
}

var errNesting = errors.New("the coordinates are not nested as the geometry's type demands")

func decode[T point | line | ringList | []line | []ringList](coordinates json.RawMessage, shapesOf func(T) []shape) ([]shape, error) {
	switch {
	case !given(coordinates):
		return nil, errors.New("a geometry has no coordinates")
	case bytes.Count(coordinates, []byte("[")) > maxVertices+2*maxZones:
		return nil, errTooManyVertices
	}
	var value T
	err := json.Unmarshal(coordinates, &value)
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, errNesting
	}
	return shapesOf(value), err
}

// The coordinates of GeoJSON. Unlike orb's types, they refuse a null or a
// missing number rather than read it as 0.
type (
	number   float64
	point    orb.Point
	line     []point
	ringList []line
)

// UnmarshalJSON also takes a number in quotation marks.
func (n *number) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		return errNesting
	}
	value, err := strconv.ParseFloat(string(bytes.Trim(data, `" `)), 64)
	if err != nil {
		return fmt.Errorf("%s is not a number", textfile.Quote(string(bytes.Trim(data, `"`))))
	}
	*n = number(value)
	return nil
}

func (p *point) UnmarshalJSON(data []byte) error {
	var values []number
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	if len(values) < 2 || len(values) > 4 {
		return errors.New("a position is not [longitude, latitude]")
	}
	*p = point{float64(values[0]), float64(values[1])}
	return nil
}

func (l line) ring() orb.Ring {
	ring := make(orb.Ring, len(l))
	for i, p := range l {
		ring[i] = orb.Point(p)
	}
	return ring
}

func (g ringList) polygon() orb.Polygon {
	out := make(orb.Polygon, len(g))
	for i, l := range g {
		out[i] = l.ring()
	}
	return out
}
