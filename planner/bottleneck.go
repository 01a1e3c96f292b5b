package planner

import (
	"context"
	"math"
	"slices"
)

// Bottleneck is the narrowest gap on the best way between two points.
type Bottleneck struct {
	// Level is the least level at which a route exists: +Inf if none does, and
	// -Inf if one does at every level.
	Level float64
	// A and B are the disks on the start's and the goal's side of the gap. An
	// A of -1 stands for the start itself, and a B of -1 for the goal.
	A, B int
	// Side proves that no lower level will do. It lists, in order, a set of
	// disks that holds all those joined to one of the two ends below Level.
	// There, none of them touches a disk outside the set, or the other end. A
	// caller that left distant disks out need only check that this holds for
	// them too, and that they do not cover the first end.
	Side []int
}

// LeastLevel finds the least level at which the disks join from to to. With
// the level as minus the SNR target, that is the paper's ρmax. The answer is
// exact to Tolerance in the radii, and takes close to linear time.
//
// Any cut between the ends gives a lower bound: the level at which two disks
// first touch across it. Any chain between them gives an upper bound. At the
// best lower bound so far, the search pretends that all radii grow by a common
// factor, finds the narrowest cut and best chain for that, and evaluates both
// truly. They agree at once for equal towers, and after a few rounds for others.
func LeastLevel(ctx context.Context, g Growth, from, to Point) (Bottleneck, error) {
	if err := g.validate(from, to); err != nil {
		return Bottleneck{}, err
	}
	if len(g.Centers) == 0 {
		return Bottleneck{Level: math.Inf(1), A: -1, B: -1}, nil
	}
	s := newLevelSearch(g, from, to)
	var found Bottleneck
	cut, lower, upper := s.endCut(), math.Inf(-1), math.Inf(1)
	for {
		fresh := cut.members != nil
		if fresh {
			if err := s.tighten(ctx, &cut); err != nil {
				return Bottleneck{}, err
			}
			// The max ensures progress where rounding keeps Radius from being monotone.
			cut.level = max(cut.level, lower)
			found = s.describe(cut)
		}
		if upper = min(upper, s.chainLevel(found.Level)); upper <= found.Level {
			return found, nil
		}
		// Trying halfway bounds the rounds when the pretence is poor. If the ends
		// are joined there, the lower bound may be the answer: try that next.
		level := found.Level
		if halfway := level/2 + upper/2; fresh && halfway > level && halfway < upper {
			level = halfway
		}
		var err error
		if cut, err = s.invade(ctx, level); err != nil {
			return Bottleneck{}, err
		}
		if cut.members == nil && level == found.Level {
			return found, nil
		}
		lower = math.Nextafter(level, math.Inf(1))
	}
}

// levelSearch refers to sites by their place in the tree. Side 0 is the
// start's and side 1 the goal's.
type levelSearch struct {
	*growthTree
	growth Growth
	ends   [2]int32
	parent []int32    // the site from which the last invasion reached each site
	chain  [][2]int32 // the links of the way that it found between the ends
}

// levelCut is a set of sites that holds one end, and a pair that spans its
// border and first touches at level.
type levelCut struct {
	side            int
	members         []int32
	inside, outside int32
	level           float64
}

func newLevelSearch(g Growth, from, to Point) *levelSearch {
	s := &levelSearch{growthTree: newGrowthTree(g.Centers, from, to), growth: g}
	s.parent = make([]int32, len(s.sites))
	for i, site := range s.sites {
		switch site.id {
		case startID:
			s.ends[0] = int32(i)
		case goalID:
			s.ends[1] = int32(i)
		}
	}
	return s
}

func (s *levelSearch) reachAt(site int32, level float64) float64 {
	if id := s.sites[site].id; id >= 0 {
		return s.growth.reach(int(id), level)
	}
	return growthSlack
}

// setLevel sizes every disk and empties both sides.
func (s *levelSearch) setLevel(level float64) {
	for i := range s.sites {
		s.sites[i].reach, s.sites[i].in = s.reachAt(int32(i), level), [2]bool{}
	}
}

func (s *levelSearch) touch(a, b int32, level float64) bool {
	ra, rb := s.reachAt(a, level), s.reachAt(b, level)
	return ra > 0 && rb > 0 && strain(s.sites[a].at.sub(s.sites[b].at), ra+rb) <= 1
}

// touchLevel returns the least level at which two sites touch, or +Inf.
func (s *levelSearch) touchLevel(a, b int32) float64 {
	return leastHolding(math.Inf(-1), math.Inf(1), 0, func(level float64) bool { return s.touch(a, b, level) })
}

// chainLevel returns the least level, from floor up, at which the chain holds.
func (s *levelSearch) chainLevel(floor float64) float64 {
	if s.chain == nil {
		return math.Inf(1)
	}
	for _, link := range s.chain {
		if !math.IsInf(floor, 1) && !s.touch(link[0], link[1], floor) {
			floor = max(floor, s.touchLevel(link[0], link[1]))
		}
	}
	return floor
}

// endCut cuts off the end that is harder to cover from its nearest tower.
func (s *levelSearch) endCut() levelCut {
	var harder levelCut
	for side, end := range s.ends {
		cut, nearest := levelCut{side: side, members: []int32{end}, inside: end}, math.Inf(1)
		for i := range s.sites {
			if d := s.sites[i].at.Dist(s.sites[end].at); s.sites[i].id >= 0 && d <= nearest {
				cut.outside, nearest = int32(i), d
			}
		}
		if cut.level = s.touchLevel(end, cut.outside); side == 0 || cut.level > harder.level {
			harder = cut
		}
	}
	return harder
}

// tighten lowers the cut's level until no pair touches across it below that,
// and leaves the disks at their size just below.
func (s *levelSearch) tighten(ctx context.Context, cut *levelCut) error {
	for !math.IsInf(cut.level, -1) {
		s.setLevel(math.Nextafter(cut.level, math.Inf(-1)))
		for i := range s.sites {
			s.sites[i].in[0] = s.sites[i].reach == 0
		}
		for _, i := range cut.members {
			s.sites[i].in[0] = true
		}
		s.sites[s.ends[1-cut.side]].in[0] = len(cut.members) == 1 // ends are joined only through a disk
		s.refit()
		scan, lower := growthScan{take: -1, limit: math.Nextafter(1, 2)}, false
		for k, i := range cut.members {
			if k%1024 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if s.sites[i].reach == 0 {
				continue
			}
			if s.scan(i, &scan); scan.best >= 0 {
				cut.inside, cut.outside, lower = i, scan.best, true
			}
		}
		if !lower {
			break
		}
		// The min, likewise, ensures progress whatever the rounding.
		cut.level = min(s.touchLevel(cut.inside, cut.outside), math.Nextafter(cut.level, math.Inf(-1)))
	}
	return ctx.Err()
}

func (s *levelSearch) describe(cut levelCut) Bottleneck {
	b := Bottleneck{Level: cut.level, A: int(max(-1, s.sites[cut.inside].id)), B: int(max(-1, s.sites[cut.outside].id))}
	if cut.side == 1 {
		b.A, b.B = b.B, b.A
	}
	for _, i := range cut.members {
		if site := s.sites[i]; site.id >= 0 && site.reach > 0 {
			b.Side = append(b.Side, int(site.id))
		}
	}
	slices.Sort(b.Side)
	return b
}
