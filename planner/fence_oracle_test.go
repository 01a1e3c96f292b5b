package planner_test

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/planner"
)

// fencedOracle returns the length of a route that the verifier passes, or +Inf.
// It searches over every crossing of two rims or fence lines and every vertex,
// each ringed by the corners of a polygon with that many sides round its margin.
// Without arcs that is the optimum; with them it is a little longer.
func fencedOracle(c routeCase, sides int) float64 {
	nodes := append([]planner.Point{c.from, c.to}, plainCorners(c.disks)...)
	var rings []planner.Disk
	for i, area := range append([]planner.Area{c.fences.KeepOut}, c.fences.KeepIn...) {
		rings = append(rings, mapped(area.Circles, func(d planner.Disk) planner.Disk {
			d.Radius = []float64{d.Radius + c.fences.Margin, -1}[min(i, 1)]
			return d
		})...)
		for _, p := range fenceVertices(area) {
			rings = append(rings, planner.Disk{Center: p, Radius: c.fences.Margin})
		}
	}
	var spans []planner.Stretch
	allowed := func(a, b planner.Point) bool {
		return plainlyCovered(c.disks, a, b, &spans) && c.fences.Check([]planner.Point{a, b}) == nil
	}
	for _, d := range rings {
		d.Radius /= math.Cos(math.Pi / float64(sides))
		for k := range sides {
			if p := onRim(d, 2*math.Pi*float64(k)/float64(sides)); d.Radius >= 0 && !slices.Contains(nodes, p) && (d.Radius == 0 || allowed(p, p)) {
				nodes = append(nodes, p)
			}
		}
	}
	return plainSearch(nodes, allowed)
}

// fenceVertices lists an area's vertices and the crossings of its lines.
func fenceVertices(area planner.Area) []planner.Point {
	var points []planner.Point
	var edges [][2]planner.Point
	for _, polygon := range area.Polygons {
		for _, ring := range append([][]planner.Point{polygon.Outer}, polygon.Holes...) {
			for i, p := range ring {
				points, edges = append(points, p), append(edges, [2]planner.Point{p, ring[(i+1)%len(ring)]})
			}
		}
	}
	for i, edge := range edges {
		a, dx, dy := edge[0], edge[1].X-edge[0].X, edge[1].Y-edge[0].Y
		var at []float64
		side := func(p planner.Point, e [2]planner.Point) float64 {
			return (e[1].X-e[0].X)*(p.Y-e[0].Y) - (e[1].Y-e[0].Y)*(p.X-e[0].X)
		}
		for _, other := range edges[:i] {
			if side(other[0], edge)*side(other[1], edge) < 0 {
				at = append(at, side(a, other)/(side(a, other)-side(edge[1], other)))
			}
		}
		for _, d := range area.Circles {
			square, foot := dx*dx+dy*dy, (d.Center.X-a.X)*dx+(d.Center.Y-a.Y)*dy
			off := math.Abs(side(d.Center, edge)) / math.Sqrt(square)
			if half := math.Sqrt(max(0, d.Radius*d.Radius-off*off) / square); off <= d.Radius+planner.Tolerance {
				at = append(at, foot/square-half, foot/square+half)
			}
		}
		for _, t := range at {
			if t > 0 && t < 1 {
				points = append(points, a.Lerp(edge[1], t))
			}
		}
	}
	for i, d := range area.Circles {
		for _, e := range area.Circles[:i] {
			points = append(points, plainCrossings(d, e)...)
		}
	}
	return points
}
