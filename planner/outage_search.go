package planner

import (
	"context"
	"slices"
)

// outageArrival is one way of getting to a point of the graph.
type outageArrival struct {
	point  int32
	from   int32 // the arrival before, or -1
	rival  int32 // the next arrival at the same point, or -1
	beaten bool
	length float64
	meter  outageMeter
}

// outageSearch is A* over an outageGraph. A point can have several arrivals,
// since a longer way may come with a shorter outage. As in Theta*, each step
// first tries to skip the bend before it.
type outageSearch struct {
	*outageGraph
	limit    float64
	arrivals []outageArrival
	queue    minQueue[int32]
	// By point: its latest arrival, and the last arrival tried as a shortcut to it.
	latest, tried []int32
}

// search returns a valid path through the tube that is shorter than limit, or nil.
func (p *outageProblem) search(ctx context.Context, t *outageTube, limit float64) ([]Point, error) {
	g, err := p.newGraph(ctx, t)
	if err != nil {
		return nil, err
	}
	none := slices.Repeat([]int32{-1}, len(g.points))
	s := outageSearch{outageGraph: g, limit: limit, latest: none, tried: slices.Clone(none)}
	s.record(outageArrival{point: outageStart, from: -1, meter: outageMeter{lost: p.Before}})
	for len(s.queue) > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, id := s.queue.pop()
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
	if to == a.point || s.outdone(next) || next.length+there.Dist(s.To) >= s.limit {
		return
	}
	var ok bool
	if s.points[to].site == s.points[a.point].site && int(s.points[to].site) < len(s.tube.disks) {
		next.meter, ok = a.meter.regain(here.Dist(there), s.Outage.Recovery), s.fences.allowsLeg(here, there)
	} else {
		next.meter, ok = s.fly(s.index, a.meter, here, there)
	}
	if ok && (to != outageGoal || s.canFinish(next.meter)) && !s.outdone(next) {
		s.record(next)
	}
}

// outdone reports whether another arrival is as short and leaves as much outage
// to spare. In coverage, where an outage soon ends, nearly as much will do.
func (s *outageSearch) outdone(a outageArrival) bool {
	slack := outageMeter{s.Outage.Distance / 4, s.Outage.Recovery / 4}
	if int(s.points[a.point].site) >= len(s.tube.disks) {
		slack = outageMeter{lost: s.Outage.Distance / 1000}
	}
	for id := s.latest[a.point]; id >= 0; id = s.arrivals[id].rival {
		if rival := &s.arrivals[id]; rival.length <= a.length+Tolerance && rival.meter.noWorse(a.meter, slack) {
			return true
		}
	}
	return false
}

// record queues an arrival, and drops those that it beats.
func (s *outageSearch) record(a outageArrival) {
	for link := &s.latest[a.point]; *link >= 0; {
		rival := &s.arrivals[*link]
		if rival.beaten = a.length <= rival.length && a.meter.noWorse(rival.meter, outageMeter{}); rival.beaten {
			*link = rival.rival
		} else {
			link = &rival.rival
		}
	}
	id := int32(len(s.arrivals))
	a.rival, s.latest[a.point] = s.latest[a.point], id
	s.arrivals = append(s.arrivals, a)
	s.queue.push(a.length+s.points[a.point].at.Dist(s.To), id)
}

func (s *outageSearch) pathTo(id int32) []Point {
	var path []Point
	for ; id >= 0; id = s.arrivals[id].from {
		path = append(path, s.points[s.arrivals[id].point].at)
	}
	slices.Reverse(path)
	return path
}
