package planner

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// MaxQ is the most points on an arc that MethodII takes. Its time grows with
// the square of that number.
const MaxQ = 10_000

// maxArcPoints holds the memory of MethodII to about 200 MB.
const maxArcPoints = 4_000_000

// MethodII is the paper's Method II. For each ordered pair of touching disks it
// puts q points evenly, ends included, on the arc of the first disk's rim that
// lies in the second, and returns the shortest path that hands over at such
// points. The Route keeps that sequence and those handovers. If one disk holds
// both ends, the route is straight.
//
// It finds a route whenever Feasible does. For M disks of radius r, that is
// longer than the optimum by at most 4(M − 1)·r·sin(π / (4(q − 1))). With
// unequal radii up to r, arcs can be twice as wide, and so can that angle.
//
// q runs from 2 to MaxQ. A search that would have to hold more than four
// million points ends with ErrTooLarge. It ignores fences.
func (m *Map) MethodII(ctx context.Context, from, to Point, q int) (Route, error) {
	if q < 2 || q > MaxQ {
		return Route{}, fmt.Errorf("q is %d, but must be from 2 to %d", q, MaxQ)
	}
	if oneDisk, err := m.coveredEnds(ctx, from, to); err != nil {
		return Route{}, err
	} else if oneDisk {
		return m.Serve([]Point{from, to}), nil
	}
	if _, err := m.component(ctx, from, to); err != nil {
		return Route{}, err
	}
	// Only points on paths up to some length are made, and that length is raised
	// until there is a path. Most points of a dense field are never needed.
	for excess := 1e-4; ; excess *= 6 {
		s := arcSearch{m: m, from: from, to: to, q: q, limit: from.Dist(to) * (1 + excess), rims: map[int32][]arcPoint{}}
		last, err := s.run(ctx)
		switch {
		case err != nil:
			return Route{}, err
		case last != noArcPoint:
			return s.routeTo(last), nil
		case !s.limited:
			return Route{}, &NoRouteError{Disconnected}
		}
	}
}

// arcSearch is A* over the arc points. No edge is stored: all points on the
// arcs into a disk lead to all points on the arcs out of it.
type arcSearch struct {
	m        *Map
	from, to Point
	q        int
	limit    float64 // on the length of a path
	limited  bool    // whether the limit has ruled anything out

	rims   map[int32][]arcPoint // by the disk being left
	points int
	// queue has, among stale entries, the best open point of every rim.
	queue   minQueue[arcRef]
	scratch []arcPoint
}

type arcPoint struct {
	at             Point
	length, toGoal float64 // the shortest way here so far, and the straight way on
	parent         arcRef
	into           int32
	settled        bool
}

type arcRef struct{ disk, index int32 }

var noArcPoint = arcRef{-1, -1}

// run returns the last handover of the shortest path within the limit.
func (s *arcSearch) run(ctx context.Context) (arcRef, error) {
	for _, i := range s.m.index.within(s.from, 0, nil) {
		if err := s.cross(ctx, noArcPoint, arcPoint{at: s.from, into: int32(i)}); err != nil {
			return noArcPoint, err
		}
	}
	for len(s.queue) > 0 {
		_, ref := s.queue.pop()
		p := &s.rims[ref.disk][ref.index]
		if p.settled {
			continue
		}
		if s.m.disks[p.into].Contains(s.to) {
			return ref, nil // its estimate is its true length
		}
		p.settled = true
		s.offerBest(ref.disk)
		if err := s.cross(ctx, ref, *p); err != nil {
			return noArcPoint, err
		}
	}
	return noArcPoint, nil
}

// cross follows the edges from a point over the disk that it hands over to.
func (s *arcSearch) cross(ctx context.Context, ref arcRef, p arcPoint) error {
	rim, err := s.rimOf(p.into)
	if err != nil {
		return err
	}
	improved := false
	for i := range rim {
		next := &rim[i]
		if next.settled || next.into == ref.disk {
			continue
		}
		if length := p.length + p.at.Dist(next.at); length+next.toGoal > s.limit {
			s.limited = true
		} else if length < next.length {
			next.length, next.parent, improved = length, ref, true
		}
	}
	if improved {
		s.offerBest(p.into)
	}
	return ctx.Err()
}

func (s *arcSearch) offerBest(disk int32) {
	rim, best, least := s.rims[disk], -1, math.Inf(1)
	for i := range rim {
		if p := &rim[i]; !p.settled && p.length+p.toGoal < least {
			best, least = i, p.length+p.toGoal
		}
	}
	if best >= 0 {
		s.queue.push(least, arcRef{disk, int32(best)})
	}
}

// rimOf returns the points at which a path may leave a disk.
func (s *arcSearch) rimOf(disk int32) ([]arcPoint, error) {
	if rim, ok := s.rims[disk]; ok {
		return rim, nil
	}
	d := s.m.disks[disk]
	s.scratch = s.scratch[:0]
	for _, i := range s.m.index.within(d.Center, d.Radius, nil) {
		s.addArc(d, i)
		if s.points+len(s.scratch) > maxArcPoints {
			return nil, fmt.Errorf("%w: Method II needs more than %d points here; lower Q", ErrTooLarge, maxArcPoints)
		}
	}
	s.points += len(s.scratch)
	s.rims[disk] = slices.Clone(s.scratch)
	return s.rims[disk], nil
}

// addArc adds the points on the arc of d's rim that lies in another disk. That
// is all of the rim if the other swallows d. There is no arc, and no need for
// one, if d swallows the other.
func (s *arcSearch) addArc(d Disk, into int) {
	other := s.m.disks[into]
	offset := other.Center.sub(d.Center)
	dist := offset.norm()
	if dist <= d.Radius-other.Radius {
		return
	}
	spread, count := math.Pi, s.q
	if dist > other.Radius-d.Radius {
		along, half := chordOf(d.Radius, other.Radius, dist)
		if spread = math.Atan2(half, along); spread == 0 {
			count = 1
		}
	}
	spoke := offset.direction().scale(d.Radius)
	for k := range count {
		at := d.Center.add(spoke.turnedBy(spread * (2*float64(k)/float64(s.q-1) - 1)))
		if toGoal := at.Dist(s.to); s.from.Dist(at)+toGoal <= s.limit {
			s.scratch = append(s.scratch, arcPoint{at: at, length: math.Inf(1), toGoal: toGoal, into: int32(into)})
		} else {
			s.limited = true
		}
	}
}

func (s *arcSearch) routeTo(last arcRef) Route {
	serving, points := []int{int(s.rims[last.disk][last.index].into)}, []Point{s.to}
	for ref := last; ref != noArcPoint; {
		p := s.rims[ref.disk][ref.index]
		serving, points, ref = append(serving, int(ref.disk)), append(points, p.at), p.parent
	}
	points = append(points, s.from)
	slices.Reverse(serving)
	slices.Reverse(points)
	return s.m.sequenceRoute(serving, points)
}
