package mission

import (
	"encoding/json"
	"fmt"
	"math"
)

// readPlanFence reads version 1, a single keep-in polygon, and version 2.
func readPlanFence(top *fields) (fence Fence) {
	f := &fields{object: field(top, "geoFence", object{})}
	if ring := readRing(f); len(ring) > 0 {
		f.fail("polygon", fence.add(Zone{Outer: ring}, true))
	}
	for _, key := range [...]string{"polygons", "circles"} {
		for i, raw := range f.list(key) {
			if err := readZone(&fence, fieldsOf(raw), key == "circles"); err != nil {
				f.fail(fmt.Sprintf("entry %d of %s", i+1, key), err)
				break
			}
		}
	}
	top.fail("geoFence", f.err)
	return fence
}

func readZone(fence *Fence, f *fields, round bool) error {
	var z Zone
	if round {
		f.require("circle")
		circle := &fields{object: field(f, "circle", object{})}
		circle.require("center", "radius")
		z.Center, _ = circle.place("center", circle.object["center"])
		z.Radius = field(circle, "radius", 0.0)
		f.fail("circle", circle.err)
	} else {
		f.require("polygon")
		z.Outer = readRing(f)
	}
	f.require("inclusion")
	keepIn := field(f, "inclusion", false)
	if f.err != nil || !round && len(z.Outer) == 0 {
		return f.err
	}
	return fence.add(z, keepIn)
}

func readRing(f *fields) (ring []Position) {
	for _, raw := range f.list("polygon") {
		p, _ := f.place("polygon", raw)
		ring = append(ring, p)
	}
	return ring
}

func readPlanRally(top *fields) (rally []Item) {
	f := &fields{object: field(top, "rallyPoints", object{})}
	for _, raw := range f.list("points") {
		p, altitude := f.place("points", raw)
		rally = append(rally, Item{Frame: FrameRelative, Command: CmdRallyPoint, Z: float32(altitude)}.At(p))
	}
	top.fail("rallyPoints", f.err)
	return rally
}

type planPolygon struct {
	Inclusion bool         `json:"inclusion"`
	Polygon   [][2]float64 `json:"polygon"`
	Version   int          `json:"version"`
}

type planCircle struct {
	Circle struct {
		Center [2]float64 `json:"center"`
		Radius float64    `json:"radius"`
	} `json:"circle"`
	Inclusion bool `json:"inclusion"`
	Version   int  `json:"version"`
}

// writePlanFence puts a fence into a geoFence section.
func writePlanFence(e *encoder, section object, fence Fence) {
	polygons, circles := []planPolygon{}, []planCircle{}
	add := func(z Zone, keepIn bool) {
		if z.Radius > 0 {
			c := planCircle{Inclusion: keepIn, Version: 1}
			c.Circle.Center, c.Circle.Radius = [2]float64{z.Center.Lat, z.Center.Lon}, z.Radius
			circles = append(circles, c)
			return
		}
		polygon := planPolygon{Inclusion: keepIn, Version: 1}
		for _, p := range z.Outer {
			polygon.Polygon = append(polygon.Polygon, [2]float64{p.Lat, p.Lon})
		}
		polygons = append(polygons, polygon)
	}
	for _, group := range fence.KeepIn {
		if len(group) != 1 {
			continue
		}
		add(group[0], true)
		for _, hole := range group[0].Holes {
			add(Zone{Outer: hole}, false)
		}
	}
	for _, z := range fence.KeepOut {
		add(z, false)
	}
	delete(section, "polygon")
	section["polygons"], section["circles"], section["version"] = encode(e, polygons), encode(e, circles), encode(e, 2)
}

// writePlanRally puts rally points into their section, whose altitudes count
// from home. One that cannot be converted is null.
func writePlanRally(e *encoder, section object, m *Mission) {
	points := []json.RawMessage{}
	for _, it := range m.Rally {
		height := jsonFloat(m.datum().height(altitude{it.Frame, it.Z}))
		points = append(points, writeCoordinate(e, it.Position(), encode(e, height)))
	}
	section["points"], section["version"] = encode(e, points), encode(e, 2)
}

func writeCoordinate(e *encoder, p Position, altitude json.RawMessage) json.RawMessage {
	return encode(e, []json.RawMessage{encode(e, p.Lat), encode(e, p.Lon), altitude})
}

// writePlanHome returns plannedHomePosition. QGroundControl demands one, so the
// first position stands in for a home that is not known.
func writePlanHome(e *encoder, m *Mission) json.RawMessage {
	home, _ := m.startingPoint()
	if altitude := float64(m.datum()); !math.IsNaN(altitude) {
		return writeCoordinate(e, home, encode(e, altitude))
	}
	return writeCoordinate(e, home, json.RawMessage("null"))
}
