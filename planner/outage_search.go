package planner

import (
	"context"
	"slices"
)

// outageArrival is one way of getting to a point of the graph.
type outageArrival struct {
	point            int32
	from             int32 // the arrival before, or -1
	rival            int32 // the next arrival at the same point, or -1
	beaten, reserved bool
	length           float64
	meter            outageMeter
}

// outageSearch is A* over an outageGraph. A point can have several arrivals,
// since a longer way may come with a shorter outage. As in Theta*, each step
// first tries to skip the bend before it.
type outageSearch struct {
	*outageGraph
	limit    float64
	flown    int
	arrivals []outageArrival
	// queue is ordered by length. Arrivals that are longer than a rival, and have
	// only a little more outage to spare, wait in reserve until it runs dry.
	// They are many, and matter only where fences leave no room.
	queue, reserve minQueue[int32]
	// By point: its latest arrival, and the last arrival tried as a shortcut to it.
	latest, tried []int32
}

// search returns a valid path through the tube that is shorter than limit, or
// nil if it finds none before it has flown a budget of legs.
func (p *outageProblem) search(ctx context.Context, t *outageTube, limit float64, budget int) ([]Point, error) {
	g, err := p.newGraph(ctx, t)
	if err != nil {
		return nil, err
	}
	none := slices.Repeat([]int32{-1}, len(g.points))
	s := outageSearch{outageGraph: g, limit: limit, latest: none, tried: slices.Clone(none)}
	s.record(outageArrival{point: outageStart, from: -1, meter: outageMeter{lost: p.Before}})
	for len(s.queue)+len(s.reserve) > 0 && s.flown < budget {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		id := s.next()
		switch a := s.arrivals[id]; {
		case a.point == outageGoal:
			return s.pathTo(id), nil
		case !a.beaten:
			site := &g.sites[g.points[a.point].site]
			s.leave(id, site.points)
			for _, next := range site.links {
				s.leave(id, g.sites[next].points)
			}
		}
	}
	return nil, nil
}

func (s *outageSearch) next() (id int32) {
	if len(s.queue) > 0 {
		_, id = s.queue.pop()
	} else {
		_, id = s.reserve.pop()
	}
	return id
}

func (s *outageSearch) leave(id int32, targets []int32) {
	before := s.arrivals[id].from
	for _, to := range targets {
		if before >= 0 && s.tried[to] != before {
			s.tried[to] = before
			s.step(before, to)
		}
		s.step(id, to)
	}
}

// step tries the leg from an arrival to a point.
func (s *outageSearch) step(from, to int32) {
	a := &s.arrivals[from]
	here, there := s.points[a.point].at, s.points[to].at
	next := outageArrival{point: to, from: from, length: a.length + here.Dist(there)}
	if to == a.point || s.outdone(next, outageMeter{}) || next.length+there.Dist(s.To) >= s.limit {
		return
	}
	s.flown++
	origin, target, ok := &s.sites[s.points[a.point].site], &s.sites[s.points[to].site], true
	switch dist := here.Dist(there); {
	case origin == target && s.covered(to):
		next.meter = a.meter.regain(dist, s.Outage.Recovery)
	case dist < origin.escape+target.escape: // too short to touch coverage
		next.meter = a.meter.lose(dist)
	default:
		next.meter, ok = s.measure(s.index, a.meter, here, there)
	}
	if !ok || !s.tolerates(next.meter.lose(target.escape)) || to == outageGoal && !s.canFinish(next.meter) {
		return
	}
	slack := outageMeter{s.Outage.Distance / 2, s.Outage.Recovery / 2}
	if !s.covered(to) {
		slack.lost /= 4
	}
	next.reserved = s.outdone(next, slack)
	if (!next.reserved || !s.covered(to) && s.sparesMost(next)) && s.fences.allowsLeg(here, there) {
		s.record(next)
	}
}

// outdone reports whether another arrival is as short and, give or take the
// slack, leaves as much outage to spare.
func (s *outageSearch) outdone(a outageArrival, slack outageMeter) bool {
	for id := s.latest[a.point]; id >= 0; id = s.arrivals[id].rival {
		if rival := &s.arrivals[id]; !rival.reserved && rival.length <= a.length+Tolerance && rival.meter.noWorse(a.meter, slack) {
			return true
		}
	}
	return false
}

// sparesMost reports whether an arrival at an uncovered point has a shorter
// outage than all others.
func (s *outageSearch) sparesMost(a outageArrival) bool {
	for id := s.latest[a.point]; id >= 0; id = s.arrivals[id].rival {
		if s.arrivals[id].meter.lost <= a.meter.lost+s.Outage.Distance/10000 {
			return false
		}
	}
	return true
}

// record queues an arrival, and drops those that it beats.
func (s *outageSearch) record(a outageArrival) {
	for link := &s.latest[a.point]; *link >= 0; {
		rival := &s.arrivals[*link]
		if rival.beaten = (rival.reserved || a.length <= rival.length) && a.meter.noWorse(rival.meter, outageMeter{}); rival.beaten {
			*link = rival.rival
		} else {
			link = &rival.rival
		}
	}
	id := int32(len(s.arrivals))
	a.rival, s.latest[a.point] = s.latest[a.point], id
	s.arrivals = append(s.arrivals, a)
	if a.reserved {
		s.reserve.push(a.meter.lost, id)
	} else {
		s.queue.push(a.length+s.points[a.point].at.Dist(s.To), id)
	}
}

func (s *outageSearch) pathTo(id int32) []Point {
	var path []Point
	for ; id >= 0; id = s.arrivals[id].from {
		path = append(path, s.points[s.arrivals[id].point].at)
	}
	slices.Reverse(path)
	return path
}
