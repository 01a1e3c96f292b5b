package zones

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/cellpath/cellpath/internal/textfile"
)

// geometry reads a GeoJSON geometry or an ED-269 circle.
func (r *reader) geometry(o *object, s scope) error {
	switch strings.ToLower(o.Type) {
	case "point", "circle":
		return r.circle(o, s)
	case "multipoint":
		return addEach(o.Coordinates, func(p point) error { return r.addPoint(s.entry, orb.Point(p)) })
	case "linestring":
		return addOne(o.Coordinates, func(l line) error { return r.addLine(s.entry, l.ring()) })
	case "multilinestring":
		return addEach(o.Coordinates, func(l line) error { return r.addLine(s.entry, l.ring()) })
	case "polygon":
		return addOne(o.Coordinates, func(g polygon) error { return r.addPolygon(s.entry, g.rings()) })
	case "multipolygon":
		return addEach(o.Coordinates, func(g polygon) error { return r.addPolygon(s.entry, g.rings()) })
	case "":
		return errors.New("an object has no \"type\": expected GeoJSON, ED-269, ED-318 or a .plan")
	}
	return fmt.Errorf("the geometry type %s is not supported: %s", textfile.Quote(o.Type), toWGS84)
}

// circle reads a point, which has a radius of its own in ED-269, an extent in
// ED-318, and otherwise its feature's radius, if any.
func (r *reader) circle(o *object, s scope) error {
	if given(o.Extent) {
		var extent struct{ Radius *number }
		if err := json.Unmarshal(o.Extent, &extent); err != nil || extent.Radius == nil {
			return errors.New("a point's extent is not a circle with a radius")
		}
		// The unit of an ED-318 layer is for its heights only.
		o.Radius, s.unit = extent.Radius, ""
	}
	if o.Radius != nil {
		s.radius, s.radiusErr = toMetres(float64(*o.Radius), s.unit)
		if s.radius < float64(*o.Radius) {
			r.notes.add(noteFeet, s.name)
		}
	}
	if s.radius == 0 && s.radiusErr == nil && (s.restricted || o.Radius != nil || strings.EqualFold(o.Type, "circle")) {
		return errors.New("a circle has no radius")
	}
	if given(o.Center) {
		o.Coordinates = o.Center
	}
	return addOne(o.Coordinates, func(p point) error { return r.addPoint(s.entry, orb.Point(p)) })
}

func addOne[T point | line | polygon](coordinates json.RawMessage, add func(T) error) error {
	var shape T
	if err := decodeCoordinates(coordinates, &shape); err != nil {
		return err
	}
	return add(shape)
}

func addEach[T point | line | polygon](coordinates json.RawMessage, add func(T) error) error {
	var shapes []T
	if err := decodeCoordinates(coordinates, &shapes); err != nil {
		return err
	}
	for _, shape := range shapes {
		if err := add(shape); err != nil {
			return err
		}
	}
	return nil
}

var errNesting = errors.New("the coordinates are not nested as the geometry's type demands")

func decodeCoordinates[T any](coordinates json.RawMessage, into *T) error {
	switch {
	case !given(coordinates):
		return errors.New("a geometry has no coordinates")
	case bytes.Count(coordinates, []byte("[")) > maxVertices+2*maxZones:
		return errTooManyVertices
	}
	err := json.Unmarshal(coordinates, into)
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return errNesting
	}
	return err
}

// The coordinates of GeoJSON. Unlike orb's types, they refuse a null or a
// missing number rather than read it as 0.
type (
	number  float64
	point   orb.Point
	line    []point
	polygon []line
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

func (g polygon) rings() orb.Polygon {
	rings := make(orb.Polygon, len(g))
	for i, l := range g {
		rings[i] = l.ring()
	}
	return rings
}
