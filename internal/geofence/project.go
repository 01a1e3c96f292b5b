package geofence

import (
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// Project returns the zones that bear on a region, with a margin. A zone with a
// larger margin of its own keeps the difference as well.
func (f *Fence) Project(plane geo.Projection, region geo.Circle, margin float64) planner.Fences {
	region.Radius += margin
	p := projector{f.surface, plane, region}
	out := planner.Fences{Margin: margin}
	for _, group := range f.keepIn {
		if !unbounded(group) {
			out.KeepIn = append(out.KeepIn, p.keepIn(group, margin))
		}
	}
	for _, z := range f.keepOut {
		switch {
		case !z.mayReach(f.surface, region):
		case z.Radius > 0:
			out.KeepOut.Circles = append(out.KeepOut.Circles, p.disk(z.Center, z.Radius+z.extra))
		case z.everywhere() || z.extra > 0:
			out.KeepIn = append(out.KeepIn, p.outside(z, margin))
		default:
			out.KeepOut.Polygons = append(out.KeepOut.Polygons, p.polygon(z.outer, z.holes...))
		}
	}
	return out
}

// projector projects what bears on one region.
type projector struct {
	surface geo.Surface
	plane   geo.Projection
	region  geo.Circle
}

func (p projector) disk(center geo.Position, radius float64) planner.Disk {
	return p.plane.Disk(p.plane.Point(center), radius)
}

func (p projector) ring(positions []geo.Position) []planner.Point {
	points := make([]planner.Point, len(positions))
	for i, position := range positions {
		points[i] = p.plane.Point(position)
	}
	return points
}

func (p projector) polygon(outer []geo.Position, holes ...[]geo.Position) planner.Polygon {
	polygon := planner.Polygon{Outer: p.ring(outer)}
	for _, hole := range holes {
		polygon.Holes = append(polygon.Holes, p.ring(hole))
	}
	return polygon
}

// keepIn returns a group's area, with the largest margin of its zones.
func (p projector) keepIn(group []*zone, margin float64) (area planner.Area) {
	for _, z := range group {
		switch {
		case !z.mayReach(p.surface, p.region):
			continue
		case z.Radius > 0:
			area.Circles = append(area.Circles, p.disk(z.Center, z.Radius))
		default:
			area.Polygons = append(area.Polygons, p.polygon(z.outer, z.holes...))
		}
		area.Margin = max(area.Margin, margin+z.extra)
	}
	return p.orNowhere(area)
}

// outside returns the ground that a keep-out polygon leaves free, as an area to
// stay inside. Only such an area can have a margin of its own.
func (p projector) outside(z *zone, margin float64) planner.Area {
	area := planner.Area{Margin: margin + z.extra}
	for _, hole := range z.holes {
		area.Polygons = append(area.Polygons, p.polygon(hole))
	}
	if !z.everywhere() {
		c, r := p.plane.Point(z.bound.Center), 2*(z.bound.Radius+area.Margin+min(p.region.Radius, geo.MaxRoute))+geo.MaxRoute
		frame := []planner.Point{{X: c.X - r, Y: c.Y - r}, {X: c.X + r, Y: c.Y - r}, {X: c.X + r, Y: c.Y + r}, {X: c.X - r, Y: c.Y + r}}
		area.Polygons = append(area.Polygons, planner.Polygon{Outer: frame, Holes: [][]planner.Point{p.ring(z.outer)}})
	}
	return p.orNowhere(area)
}

// orNowhere gives an empty keep-in area a circle far off, which says that all of
// the region is outside.
func (p projector) orNowhere(area planner.Area) planner.Area {
	if len(area.Circles)+len(area.Polygons) == 0 {
		far := p.plane.Point(p.region.Center)
		far.X += 4*min(p.region.Radius, 1e9) + 4
		area.Circles = []planner.Disk{{Center: far, Radius: 1}}
	}
	return area
}
