package planning

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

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

// breach says how a path in a region breaks the fences, as in "is in keep-out
// zone X", and where. It returns "" if it does not. The real path may be up to
// slack from this one.
func (j *job) breach(plane projection, region circle, path []planner.Point, slack float64) (text string, at geo.Position) {
	check := func(margin float64) *planner.FenceError {
		broken, _ := errors.AsType[*planner.FenceError](j.fences.project(plane, region, margin).Check(path))
		return broken
	}
	margin := j.settings.Margin + slack
	broken := check(margin)
	if broken == nil {
		return "", at
	}
	if bare := check(slack); bare != nil {
		text = "is in "
		if bare.KeepIn >= 0 {
			text = "is outside "
		}
		return text + j.fences.name(plane, bare, slack), plane.Position(bare.At)
	}
	text = fmt.Sprintf("is nearer than the %s margin to the edge of %s", metres(j.settings.Margin), j.fences.name(plane, broken, margin))
	return text, plane.Position(broken.At)
}

// name says which fence is broken.
func (f fences) name(plane projection, broken *planner.FenceError, margin float64) string {
	if broken.KeepIn >= 0 {
		if group := f.keepIn[broken.KeepIn]; len(group) == 1 && group[0].Name != "" {
			return group[0].title("the keep-in area")
		}
		return "the keep-in area"
	}
	// The point may lie on the very edge of the zone or its margin.
	margin += edgeTolerance
	for i, z := range f.keepOut {
		alone := planner.Fences{KeepOut: f.area(plane, circle{plane.Position(broken.At), margin}, f.keepOut[i:i+1]), Margin: margin}
		if z.Name != "" && alone.Check([]planner.Point{broken.At}) != nil {
			return z.title("keep-out zone")
		}
	}
	return "a keep-out zone"
}

// numberedZone matches the names that zones of an autopilot's fence are given.
var numberedZone = regexp.MustCompile(`^keep-(in|out) zone \d+ \([a-z]+\)$`)

// title names a zone, after its kind unless the name says that.
func (z zone) title(kind string) string {
	if numberedZone.MatchString(z.Name) && strings.Contains(kind, z.Name[:len("keep-in")]) {
		return z.Name
	}
	return kind + " " + textfile.Quote(z.Name)
}
