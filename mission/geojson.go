package mission

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/geojson"
)

// encodeGeoJSON draws the route, then home, the items, the fence and the rally
// points. The property "kind" tells them apart.
func (m *Mission) encodeGeoJSON() ([]byte, error) {
	legs, _, err := m.Legs(LegOptions{})
	if err != nil {
		return nil, err
	}
	collection := geojson.NewFeatureCollection()
	add := func(kind string, g orb.Geometry) geojson.Properties {
		f := geojson.NewFeature(g)
		f.Properties["kind"] = kind
		collection.Append(f)
		return f.Properties
	}
	if route := routeGeometry(legs); route != nil {
		add("route", route)
	}
	if m.Home != nil {
		add("home", orbPoint(m.Home.Position))
	}
	unexpanded := m.unexpanded()
	for i, it := range m.Items {
		if it.hasDestination() {
			p := add("item", orbPoint(it.Position()))
			p["name"], p["command"], p["altitude_m"], p["frame"] = m.labelAmong(unexpanded, i), it.Command, jsonFloat(it.Z), it.Frame.String()
		}
	}
	addZones := func(kind string, zones []Zone) {
		for _, z := range zones {
			p := add(kind, zoneGeometry(z))
			if p["name"] = z.Name; z.Radius > 0 {
				p["radius"] = z.Radius
			}
		}
	}
	addZones("keep-in", slices.Concat(m.Fence.KeepIn...))
	addZones("keep-out", m.Fence.KeepOut)
	for _, it := range m.Rally {
		add("rally", orbPoint(it.Position()))
	}
	out, err := json.MarshalIndent(collection, "", "  ")
	return append(out, '\n'), err
}

func orbPoint(p Position) orb.Point { return orb.Point{p.Lon, p.Lat} }

// routeGeometry joins legs into as few lines as it can, or returns nil.
func routeGeometry(legs []Leg) orb.Geometry {
	var paths [][]Position
	open := map[Position]int{} // the path that ends at a position
	for _, l := range legs {
		if l.Alternate || l.Start == l.End {
			continue
		}
		i, ok := open[l.Start]
		if !ok {
			i, paths = len(paths), append(paths, []Position{l.Start})
		}
		delete(open, l.Start)
		paths[i], open[l.End] = append(paths[i], l.End), i
	}
	var lines orb.MultiLineString
	for _, path := range paths {
		lines = append(lines, cutLine(path)...)
	}
	switch len(lines) {
	case 0:
		return nil
	case 1:
		return lines[0]
	}
	return lines
}

// cutLine splits a path where it crosses the antimeridian, as RFC 7946 asks.
func cutLine(path []Position) []orb.LineString {
	lines := []orb.LineString{{orbPoint(path[0])}}
	for i, p := range path[1:] {
		if a := path[i]; math.Abs(p.Lon-a.Lon) > 180 {
			edge, lat := math.Copysign(180, a.Lon), a.Lat
			if a.Lon != edge {
				lat += (p.Lat - a.Lat) * (edge - a.Lon) / (p.Lon + 2*edge - a.Lon)
			}
			lines[len(lines)-1] = append(lines[len(lines)-1], orb.Point{edge, lat})
			lines = append(lines, orb.LineString{{-edge, lat}})
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], orbPoint(p))
	}
	return lines
}

// zoneGeometry returns a circle's centre, or a polygon cut at the antimeridian.
func zoneGeometry(z Zone) orb.Geometry {
	if z.Radius > 0 || len(z.Outer) == 0 {
		return orbPoint(z.Center)
	}
	var parts orb.MultiPolygon
	for _, shift := range [...]float64{0, -360, 360} {
		near := z.Outer[0].Lon + shift
		polygon := orb.Polygon{unwrappedRing(z.Outer, near, orb.CCW)}
		for _, hole := range z.Holes {
			polygon = append(polygon, unwrappedRing(hole, near, orb.CW))
		}
		if part := clip.Polygon(orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}, polygon); part != nil {
			parts = append(parts, part)
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return parts
}

// unwrappedRing returns a closed ring whose longitudes run on from near.
func unwrappedRing(vertices []Position, near float64, turn orb.Orientation) (ring orb.Ring) {
	for _, p := range vertices {
		near = p.Lon + 360*math.Round((near-p.Lon)/360)
		ring = append(ring, orb.Point{near, p.Lat})
	}
	if len(ring) == 0 {
		return nil
	}
	if ring = append(ring, ring[0]); ring.Orientation() != turn {
		ring.Reverse()
	}
	return ring
}
