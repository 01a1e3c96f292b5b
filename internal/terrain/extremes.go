package terrain

import "math"

// extremes is the lowest and the highest ground seen so far.
type extremes struct{ lowest, highest float64 }

func noExtremes() extremes { return extremes{math.Inf(1), math.Inf(-1)} }

func (e *extremes) add(height float64) {
	if height < e.lowest {
		e.lowest = height
	}
	if height > e.highest {
		e.highest = height
	}
}

// addPolygon adds the ground in a polygon, if the grid knows all of it. A
// bilinear cell has no peak or pit within it, and is straight along its edges,
// so the extremes lie at the nodes inside the polygon or on its outline.
func (e *extremes) addPolygon(c *cursor, p polygon) bool {
	r := p.bounds()
	if !c.grid.holds(r.min, 1-hair/2) || !c.grid.holds(r.max, 1-hair/2) {
		return false
	}
	with, a := *e, p[len(p)-1]
	for _, b := range p {
		if !with.addEdge(c, a, b) {
			return false
		}
		a = b
	}
	for v := int(r.min.v) + 1; v <= int(r.max.v); v++ {
		if from, to := p.crossing(float64(v)); from <= to && !with.addNodes(c, int(from)+1, int(to), v) {
			return false
		}
	}
	*e = with
	return true
}

// addEdge adds the ground from a up to b, along which it is a parabola in each cell.
func (e *extremes) addEdge(c *cursor, a, b point) bool {
	du, dv := b.u-a.u, b.v-a.v
	u, v, lastU, lastV := int(a.u), int(a.v), int(b.u), int(b.v)
	for enter := 0.0; ; {
		p := c.block(u, v).patch(u, v)
		if !p.known() {
			return false
		}
		x, y := a.u-float64(u), a.v-float64(v)
		leave, stepU, stepV := 1.0, 0, 0
		if u != lastU {
			leave, stepU = cellExit(x, du)
		}
		if v != lastV {
			if t, step := cellExit(y, dv); stepU == 0 || t < leave {
				leave, stepU, stepV = t, 0, step
			}
		}
		e.add(p.at(x+du*enter, y+dv*enter))
		slope, bend := (p.du+p.twist*y)*du+(p.dv+p.twist*x)*dv, 2*p.twist*du*dv
		if (slope+bend*enter)*(slope+bend*leave) < 0 {
			e.add(p.at(x-du*slope/bend, y-dv*slope/bend))
		}
		if stepU == 0 && stepV == 0 {
			return true
		}
		enter, u, v = leave, u+stepU, v+stepV
	}
}

// cellExit returns the t at which start + t·rate leaves the range 0 to 1, and the way that it goes.
func cellExit(start, rate float64) (t float64, step int) {
	if rate > 0 {
		return (1 - start) / rate, 1
	}
	return -start / rate, -1
}

// addNodes adds the nodes first to last of row v.
func (e *extremes) addNodes(c *cursor, first, last, v int) bool {
	row := v & (blockCells - 1)
	for u := first; u <= last; {
		b, col := c.block(u, v), u&(blockCells-1)
		n := min(last-u+1, blockNodes-col)
		u += n
		if float64(b.lowest[row]) >= e.lowest && float64(b.highest[row]) <= e.highest {
			continue
		}
		for _, h := range b.heights[row*blockNodes+col:][:n] {
			if math.IsNaN(float64(h)) {
				return false
			}
			e.add(float64(h))
		}
	}
	return true
}

// addKnown adds the ground in the part of a polygon that the grid knows, and
// returns the other parts. It reports whether the grid knows any.
func (e *extremes) addKnown(c *cursor, p polygon) (rest []polygon, some bool) {
	far, end := math.Inf(1), point{float64(c.grid.cols + 1), float64(c.grid.rows + 1)}
	if r := p.bounds(); !(r.max.u > 0 && r.max.v > 0 && r.min.u < end.u && r.min.v < end.v) {
		return []polygon{p}, false
	}
	leave := func(part polygon) {
		if len(part) > 0 {
			rest = append(rest, part)
		}
	}
	leave(p.within(rectangle{point{-far, -far}, point{far, 0}}))
	leave(p.within(rectangle{point{-far, end.v}, point{far, far}}))
	leave(p.within(rectangle{point{-far, 0}, point{0, end.v}}))
	leave(p.within(rectangle{point{end.u, 0}, point{far, end.v}}))
	inside := p.within(rectangle{max: end})
	if len(inside) == 0 {
		return []polygon{p}, false
	}
	r := inside.bounds()
	for v := int(r.min.v); v <= int(r.max.v); v++ {
		band := inside.within(rectangle{point{-far, float64(v)}, point{far, float64(v + 1)}})
		if len(band) == 0 {
			continue
		}
		known := func(u int) bool { return c.block(u, v).patch(u, v).known() }
		span := band.bounds()
		for u, last := int(span.min.u), int(span.max.u); u <= last; {
			first, state := u, known(u)
			for u++; u <= last && known(u) == state; {
				u++
			}
			if run := band.within(rectangle{point{float64(first), -far}, point{float64(u), far}}); state && len(run) > 0 && e.addPolygon(c, run) {
				some = true
			} else {
				leave(run)
			}
		}
	}
	if !some {
		return []polygon{p}, false
	}
	return rest, true
}
