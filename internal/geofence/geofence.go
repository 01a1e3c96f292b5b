// Package geofence prepares a fence for the planner's plane, and says how a
// segment breaks it.
package geofence

import (
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// edgeTolerance is how closely, in metres, a fence's edges are followed.
const edgeTolerance = 0.1

// Fence is a mission.Fence that is ready to be projected anywhere. It never
// changes, and is safe for concurrent use.
type Fence struct {
	surface geo.Surface
	keepIn  [][]zone
	keepOut []zone
}

// zone is a mission.Zone whose edges are geodesics, and a circle that holds it.
type zone struct {
	mission.Zone
	bound geo.Circle
}

// New prepares a fence.
func New(surface geo.Surface, f mission.Fence) *Fence {
	prepare := func(zones []mission.Zone) []zone {
		out := make([]zone, len(zones))
		for i, z := range zones {
			out[i] = newZone(surface, z)
		}
		return out
	}
	out := &Fence{surface: surface, keepOut: prepare(f.KeepOut)}
	for _, group := range f.KeepIn {
		out.keepIn = append(out.keepIn, prepare(group))
	}
	return out
}

func newZone(surface geo.Surface, z mission.Zone) zone {
	if z.Radius > 0 || len(z.Outer) == 0 {
		return zone{z, geo.Circle{Center: z.Center, Radius: z.Radius}}
	}
	if surface == geo.Globe {
		z.Outer = densify(z.Outer)
		z.Holes = slices.Clone(z.Holes)
		for i, hole := range z.Holes {
			z.Holes[i] = densify(hole)
		}
	}
	bound := geo.Circle{Center: z.Outer[0]}
	for _, p := range z.Outer {
		bound.Radius = max(bound.Radius, surface.Distance(bound.Center, p))
	}
	return zone{z, bound}
}

// densify adds vertices to long edges. Fence files and autopilots draw an edge
// straight in latitude and longitude, which is not the geodesic: over 20 km at
// 60° north the two part by 13 m.
func densify(ring []geo.Position) []geo.Position {
	var out []geo.Position
	var split func(a, b geo.Position, depth int)
	split = func(a, b geo.Position, depth int) {
		if depth == 0 || geo.LatLonDeviation(a, b) <= edgeTolerance {
			out = append(out, a)
			return
		}
		mid := geo.LatLonMiddle(a, b)
		split(a, mid, depth-1)
		split(mid, b, depth-1)
	}
	for i, p := range ring {
		split(p, ring[(i+1)%len(ring)], 12)
	}
	return out
}

// Empty reports whether the fence allows everything.
func (f *Fence) Empty() bool { return len(f.keepIn) == 0 && len(f.keepOut) == 0 }

// Extent returns a distance from p within which every zone lies.
func (f *Fence) Extent(p geo.Position) (metres float64) {
	for _, z := range slices.Concat(f.keepOut, slices.Concat(f.keepIn...)) {
		metres = max(metres, f.surface.Distance(p, z.bound.Center)+z.bound.Radius)
	}
	return metres
}

// Project returns the zones that bear on a region, with a margin.
func (f *Fence) Project(plane geo.Projection, region geo.Circle, margin float64) planner.Fences {
	region.Radius += margin
	out := planner.Fences{KeepOut: f.area(plane, region, f.keepOut), Margin: margin}
	for _, group := range f.keepIn {
		area := f.area(plane, region, group)
		if len(area.Circles)+len(area.Polygons) == 0 {
			// All of the region is outside. Any circle far off says so.
			far := plane.Point(region.Center)
			far.X += 4*region.Radius + 4
			area.Circles = []planner.Disk{{Center: far, Radius: 1}}
		}
		out.KeepIn = append(out.KeepIn, area)
	}
	return out
}

func (f *Fence) area(plane geo.Projection, region geo.Circle, zones []zone) planner.Area {
	var area planner.Area
	ring := func(positions []geo.Position) []planner.Point {
		points := make([]planner.Point, len(positions))
		for i, p := range positions {
			points[i] = plane.Point(p)
		}
		return points
	}
	for _, z := range zones {
		switch {
		case f.surface.Distance(region.Center, z.bound.Center) > 1.02*(region.Radius+z.bound.Radius)+1:
		case z.Radius > 0:
			area.Circles = append(area.Circles, plane.Disk(plane.Point(z.Center), z.Radius))
		default:
			polygon := planner.Polygon{Outer: ring(z.Outer)}
			for _, hole := range z.Holes {
				polygon.Holes = append(polygon.Holes, ring(hole))
			}
			area.Polygons = append(area.Polygons, polygon)
		}
	}
	return area
}
