package planner

import (
	"math"
	"slices"
)

// guideSlack keeps rounding from making a bound of arcGuide too high, in metres.
const guideSlack = 1e-3

// maxGuideCorners bounds a step whose time is quadratic in the corners.
const maxGuideCorners = 4000

// arcGuide bounds from below the covered distances from a point to the two
// ends. A taut path from the point runs straight to a corner of the outline, or
// to the end, so the bound is the best over those that no wall hides. With no
// walls and no corners, it is the straight line.
type arcGuide struct {
	limit float64 // the bounds hold on covered paths up to this length
	walls []guideWall
	tree  boxTree
	// corners holds the same places twice: with distances from the start, and
	// to the goal. The first two are those ends.
	corners [2][]guideCorner
	near    [2][]guideCorner // those that the current search can use
	work    *arcWork
}

// guideWall is the chord of an exposed arc, which runs anticlockwise from a to b.
type guideWall struct {
	a, b Point
	disk Disk
}

type guideCorner struct {
	at     Point
	length float64
	shadow wallShadow // the last that hid something: it is likely to hide the next
}

func straightGuide(from, to Point, work *arcWork) *arcGuide {
	ends := [2][]guideCorner{{{at: from}}, {{at: to}}}
	return &arcGuide{limit: math.Inf(1), near: ends, work: work}
}

func (g *arcGuide) isStraight() bool { return g.corners[0] == nil }

// outlineGuide returns the guide for paths up to a limit, or the straight one
// if they could pass too many corners.
func outlineGuide(index *diskIndex, from, to Point, limit float64, work *arcWork) (*arcGuide, error) {
	o := outline{index: index, rims: make([]rim, len(index.disks))}
	places, walls := []guideCorner{{at: from}, {at: to}}, []guideWall(nil)
	for slot, d := range index.disks {
		if from.Dist(d.Center)+d.Center.Dist(to)-2*d.Radius > limit {
			continue
		}
		r := o.rim(int32(slot))
		arcs := o.arcs[r.firstArc:r.endArc]
		for i, arc := range arcs {
			if arc.beyond != exposed || len(arcs) == 1 {
				continue
			}
			w := guideWall{d.Center.add(arc.start), d.Center.add(arcs[(i+1)%len(arcs)].start), d}
			if walls = append(walls, w); from.Dist(w.a)+w.a.Dist(to) <= limit {
				places = append(places, guideCorner{at: w.a})
			}
		}
		if err := work.spend(neighbourCost * len(o.covers)); err != nil || len(places) > maxGuideCorners {
			return straightGuide(from, to, work), err
		}
	}
	g := &arcGuide{limit: limit, work: work, corners: [2][]guideCorner{places, slices.Clone(places)}}
	g.indexWalls(walls)
	for side := range g.corners {
		if err := g.measure(index, side); err != nil {
			return nil, err
		}
	}
	return g, nil
}

func (g *arcGuide) indexWalls(walls []guideWall) {
	order := make([]int32, len(walls))
	for i := range order {
		order[i] = int32(i)
	}
	g.tree = newBoxTree(order, func(i int32) box { return boxOfSegment(walls[i].a, walls[i].b) })
	for _, i := range order {
		g.walls = append(g.walls, walls[i])
	}
}

// measure is Dijkstra's search from one end over the corners that see each
// other. Those on no path within the limit may be left at +Inf.
func (g *arcGuide) measure(index *diskIndex, side int) error {
	corners := g.corners[side]
	var open []int
	for i := range corners {
		if corners[i].length = math.Inf(1); i != side {
			open = append(open, i)
		}
	}
	corners[side].length = 0
	for c, far := &corners[side], corners[1-side].at; ; {
		nearest, least := -1, math.Inf(1)
		for k, i := range open {
			next := &corners[i]
			length := c.length + c.at.Dist(next.at)
			if length < next.length && length+next.at.Dist(far) <= g.limit && !c.shadow.hides(next.at, 0) && !g.findShadow(c, next.at, 0) {
				if g.work.done += 10 * sightCost; index.covers(c.at, next.at) {
					next.length = length
				}
			}
			if next.length < least {
				nearest, least = k, next.length
			}
		}
		if err := g.work.spend(cornerCost * len(open)); err != nil || nearest < 0 {
			return err
		}
		c = &corners[open[nearest]]
		open = slices.Delete(open, nearest, nearest+1)
	}
}

// narrow keeps the corners on paths up to a lower limit. The taut paths from a
// point on such a path bend at no others, and few are left.
func (g *arcGuide) narrow(limit float64) {
	if g.isStraight() {
		return
	}
	g.near = [2][]guideCorner{}
	for i, a := range g.corners[0] {
		if b := g.corners[1][i]; a.length+b.length <= limit+guideSlack {
			g.near[0], g.near[1] = append(g.near[0], a), append(g.near[1], b)
		}
	}
}

// admits reports whether a path no longer than limit may pass within reach of
// p. With no reach, toGoal bounds the rest of that path.
func (g *arcGuide) admits(p Point, reach, limit float64) (toGoal float64, ok bool) {
	for {
		a, fromStart := g.bestCorner(0, p, reach)
		b, toGoal := g.bestCorner(1, p, reach)
		if fromStart+toGoal-2*reach > limit {
			return 0, false
		}
		if g.isStraight() || !g.findShadow(a, p, reach) && !g.findShadow(b, p, reach) {
			return toGoal, true
		}
	}
}

// bestCorner returns the best way from p to an end that no known shadow rules out.
func (g *arcGuide) bestCorner(side int, p Point, reach float64) (best *guideCorner, least float64) {
	least = math.Inf(1)
	for i := range g.near[side] {
		c := &g.near[side][i]
		if length := c.length + c.at.Dist(p); length < least && !c.shadow.hides(p, reach) {
			best, least = c, length
		}
	}
	g.work.done += cornerCost * int64(len(g.near[side]))
	return best, least
}

// findShadow looks for a wall that hides from a corner all within reach of p.
func (g *arcGuide) findShadow(c *guideCorner, p Point, reach float64) bool {
	g.work.done += sightCost
	ray := p.sub(c.at)
	for slot := range g.tree.nearSegment(c.at, p, 0) {
		g.work.done += cornerCost
		w := &g.walls[slot]
		if ray.cross(w.a.sub(c.at))*ray.cross(w.b.sub(c.at)) >= 0 {
			continue
		}
		if shadow := w.shadowFrom(c.at); shadow.hides(p, reach) {
			c.shadow = shadow
			return true
		}
	}
	return false
}

// wallShadow is what lies behind a wall. A straight line that crosses the chord
// also crosses the exposed arc, unless it ends between the two. The zero value
// hides nothing.
type wallShadow struct {
	a, b              Point
	pastA, pastB, far Point // unit normals into the shadow: of its sides and of the wall
	spared            *Disk // the wall's disk, if its arc is on the far side
}

func (w *guideWall) shadowFrom(eye Point) wallShadow {
	s := wallShadow{a: w.a, b: w.b, far: w.b.sub(w.a).direction().turnedLeft()}
	inward, turn := eye.sub(w.a).dot(s.far), -1.0
	switch {
	case inward > guideSlack:
		s.far, s.spared, turn = s.far.scale(-1), &w.disk, 1
	case inward > -guideSlack || w.disk.holds(eye, guideSlack):
		return wallShadow{}
	}
	s.pastA = w.a.sub(eye).direction().turnedLeft().scale(turn)
	s.pastB = w.b.sub(eye).direction().turnedLeft().scale(-turn)
	return s
}

// hides reports whether all within reach of p is in the shadow.
func (s *wallShadow) hides(p Point, reach float64) bool {
	reach += guideSlack
	return p.sub(s.a).dot(s.pastA) > reach && p.sub(s.b).dot(s.pastB) > reach && p.sub(s.a).dot(s.far) > reach &&
		(s.spared == nil || !s.spared.holds(p, reach))
}
