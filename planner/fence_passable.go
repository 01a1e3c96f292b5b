package planner

import (
	"context"
	"errors"
	"slices"
)

// Passable is Feasible with the fences: it reports whether Shortest would find a
// route. Among many keep-out zones it is far quicker than that.
func (m *Map) Passable(ctx context.Context, from, to Point) (bool, error) {
	if err := checkEnds(from, to); err != nil {
		return false, err
	}
	select {
	case <-ctx.Done():
		return false, ctx.Err()
	case s := <-m.idle:
		defer func() { m.idle <- s }()
		return s.passable(ctx, from, to)
	}
}

// passable searches among the zones that matter. It starts from the goal, since
// a search from the start that takes long has not been shut in there.
func (s *exactSearch) passable(ctx context.Context, from, to Point) (bool, error) {
	few := newExactSearch(s.index, s.withoutIslands(from, to))
	few.patience, few.flooded = 0, make([]bool, len(s.index.disks))
	_, err := few.shortest(ctx, to, from)
	if errors.Is(err, ErrNoRoute) {
		return false, nil
	}
	return err == nil, err
}

// flood takes a beam's disk, which no fence comes near, as reached all over, and
// reports whether the beam may end there. The search goes on from the disk's
// centre. Nothing is lost: the shortest way from all flooded disks to the goal
// leaves one of them along a radius, and enters no other.
func (s *exactSearch) flood(b *beam) bool {
	if v := &s.visits[b.from]; v.kind == atStart && v.disk == b.disk {
		return false
	}
	if s.flooded[b.disk] {
		return true
	}
	d, heading := s.disk(b.disk), b.right.add(b.left).direction()
	base := b.base(heading)
	at := base.add(heading.scale(max(0, d.Center.sub(base).dot(heading))))
	if !d.holds(at, 0) || !s.reaches(b, heading, at) {
		return false
	}
	s.flooded[b.disk] = true
	s.enqueue(visit{at: d.Center, length: -d.Radius, previous: -1, kind: atStart, disk: b.disk})
	return true
}

// withoutIslands returns the fences less each keep-out zone, or cluster of them,
// whose box holds neither end and can be flown round. Such a zone lengthens a
// path but blocks none.
func (s *exactSearch) withoutIslands(from, to Point) Fences {
	f := s.given
	all, margin := f.KeepOut, max(f.Margin, f.KeepOut.Margin)+2*fenceClearance
	var boxes []box
	for _, c := range all.Circles {
		boxes = append(boxes, boxAround(c.Center, c.Radius+margin))
	}
	for _, polygon := range all.Polygons {
		b := emptyBox()
		for _, p := range slices.Concat(polygon.rings()...) {
			b = b.union(box{p, p})
		}
		boxes = append(boxes, b.grown(margin))
	}
	isIsland := func(b box) bool {
		ring := [...]Point{b.low, {b.high.X, b.low.Y}, b.high, {b.low.X, b.high.Y}, b.low}
		if b.meets(box{from, from}) || b.meets(box{to, to}) {
			return false
		}
		for i := range 4 {
			if !s.fences.clears(ring[i], ring[i+1]) || !s.index.covers(ring[i], ring[i+1]) {
				return false
			}
		}
		return true // or the box is in a larger zone, where no path goes
	}
	var left []int32
	for i, b := range boxes {
		if b.low.inRange() && !isIsland(b) {
			left = append(left, int32(i))
		}
	}
	f.KeepOut.Circles, f.KeepOut.Polygons = nil, nil
	for _, cluster := range clustersOf(left, boxes) {
		b := emptyBox()
		for _, i := range cluster {
			b = b.union(boxes[i])
		}
		if len(cluster) > 1 && isIsland(b) {
			continue
		}
		for _, i := range cluster {
			if n := int32(len(all.Circles)); i < n {
				f.KeepOut.Circles = append(f.KeepOut.Circles, all.Circles[i])
			} else {
				f.KeepOut.Polygons = append(f.KeepOut.Polygons, all.Polygons[i-n])
			}
		}
	}
	return f
}

// clustersOf groups the items whose boxes overlap, directly or by way of others.
func clustersOf(items []int32, boxes []box) (clusters [][]int32) {
	tree, taken := newBoxTree(items, func(i int32) box { return boxes[i] }), make([]bool, len(boxes))
	for _, first := range items {
		if taken[first] {
			continue
		}
		cluster := []int32{first}
		taken[first] = true
		for k := 0; k < len(cluster); k++ {
			for begin, end := range tree.inBox(boxes[cluster[k]]) {
				for _, i := range items[begin:end] {
					if !taken[i] && boxes[i].meets(boxes[cluster[k]]) {
						taken[i], cluster = true, append(cluster, i)
					}
				}
			}
		}
		clusters = append(clusters, cluster)
	}
	return clusters
}
