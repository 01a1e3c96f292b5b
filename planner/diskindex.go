package planner

import "math"

// diskIndex finds disks by place. It leaves out those that cover nothing and
// keeps the others in slots, with neighbours close together in memory. It is
// read-only once built.
type diskIndex struct {
	tree  boxTree
	disks []Disk  // by slot
	ids   []int32 // by slot: the index in the caller's slice
}

func newDiskIndex(disks []Disk) *diskIndex {
	x := &diskIndex{ids: make([]int32, 0, len(disks))}
	for i, d := range disks {
		if d.Radius >= 0 {
			x.ids = append(x.ids, int32(i))
		}
	}
	x.tree = newBoxTree(x.ids, func(i int32) box { return boxAround(disks[i].Center, disks[i].Radius+2*Tolerance) })
	x.disks = make([]Disk, len(x.ids))
	for slot, i := range x.ids {
		x.disks[slot] = disks[i]
	}
	return x
}

// within appends to buf the caller's index of every disk that comes within
// reach of p, to Tolerance. Reach 0 gives the disks that contain p, and a
// disk's own centre and radius give those that it touches, itself among them.
func (x *diskIndex) within(p Point, reach float64, buf []int) []int {
	for begin, end := range x.tree.inBox(boxAround(p, reach)) {
		for slot := begin; slot < end; slot++ {
			if x.disks[slot].holds(p, reach+Tolerance) {
				buf = append(buf, int(x.ids[slot]))
			}
		}
	}
	return buf
}

// deepest returns the slot of the disk that has p furthest inside it, or -1 if
// none contains p.
func (x *diskIndex) deepest(p Point) int32 {
	best, bestDepth := int32(-1), math.Inf(-1)
	for begin, end := range x.tree.inBox(box{p, p}) {
		for slot := begin; slot < end; slot++ {
			d := x.disks[slot]
			if depth := d.Radius - d.Center.Dist(p); depth > bestDepth && d.Contains(p) {
				best, bestDepth = slot, depth
			}
		}
	}
	return best
}

// covers reports whether the whole segment ab is covered, to within Tolerance.
// It hops along the segment, each time by the disk that reaches furthest.
func (x *diskIndex) covers(a, b Point) bool {
	length, dir := a.Dist(b), b.sub(a).direction()
	for reached := 0.0; ; {
		p, furthest := a.add(dir.scale(reached)), math.Inf(-1)
		for begin, end := range x.tree.inBox(box{p, p}) {
			for _, d := range x.disks[begin:end] {
				if !d.holds(p, 2*Tolerance) {
					continue
				}
				if enter, leave, ok := d.lineSpan(a, dir, Tolerance+roundingSlack); ok && enter <= reached && leave > furthest {
					furthest = leave
				}
			}
		}
		if furthest >= length || furthest <= reached {
			return furthest >= length
		}
		reached = furthest
	}
}
