package planner

import (
	"context"
	"slices"
)

// Margins and fences bend a path round arcs, which the search among disks already
// handles exactly. For those, a Region traces the outline of the cells that are
// joined to the start, and has that search stay inside it.

// pinchCut is how far, in metres, an outline cuts off a covered cell's corner at a pinch.
const pinchCut = 10 * fenceTouch

// outlineKey names a part of a mesh, with or without the Region's fences.
type outlineKey struct {
	part   int32
	fenced bool
}

// alongOutline returns the shortest path within a part of the mesh and some fences.
func (s *regionSearch) alongOutline(ctx context.Context, key outlineKey, f Fences, from, to Point) ([]Point, error) {
	m := s.outlines[key]
	if m == nil {
		c := s.corners.mesh.cells
		size := Point{float64(c.columns), float64(c.rows)}
		everywhere := Disk{c.toPlane(size.scale(0.5)), c.size * size.norm()}
		var err error
		if m, err = NewMap([]Disk{everywhere}, f.within(s.corners.mesh.outline(key.part), c.margin)); err != nil {
			return nil, err
		}
		s.outlines[key] = m
	}
	route, err := m.Shortest(ctx, from, to)
	return route.Path, err
}

// within returns the fences with one more keep-in area, which has its own margin.
func (f Fences) within(p Polygon, margin float64) Fences {
	out := Fences{KeepIn: slices.Clone(f.KeepIn), KeepOut: f.KeepOut, Margin: margin}
	if !f.empty() {
		out.Margin = min(margin, f.Margin)
	}
	out.KeepOut.Margin = max(f.KeepOut.Margin, f.Margin)
	for i, area := range f.KeepIn {
		out.KeepIn[i].Margin = max(area.Margin, f.Margin)
	}
	out.KeepIn = append(out.KeepIn, Area{Polygons: []Polygon{p}, Margin: margin})
	return out
}

// outline traces a part. Each of its rings passes the west end of some run, and the
// outer ring passes the first.
func (m *rectMesh) outline(part int32) Polygon {
	c := m.cells
	var rings [][]Point
	traced := make([]bool, len(c.runs))
	for y := range c.rows {
		for i := c.rowStart[y]; i < c.rowStart[y+1]; i++ {
			if !traced[i] && m.parts[m.rectOf[i]] == part {
				rings = append(rings, c.ring(i, y, traced))
			}
		}
	}
	return Polygon{rings[0], rings[1:]}
}

// ring walks the edge of coverage from the west end of a run, with covered cells on
// its right, and marks the runs whose west ends it passes.
func (c *cellRuns) ring(run, row int32, traced []bool) (ring []Point) {
	x, y, dx, dy := c.runs[run].from, row, int32(0), int32(1)
	for {
		if dy == 1 {
			i, _ := c.firstRun(y, float64(x+1))
			if traced[i] {
				return ring
			}
			traced[i] = true
		}
		x, y = x+dx, y+dy
		at, heading := c.toPlane(Point{float64(x), float64(y)}), Point{float64(dx), float64(dy)}
		// The cells ahead, on each side.
		left, right := c.covered(x+(dx-dy-1)/2, y+(dy+dx-1)/2), c.covered(x+(dx+dy-1)/2, y+(dy-dx-1)/2)
		switch {
		case left && right:
			ring, dx, dy = append(ring, at), -dy, dx
		case left:
			ring, dx, dy = append(ring, at.sub(heading.scale(pinchCut)), at.sub(heading.turnedLeft().scale(pinchCut))), dy, -dx
		case !right:
			ring, dx, dy = append(ring, at), dy, -dx
		}
	}
}
