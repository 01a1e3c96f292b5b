package planner

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// link joins two sites, and reports whether they were not linked before.
func (g *outageGraph) link(i, j int) bool {
	if i == j || slices.Contains(g.sites[i].links, int32(j)) {
		return false
	}
	g.sites[i].links = append(g.sites[i].links, int32(j))
	g.sites[j].links = append(g.sites[j].links, int32(i))
	return true
}

// linkDisks links disks that a tolerated gap parts. In a crowd a disk is linked
// only to the nearest all round, and to any that it could not reach otherwise.
func (g *outageGraph) linkDisks(ctx context.Context) error {
	groups := make([]int, len(g.tube.disks))
	for i := range groups {
		groups[i] = i
	}
	group := func(i int) int {
		for ; groups[i] != i; i = groups[i] {
			groups[i] = groups[groups[i]]
		}
		return i
	}
	join := func(i, j int) {
		groups[group(i)] = group(j)
		if g.link(i, j) {
			g.addHops(i, j)
		}
	}
	for i, d := range g.tube.disks {
		if err := ctx.Err(); err != nil {
			return err
		}
		g.near = g.index.within(d.Center, d.Radius+g.Outage.Distance+Tolerance, g.near[:0])
		for _, j := range g.nearestAllRound(d, g.near) {
			join(i, j)
		}
		for _, j := range g.near {
			if group(i) != group(j) {
				join(i, j)
			}
		}
	}
	return nil
}

// linkUncovered links uncovered points that one gap can pass through.
func (g *outageGraph) linkUncovered() {
	var order []int
	for i := len(g.tube.disks); i < len(g.sites); i++ {
		if g.sites[i].escape <= g.Outage.Distance {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(g.sites[i].Center.X, g.sites[j].Center.X) })
	for k, i := range order {
		a := &g.sites[i]
		for _, j := range order[k+1:] {
			b := &g.sites[j]
			if b.Center.X-a.Center.X > g.Outage.Distance {
				break
			}
			if a.Center.Dist(b.Center) <= g.Outage.Distance {
				a.links, b.links = append(a.links, int32(j)), append(b.links, int32(i))
			}
		}
	}
}

// outageSectors is the number of directions in which neighbours are kept.
const outageSectors = 16

// nearestAllRound thins a crowd of sites to the one in each direction whose rim
// is nearest to d's centre, leaving out those inside d.
func (g *outageGraph) nearestAllRound(d Disk, crowd []int) []int {
	if len(crowd) <= outageSectors {
		return crowd
	}
	var nearest [outageSectors]keyed[int]
	for k := range nearest {
		nearest[k].key = math.Inf(1)
	}
	for _, i := range crowd {
		offset := g.sites[i].Center.sub(d.Center)
		dist := offset.norm()
		if dist+g.sites[i].Radius <= d.Radius {
			continue
		}
		k := int((math.Atan2(offset.Y, offset.X)/(2*math.Pi)+1)*outageSectors) % outageSectors
		if gap := dist - g.sites[i].Radius; gap < nearest[k].key {
			nearest[k] = keyed[int]{gap, i}
		}
	}
	var kept []int
	for _, n := range nearest {
		if !math.IsInf(n.key, 1) {
			kept = append(kept, n.value)
		}
	}
	return kept
}
