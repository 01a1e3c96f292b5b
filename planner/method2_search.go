package planner

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// arcSearch is A* over the arc points. No edge is stored: all points on the
// arcs into a disk lead to all points on the arcs out of it.
type arcSearch struct {
	arcRequest
	guide *arcGuide
	work  *arcWork
	limit float64 // on the length of a path

	rims   map[int32][]arcPoint // by the disk being left
	points int
	// queue has, among stale entries, the best open point of every rim.
	queue   minQueue[arcRef]
	scratch []arcPoint
	sectors []bool // of the rim being made, from the X axis: whether a path may use it
}

type arcPoint struct {
	at Point
	// length is the shortest way here so far, or else the longest that is of use.
	length float64
	toGoal float64 // a lower bound
	parent arcRef
	into   int32
	// open is set by every shorter way here. The guide's bounds need not be
	// consistent, so that may happen after the point was left.
	open bool
}

type arcRef struct{ disk, index int32 }

var noArcPoint = arcRef{-1, -1}

// run returns the last handover of the shortest path within the limit.
func (s *arcSearch) run() (arcRef, error) {
	for _, i := range s.m.index.within(s.from, 0, nil) {
		if err := s.cross(noArcPoint, arcPoint{at: s.from, into: int32(i)}); err != nil {
			return noArcPoint, err
		}
	}
	for len(s.queue) > 0 {
		_, ref := s.queue.pop()
		p := &s.rims[ref.disk][ref.index]
		if !p.open {
			continue
		}
		if s.m.disks[p.into].Contains(s.to) {
			return ref, nil // its estimate is its true length
		}
		p.open = false
		s.offerBest(ref.disk)
		if err := s.cross(ref, *p); err != nil {
			return noArcPoint, err
		}
	}
	return noArcPoint, nil
}

// cross follows the edges from a point over the disk that it hands over to.
func (s *arcSearch) cross(ref arcRef, p arcPoint) error {
	rim, err := s.rimOf(p.into)
	if err != nil {
		return err
	}
	best, least := -1, math.Inf(1)
	for i := range rim {
		next := &rim[i]
		room, edge := next.length-p.length, next.at.sub(p.at)
		if edge.dot(edge) >= room*math.Abs(room) || next.into == ref.disk {
			continue
		}
		if length := p.length + edge.norm(); length < next.length {
			next.length, next.parent, next.open = length, ref, true
			if length+next.toGoal < least {
				best, least = i, length+next.toGoal
			}
		}
	}
	if best >= 0 {
		s.queue.push(least, arcRef{p.into, int32(best)})
	}
	return s.work.spend(sightCost + len(rim))
}

func (s *arcSearch) offerBest(disk int32) {
	rim, best, least := s.rims[disk], -1, math.Inf(1)
	for i := range rim {
		if p := &rim[i]; p.open && p.length+p.toGoal < least {
			best, least = i, p.length+p.toGoal
		}
	}
	if s.work.done += int64(len(rim)); best >= 0 {
		s.queue.push(least, arcRef{disk, int32(best)})
	}
}

// rimOf returns the points at which a path may leave a disk.
func (s *arcSearch) rimOf(disk int32) ([]arcPoint, error) {
	if rim, ok := s.rims[disk]; ok {
		return rim, nil
	}
	d := s.m.disks[disk]
	touching := s.m.index.within(d.Center, d.Radius, nil)
	// About eight points to a sector, and a power of two of those.
	s.sectors = make([]bool, 1<<bits.Len(uint(min(min(len(touching), 1024)*s.q/16, 1023))))
	s.markSectors(d, 0, len(s.sectors))
	s.scratch = s.scratch[:0]
	for _, i := range touching {
		s.addArc(d, i)
		if s.points+len(s.scratch) > maxArcPoints {
			return nil, fmt.Errorf("%w: Method II needs more than %d points here; lower Q", ErrTooLarge, maxArcPoints)
		}
		if err := s.work.spend(neighbourCost + s.q); err != nil {
			return nil, err
		}
	}
	s.points += len(s.scratch)
	s.rims[disk] = slices.Clone(s.scratch)
	return s.rims[disk], nil
}

// markSectors finds, by halving, which of a run of sectors the guide admits.
func (s *arcSearch) markSectors(d Disk, first, count int) {
	half := math.Pi / float64(len(s.sectors))
	middle := d.Center.add(Point{X: d.Radius}.turnedBy(half * float64(2*first+count)))
	s.work.done += pointCost
	if _, ok := s.guide.admits(middle, d.Radius*half*float64(count), s.limit); !ok {
		return
	}
	if count == 1 {
		s.sectors[first] = true
		return
	}
	s.markSectors(d, first, count/2)
	s.markSectors(d, first+count/2, count/2)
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
	spoke, bearing := offset.direction().scale(d.Radius), math.Atan2(offset.Y, offset.X)+4*math.Pi
	sectorsPerRadian := float64(len(s.sectors)) / (2 * math.Pi)
	for k := range count {
		angle := spread * (2*float64(k)/float64(s.q-1) - 1)
		if !s.sectors[int((bearing+angle)*sectorsPerRadian)&(len(s.sectors)-1)] {
			continue
		}
		s.work.done += pointCost
		at := d.Center.add(spoke.turnedBy(angle))
		if toGoal, ok := s.guide.admits(at, 0, s.limit); ok {
			s.scratch = append(s.scratch, arcPoint{at: at, length: s.limit - toGoal, toGoal: toGoal, into: int32(into)})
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
