package planner

import (
	"context"
	"errors"
)

// Feasible reports whether any covered path joins two points, which is when a
// chain of touching disks does. It ignores fences, and takes close to linear
// time however many disks overlap.
func (m *Map) Feasible(ctx context.Context, from, to Point) (bool, error) {
	_, err := m.coveredEnds(ctx, from, to)
	if err == nil {
		_, err = m.component(ctx, from, to)
	}
	if errors.Is(err, ErrNoRoute) {
		return false, nil
	}
	return err == nil, err
}

// component lists the disks that are joined to from. It returns a
// *NoRouteError if none of them holds to.
func (m *Map) component(ctx context.Context, from, to Point) ([]int, error) {
	centers := make([]Point, len(m.index.disks))
	for slot, d := range m.index.disks {
		centers[slot] = d.Center
	}
	tree := newGrowthTree(centers, from, to)
	var queue []int32
	for i := range tree.sites {
		site := &tree.sites[i]
		site.reach, site.in[0] = Tolerance/2, site.id < 0
		if site.id >= 0 {
			site.reach += m.index.disks[site.id].Radius
		} else if site.id == startID {
			queue = append(queue, int32(i))
		}
	}
	tree.refit()
	var joined []int
	arrived := false
	for k, scan := 0, (growthScan{take: 1}); k < len(queue); k++ {
		if k%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		scan.limit = 2
		tree.scan(queue[k], &scan)
		queue = append(queue, scan.taken...)
		if slot := tree.sites[queue[k]].id; slot >= 0 {
			joined = append(joined, int(m.index.ids[slot]))
			arrived = arrived || m.index.disks[slot].Contains(to)
		}
	}
	if !arrived {
		return nil, &NoRouteError{Disconnected}
	}
	return joined, nil
}
