package planner

import "math"

// growthTree is a k-d tree over disks whose radii change from level to level.
// It keeps two sets of sites, the sides, and finds for a member of a side the
// sites outside it that are least strained.
//
// The strain of two sites is the square of the factor by which both radii must
// grow for the disks to touch: they touch when it is at most 1.
type growthTree struct {
	sites []growthSite
	nodes []growthNode
}

type growthSite struct {
	at    Point
	reach float64 // at the current level; 0 if the disk does not exist
	id    int32   // index into Growth.Centers, or startID or goalID
	in    [2]bool
}

// The ends are sites too: disks that are points at every level.
const startID, goalID = -1, -2

type growthNode struct {
	lo, hi     Point
	reach      [2]float64 // the largest reach outside each side; -1 if none is left
	begin, end int32
	right      int32 // the left child is the next node; 0 for a leaf
}

const growthLeaf = 12

func newGrowthTree(centers []Point, from, to Point) *growthTree {
	t := &growthTree{
		sites: make([]growthSite, 0, len(centers)+2),
		nodes: make([]growthNode, 0, len(centers)/3+1),
	}
	t.sites = append(t.sites, growthSite{at: from, id: startID}, growthSite{at: to, id: goalID})
	for i, c := range centers {
		t.sites = append(t.sites, growthSite{at: c, id: int32(i)})
	}
	t.build(0, len(t.sites))
	return t
}

// build splits at the middle of the longer side, which parts clusters early.
func (t *growthTree) build(begin, end int) {
	sites := t.sites[begin:end]
	lo, hi := sites[0].at, sites[0].at
	for i := range sites {
		p := sites[i].at
		lo, hi = Point{min(lo.X, p.X), min(lo.Y, p.Y)}, Point{max(hi.X, p.X), max(hi.Y, p.Y)}
	}
	node := len(t.nodes)
	t.nodes = append(t.nodes, growthNode{lo: lo, hi: hi, begin: int32(begin), end: int32(end)})
	if len(sites) <= growthLeaf {
		return
	}
	axis := Point{1, 0}
	if hi.Y-lo.Y > hi.X-lo.X {
		axis = Point{0, 1}
	}
	middle, left := lo.Lerp(hi, 0.5).dot(axis), 0
	for i := range sites {
		if sites[i].at.dot(axis) < middle {
			sites[i], sites[left] = sites[left], sites[i]
			left++
		}
	}
	if left == 0 || left == len(sites) { // all at one place
		left = len(sites) / 2
	}
	t.build(begin, begin+left)
	t.nodes[node].right = int32(len(t.nodes))
	t.build(begin+left, end)
}

// refit brings every node up to date after reaches or sides were changed.
func (t *growthTree) refit() {
	for n := len(t.nodes) - 1; n >= 0; n-- {
		t.fit(int32(n), 0)
		t.fit(int32(n), 1)
	}
}

func (t *growthTree) fit(n int32, side int) {
	node := &t.nodes[n]
	if node.right != 0 {
		node.reach[side] = max(t.nodes[n+1].reach[side], t.nodes[node.right].reach[side])
		return
	}
	reach := -1.0
	for i := node.begin; i < node.end; i++ {
		if s := &t.sites[i]; !s.in[side] && s.reach > reach {
			reach = s.reach
		}
	}
	node.reach[side] = reach
}

func strain(offset Point, reach float64) float64 { return offset.dot(offset) / (reach * reach) }

// growthScan is one search around a member of a side.
type growthScan struct {
	at    Point
	reach float64
	side  int
	// Sites strained no more than take join the side, and are appended to taken.
	take  float64
	taken []int32
	// best is the least strained other site, if it is below limit, which then
	// drops to its strain. Otherwise best is -1, and no site is below beyond.
	limit, beyond float64
	best          int32
}

func (t *growthTree) scan(site int32, s *growthScan) {
	s.at, s.reach = t.sites[site].at, t.sites[site].reach
	s.taken, s.best, s.beyond = s.taken[:0], -1, math.Inf(1)
	t.descend(0, t.leastStrain(0, s), s)
}

// leastStrain bounds the strain to the sites of a node that are outside the side.
func (t *growthTree) leastStrain(n int32, s *growthScan) float64 {
	node := &t.nodes[n]
	if node.reach[s.side] < 0 {
		return math.Inf(1)
	}
	outside := func(x, lo, hi float64) float64 {
		if x < lo {
			return lo - x
		} else if x > hi {
			return x - hi
		}
		return 0
	}
	offset := Point{outside(s.at.X, node.lo.X, node.hi.X), outside(s.at.Y, node.lo.Y, node.hi.Y)}
	return strain(offset, s.reach+node.reach[s.side])
}

func (t *growthTree) descend(n int32, least float64, s *growthScan) {
	if least >= s.limit {
		s.beyond = min(s.beyond, least)
		return
	}
	before := len(s.taken)
	if node := &t.nodes[n]; node.right == 0 {
		t.scanLeaf(node, s)
	} else {
		near, far := n+1, node.right
		nearStrain, farStrain := t.leastStrain(near, s), t.leastStrain(far, s)
		if farStrain < nearStrain {
			near, far, nearStrain, farStrain = far, near, farStrain, nearStrain
		}
		t.descend(near, nearStrain, s)
		t.descend(far, farStrain, s)
	}
	if len(s.taken) > before {
		t.fit(n, s.side)
	}
}

func (t *growthTree) scanLeaf(node *growthNode, s *growthScan) {
	for i := node.begin; i < node.end; i++ {
		site := &t.sites[i]
		if site.in[s.side] {
			continue
		}
		switch k := strain(site.at.sub(s.at), s.reach+site.reach); {
		case k <= s.take:
			site.in[s.side] = true
			s.taken = append(s.taken, i)
		case k < s.limit:
			s.limit, s.best = k, i
		case k < s.beyond:
			s.beyond = k
		}
	}
}
