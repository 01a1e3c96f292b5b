package planner

import (
	"context"
)

// invasion grows both sides in turn, taking in every site within the allowed
// strain, and allows more only when one side is stuck. The work therefore stays
// near the smaller side of the narrowest gap.
type invasion struct {
	*levelSearch
	allowed float64
	queues  [2]minQueue[frontier]
	members [2][]int32
	search  growthScan
	cut     levelCut
}

// frontier is a member of a side that may have more to take in. Its key is a
// lower bound on the strain needed, and exact while best is outside the side.
// A member not yet searched has a key below 1, the lower the nearer the far end.
type frontier struct{ site, best int32 }

// invade joins the ends with the least strain at a level, records the chain
// that does so, and returns the cut at which it was last stuck. That cut has no
// members if the ends are joined with no strain.
func (s *levelSearch) invade(ctx context.Context, level float64) (levelCut, error) {
	s.setLevel(level)
	v := &invasion{levelSearch: s, allowed: 1}
	for side, end := range s.ends {
		s.sites[end].in[side], s.parent[end] = true, -1
		v.members[side] = []int32{end}
		v.queues[side].push(0, frontier{end, -1})
	}
	s.refit()
	for turn := 0; !v.step(turn % 2); turn++ {
		if turn%1024 == 0 && ctx.Err() != nil {
			return levelCut{}, ctx.Err()
		}
	}
	if v.cut.members != nil {
		v.cut.level = max(level, s.touchLevel(v.cut.inside, v.cut.outside))
	}
	return v.cut, nil
}

// step searches around one member, and reports whether the sides have met.
func (v *invasion) step(side int) bool {
	key, f := v.queues[side].pop()
	if key > v.allowed && f.best >= 0 && !v.sites[f.best].in[side] {
		v.allowed = key
		v.cut = levelCut{side: side, members: v.members[side], inside: f.site, outside: f.best}
	}
	// Looking only a little past what is needed keeps searches from deep inside
	// the side short; the factor bounds how often they are repeated.
	const lookAhead = 2
	v.search.side, v.search.take, v.search.limit = side, v.allowed, lookAhead*max(key, v.allowed)
	v.scan(f.site, &v.search)
	target := v.sites[v.ends[1-side]].at
	for _, i := range v.search.taken {
		v.members[side] = append(v.members[side], i)
		site := &v.sites[i]
		if site.reach == 0 {
			// A disk that does not exist yet leads nowhere. It is taken in so
			// that its later birth is not mistaken for a way across the cut.
			continue
		}
		if site.in[1-side] {
			v.recordChain(f.site, i)
			return true
		}
		v.parent[i] = f.site
		v.queues[side].push(-1/(1+site.at.Dist(target)), frontier{i, -1})
	}
	if f.best, key = v.search.best, v.search.limit; f.best < 0 {
		key = v.search.beyond
	}
	v.queues[side].push(key, f)
	return false
}

func (v *invasion) recordChain(a, b int32) {
	v.chain = append(v.chain[:0], [2]int32{a, b})
	for _, i := range [2]int32{a, b} {
		for ; v.parent[i] >= 0; i = v.parent[i] {
			v.chain = append(v.chain, [2]int32{i, v.parent[i]})
		}
	}
}
