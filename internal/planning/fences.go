package planning

import (
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// edgeTolerance is how closely, in metres, a fence's edges are followed.
const edgeTolerance = 0.1

// fences is a fence made ready to be projected anywhere.
type fences struct {
	ground  surface
	keepIn  [][]zone
	keepOut []zone
}

// zone is a mission.Zone whose edges are geodesics, and a circle that holds it.
type zone struct {
	mission.Zone
	bound circle
}

func (s *Service) prepareFences(f mission.Fence) fences {
	prepare := func(zones []mission.Zone) []zone {
		out := make([]zone, len(zones))
		for i, z := range zones {
			out[i] = s.prepareZone(z)
		}
		return out
	}
	out := fences{ground: s.ground, keepOut: prepare(f.KeepOut)}
	for _, group := range f.KeepIn {
		out.keepIn = append(out.keepIn, prepare(group))
	}
	return out
}

func (s *Service) prepareZone(z mission.Zone) zone {
	if z.Radius > 0 || len(z.Outer) == 0 {
		return zone{z, circle{z.Center, z.Radius}}
	}
	if !s.Planar() {
		z.Outer = followRing(z.Outer)
		z.Holes = append([][]geo.Position(nil), z.Holes...)
		for i, hole := range z.Holes {
			z.Holes[i] = followRing(hole)
		}
	}
	bound := circle{center: z.Outer[0]}
	for _, p := range z.Outer {
		bound.radius = max(bound.radius, s.ground.distance(bound.center, p))
	}
	return zone{z, bound}
}

// followRing adds vertices to long edges. Fence files and autopilots draw an
// edge straight in latitude and longitude, which is not the geodesic: over
// 20 km at 60° north the two part by 13 m.
func followRing(ring []geo.Position) []geo.Position {
	var out []geo.Position
	var follow func(a, b geo.Position, depth int)
	follow = func(a, b geo.Position, depth int) {
		if depth == 0 || edgeDrift(a, b) <= edgeTolerance {
			out = append(out, a)
			return
		}
		mid := edgeMiddle(a, b)
		follow(a, mid, depth-1)
		follow(mid, b, depth-1)
	}
	for i, p := range ring {
		follow(p, ring[(i+1)%len(ring)], 12)
	}
	return out
}

// edgeMiddle returns the middle of the line that is straight in latitude and longitude.
func edgeMiddle(a, b geo.Position) geo.Position {
	return geo.Position{Lat: (a.Lat + b.Lat) / 2, Lon: a.Lon + math.Remainder(b.Lon-a.Lon, 360)/2}
}

// edgeDrift returns how far that middle is from the geodesic's.
func edgeDrift(a, b geo.Position) float64 {
	return geo.Distance(edgeMiddle(a, b), geo.Between(a, b, 0.5))
}

func (f fences) empty() bool { return len(f.keepIn) == 0 && len(f.keepOut) == 0 }

// project returns the zones that bear on a region.
func (f fences) project(plane projection, region circle, margin float64) planner.Fences {
	region.radius += margin
	out := planner.Fences{KeepOut: f.area(plane, region, f.keepOut), Margin: margin}
	for _, group := range f.keepIn {
		area := f.area(plane, region, group)
		if len(area.Circles)+len(area.Polygons) == 0 {
			// All of the region is outside. Any circle far off says so.
			far := plane.Point(region.center)
			far.X += 4*region.radius + 4
			area.Circles = []planner.Disk{{Center: far, Radius: 1}}
		}
		out.KeepIn = append(out.KeepIn, area)
	}
	return out
}

func (f fences) area(plane projection, region circle, zones []zone) planner.Area {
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
		case f.ground.distance(region.center, z.bound.center) > 1.02*(region.radius+z.bound.radius)+1:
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

// describe says which fence a point breaks, as in "is in keep-out zone X".
func (f fences) describe(plane projection, broken *planner.FenceError, margin float64) string {
	at := plane.Position(broken.At)
	if broken.KeepIn >= 0 {
		what := "the keep-in area"
		if group := f.keepIn[broken.KeepIn]; len(group) == 1 && group[0].Name != "" {
			what += " " + textfile.Quote(group[0].Name)
		}
		if margin > 0 {
			what += fmt.Sprintf(", or within %s of its edge,", metres(margin))
		}
		return fmt.Sprintf("outside %s at %s", what, f.ground.format(at))
	}
	what := "a keep-out zone"
	for i, z := range f.keepOut {
		alone := planner.Fences{KeepOut: f.area(plane, circle{at, margin}, f.keepOut[i:i+1]), Margin: margin}
		if z.Name != "" && alone.Check([]planner.Point{broken.At}) != nil {
			what = "keep-out zone " + textfile.Quote(z.Name)
			break
		}
	}
	if margin > 0 {
		what += fmt.Sprintf(", or within %s of it,", metres(margin))
	}
	return fmt.Sprintf("in %s at %s", what, f.ground.format(at))
}
