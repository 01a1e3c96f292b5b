package planner

// gate is the border between the shares of two disks: the part of their common
// chord on which no third disk has less power.
type gate struct {
	into   int
	ends   [2]Point // right and left, for a path that passes into the disk
	corner [2]bool  // whether that end is on the edge of coverage
}

// gateSlack keeps rounding from closing a view. Erring that way only keeps a
// sequence that could have been dropped.
const gateSlack = Tolerance

// gatesOf lists the gates out of each disk. None may lie inside another.
func gatesOf(disks []Disk) [][]gate {
	gates := make([][]gate, len(disks))
	for i := range disks {
		for j := range i {
			if g, ok := gateBetween(disks, i, j); ok {
				back := gate{i, [2]Point{g.ends[1], g.ends[0]}, [2]bool{g.corner[1], g.corner[0]}}
				gates[i], gates[j] = append(gates[i], g), append(gates[j], back)
			}
		}
	}
	return gates
}

// gateBetween grows the disks so that tangent ones have a gate too.
func gateBetween(disks []Disk, i, j int) (gate, bool) {
	const (
		growth   = 0.51 * Tolerance
		rounding = Tolerance / 1000
		// Where many shares meet in a point, a path can go round that point.
		narrowest = Tolerance / 10
	)
	a, b := disks[i], disks[j]
	if !a.holds(b.Center, b.Radius+Tolerance) {
		return gate{}, false
	}
	axis := b.Center.sub(a.Center).direction()
	along, half := chordOf(a.Radius+growth, b.Radius+growth, a.Center.Dist(b.Center))
	middle, side := axis.scale(along), axis.turnedLeft().scale(half)
	chord := [2]Point{middle.sub(side), middle.add(side)} // from a's centre
	part := chord
	for k, c := range disks {
		if k == i || k == j {
			continue
		}
		offset := c.Center.sub(a.Center)
		border, _ := chordOf(a.Radius+growth, c.Radius+growth, offset.norm())
		var ok bool
		if part, ok = clipSegment(part, offset.direction(), border+rounding); !ok {
			return gate{}, false
		}
	}
	g := gate{into: j}
	for k, end := range part {
		g.ends[k], g.corner[k] = a.Center.add(end), end.Dist(chord[k]) <= gateSlack
	}
	return g, part[0].Dist(part[1]) > narrowest
}

// clipSegment returns the part of a segment on which normal·p ≤ limit.
func clipSegment(s [2]Point, normal Point, limit float64) ([2]Point, bool) {
	over := [2]float64{normal.dot(s[0]) - limit, normal.dot(s[1]) - limit}
	if over[0] > 0 && over[1] > 0 {
		return s, false
	}
	for k := range s {
		if over[k] > 0 {
			s[k] = s[k].Lerp(s[1-k], over[k]/(over[k]-over[1-k]))
		}
	}
	return s, true
}

// gateView is a bundle of straight lines from a path's last bend that pass
// every gate since then.
type gateView struct {
	bend   Point
	length float64 // of the path up to the bend
	wide   bool    // no gate has narrowed it yet
	window [2]Point
}

// through narrows the view to the lines that also pass a gate.
func (v gateView) through(g gate) (gateView, bool) {
	if v.bend.distToSegment(g.ends[0], g.ends[1]) <= 2*gateSlack {
		v.wide = true
		return v, true
	}
	part := [2]Point{g.ends[0].sub(v.bend), g.ends[1].sub(v.bend)}
	if part[0].cross(part[1]) < -gateSlack*part[0].Dist(part[1]) {
		return v, false // the bend is already behind the gate
	}
	if !v.wide {
		for k, outward := range [2]float64{-1, 1} {
			var ok bool
			normal := v.window[k].sub(v.bend).direction().turnedLeft().scale(outward)
			if part, ok = clipSegment(part, normal, gateSlack); !ok {
				return v, false
			}
		}
	}
	v.wide, v.window = false, [2]Point{v.bend.add(part[0]), v.bend.add(part[1])}
	return v, true
}
