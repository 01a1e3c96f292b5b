package planner

import "math"

// rimGrowth is what the search adds to every radius. Disks that touch then
// overlap, and rims through one point leave no pinhole, so neither is a special
// case. The corners of the answer are moved back onto the true rims.
const rimGrowth = 0.505 * Tolerance

// exposed stands for the disk beyond an arc that no other disk covers.
const exposed = -1

// outline knows what lies beyond each part of a disk's rim. It works that out
// for a disk when first asked.
type outline struct {
	index   *diskIndex
	rims    []rim // by slot
	arcs    []rimArc
	corners []rimCorner
	covers  []rimCover // scratch
}

// rim is a disk's ranges of arcs and corners. It has no arcs until worked out.
type rim struct{ firstArc, endArc, firstCorner, endCorner int32 }

// rimArc is a part of a rim, which runs anticlockwise to the start of the next.
type rimArc struct {
	start  Point   // from the disk's centre
	angle  float64 // the pseudo-angle of start
	beyond int32   // a disk that covers the arc, or exposed
}

// rimCorner is an end of an exposed arc: the only kind of place where coverage
// bends a taut path. The path arrives through this disk and leaves through the other.
type rimCorner struct {
	at    Point   // from the disk's centre
	least float64 // the shortest way here that the current search has found
	into  int32
	turn  float32 // 1 if the path turns left here, -1 if right
}

// rimCover is the part of a rim that lies in one neighbour.
type rimCover struct {
	slot        int32
	center      Point // from the rim's centre, like first and last
	first, last Point
	from, to    float64 // the pseudo-angles of first and last
	power       float64 // the power of the rim's centre with respect to the neighbour
}

// disk returns the grown disk in a slot.
func (o *outline) disk(slot int32) Disk {
	d := o.index.disks[slot]
	d.Radius += rimGrowth
	return d
}

func (o *outline) rim(slot int32) rim {
	if o.rims[slot].endArc == 0 {
		o.trace(slot)
	}
	return o.rims[slot]
}

func (o *outline) trace(slot int32) {
	o.arcs, o.corners = withRoom(o.arcs), withRoom(o.corners)
	r := rim{firstArc: int32(len(o.arcs)), firstCorner: int32(len(o.corners))}
	if host := o.findCovers(slot); host >= 0 {
		o.arcs = append(o.arcs, rimArc{beyond: host})
	} else {
		o.addArcs(o.disk(slot).Radius)
		o.addCorners(o.arcs[r.firstArc:])
	}
	r.endArc, r.endCorner = int32(len(o.arcs)), int32(len(o.corners))
	o.rims[slot] = r
}

// findCovers lists the neighbours that cross a rim. If one swallows the disk,
// it returns that one instead, else -1. Of equal disks the first swallows the rest.
func (o *outline) findCovers(slot int32) int32 {
	d := o.disk(slot)
	o.covers = o.covers[:0]
	for begin, end := range o.index.tree.inBox(boxAround(d.Center, d.Radius)) {
		for other := begin; other < end; other++ {
			e := o.disk(other)
			offset := e.Center.sub(d.Center)
			distSquared := offset.dot(offset)
			if distSquared >= (d.Radius+e.Radius)*(d.Radius+e.Radius) {
				continue
			}
			if distSquared < 1e-30 {
				if e.Radius > d.Radius || e.Radius == d.Radius && other < slot {
					return other
				}
				continue
			}
			fraction, halfSquared := commonChord(d.Radius, e.Radius, distSquared)
			if halfSquared > 0 {
				middle, half := offset.scale(fraction), offset.turnedLeft().scale(math.Sqrt(halfSquared))
				first, last := middle.sub(half), middle.add(half)
				o.covers = append(o.covers, rimCover{
					other, offset, first, last, first.pseudoAngle(), last.pseudoAngle(), distSquared - e.Radius*e.Radius,
				})
			} else if fraction < 0 {
				return other
			}
		}
	}
	return -1
}

// addArcs goes once round a rim. At each point it takes the neighbour that
// covers it most deeply, for as far as that goes, so that even in a dense city
// a rim has few arcs and a ray crosses few disks.
func (o *outline) addArcs(radius float64) {
	firstArc := len(o.arcs)
	for arc := (rimArc{start: Point{radius, 0}}); arc.angle < fullTurn; {
		next := rimArc{angle: fullTurn}
		deepest, upcoming := o.coversAt(arc)
		switch {
		case deepest != nil:
			if arc.beyond = deepest.slot; deepest.to > arc.angle {
				next = rimArc{start: deepest.last, angle: deepest.to}
			}
		case upcoming != nil:
			arc.beyond, next = exposed, rimArc{start: upcoming.first, angle: upcoming.from}
		default:
			arc.beyond = exposed
		}
		o.arcs, arc = append(o.arcs, arc), next
	}
	if arcs := o.arcs[firstArc:]; len(arcs) > 1 && arcs[0].beyond == arcs[len(arcs)-1].beyond {
		o.arcs = append(o.arcs[:firstArc], arcs[1:]...)
	}
}

// coversAt returns the deepest cover at the start of an arc, and the next to begin after it.
func (o *outline) coversAt(arc rimArc) (deepest, upcoming *rimCover) {
	leastPower := math.Inf(1)
	for i := range o.covers {
		c := &o.covers[i]
		begun, ended := c.from <= arc.angle, c.to <= arc.angle
		if (begun != ended) != (c.from > c.to) {
			if power := c.power - 2*c.center.dot(arc.start); power < leastPower {
				deepest, leastPower = c, power
			}
		} else if !begun && (upcoming == nil || c.from < upcoming.from) {
			upcoming = c
		}
	}
	return deepest, upcoming
}

func (o *outline) addCorners(arcs []rimArc) {
	previous := arcs[len(arcs)-1].beyond
	for _, arc := range arcs {
		if arc.beyond == exposed && previous != exposed {
			o.corners = append(o.corners, rimCorner{arc.start, math.Inf(1), previous, 1})
		} else if arc.beyond != exposed && previous == exposed {
			o.corners = append(o.corners, rimCorner{arc.start, math.Inf(1), arc.beyond, -1})
		}
		previous = arc.beyond
	}
}

// arcAt returns which of a rim's arcs holds a pseudo-angle.
func arcAt(arcs []rimArc, angle float64) int {
	for i := len(arcs) - 1; i >= 0; i-- {
		if arcs[i].angle <= angle {
			return i
		}
	}
	return len(arcs) - 1
}

// withRoom doubles a list that is nearly full. Long lists grow by a quarter
// under append, and all that copying took a seventh of a large search.
func withRoom[T any](list []T) []T {
	if cap(list)-len(list) >= 16 {
		return list
	}
	return append(make([]T, 0, 2*len(list)+64), list...)
}
