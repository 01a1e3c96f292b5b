package planner

import (
	"context"
	"math"
	"slices"
)

// cornerSearch is A* over the bends of a mesh, along taut paths only. It scans what
// a bend sees when a query first leaves it, and keeps that. Lengths are in cells.
//
// Its time goes into fetching memory, so its records are as small as they can be.
type cornerSearch struct {
	mesh *rectMesh
	scan visibilityScan
	// corners holds one for each end of each portal.
	corners []cornerState
	// previous holds the bend before each corner on its best way, or -1 for the start.
	previous []bend
	// edges holds a list for each bend that has been scanned, from the sharpest turn
	// down. Each ends with an edge that no path can take.
	edges   []cornerEdge
	sorting []uint64

	query uint32
	goal  Point
	queue minQueue[cornerVisit]
}

// turning says how far a heading has turned through the quadrant of a bend, in steps
// from 1 up. A taut path never turns back.
type turning uint16

const (
	turningSteps = 60_000
	// unscanned is sharper than any turn.
	unscanned turning = math.MaxUint16
)

// cornerEdge is a line of sight to a bend, with its heading at each end.
type cornerEdge struct {
	to              bend
	leaves, arrives turning
}

type cornerState struct {
	// length is that of the best way to the corner, if query is the current one.
	length float64
	// The low bit of query says that the corner sees the goal.
	query uint32
	x, y  float32
	// edges holds where each bend's list begins, and sharpest the first one's leaves.
	edges    [2]int32
	sharpest [2]turning
}

const seesGoal = 1

func (c *cornerState) at() Point { return Point{float64(c.x), float64(c.y)} }

// cornerVisit is the arrival of a path at a bend.
type cornerVisit struct {
	bend    bend
	arrives turning
}

func newCornerSearch(m *rectMesh) *cornerSearch {
	s := &cornerSearch{mesh: m, scan: visibilityScan{mesh: m}, corners: make([]cornerState, 2*len(m.portals)), previous: make([]bend, 2*len(m.portals))}
	for i := range s.corners {
		p := &m.portals[i/2]
		s.corners[i] = cornerState{x: float32(p.x[i%2]), y: float32(p.y), sharpest: [2]turning{unscanned, unscanned}}
	}
	return s
}

// shortest returns the shortest path between two points that are joined, but do not
// see each other.
func (s *cornerSearch) shortest(ctx context.Context, start, goal meshPoint) ([]Point, error) {
	s.begin(goal)
	for _, b := range s.scan.fromPoint(start) {
		offset := s.mesh.pointOf(b).sub(start.at)
		s.offer(-1, cornerVisit{b, s.turned(b, offset) - 1}, offset.norm())
	}
	for step := 0; len(s.queue) > 0; step++ {
		if step%(4*stepsPerPoll) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		estimate, v := s.queue.pop()
		c := &s.corners[v.bend.corner()]
		at, length := c.at(), c.length
		if estimate > length+at.Dist(s.goal) {
			continue
		}
		if c.query&seesGoal != 0 {
			return s.pathTo(v.bend, start, goal), nil
		}
		if c.sharpest[v.bend.direction()] == unscanned {
			s.findEdges(v.bend)
		}
		for _, e := range s.edges[c.edges[v.bend.direction()]:] {
			if e.leaves < v.arrives {
				break
			}
			next := &s.corners[e.to.corner()]
			if further := length + next.at().Dist(at); next.query < s.query || further < next.length {
				s.offer(v.bend, cornerVisit{e.to, e.arrives}, further)
			}
		}
	}
	return nil, &NoRouteError{NotFound}
}

// begin forgets the last query, and marks the corners that see the goal.
func (s *cornerSearch) begin(goal meshPoint) {
	if s.query += 2; s.query == 0 {
		for i := range s.corners {
			s.corners[i].query = 0
		}
		s.query = 2
	}
	s.goal, s.queue = goal.at, s.queue[:0]
	for _, b := range s.scan.fromPoint(goal) {
		c := &s.corners[b.corner()]
		c.query, c.length = s.query|seesGoal, math.Inf(1)
	}
}

// offer records a better way to a corner, and queues it unless it is a dead end.
func (s *cornerSearch) offer(previous bend, v cornerVisit, length float64) {
	c := &s.corners[v.bend.corner()]
	c.length, c.query = length, max(c.query, s.query)
	if s.previous[v.bend.corner()] = previous; v.arrives <= c.sharpest[v.bend.direction()] || c.query&seesGoal != 0 {
		s.queue.push(length+c.at().Dist(s.goal), v)
	}
}

// turned returns the turning of a heading, which is at least 2. An arrival takes one
// step off it, so that rounding rules out no path that goes straight on.
func (s *cornerSearch) turned(b bend, heading Point) turning {
	_, steepens := s.mesh.turn(b)
	steepness := math.Abs(heading.Y) / (math.Abs(heading.X) + math.Abs(heading.Y))
	return 2 + turning(turningSteps*(0.5+steepens*(steepness-0.5)))
}

func (s *cornerSearch) findEdges(b bend) {
	c, keys := &s.corners[b.corner()], s.sorting[:0]
	for _, to := range s.scan.fromBend(b) {
		offset := s.mesh.pointOf(to).sub(c.at())
		keys = append(keys, uint64(s.turned(b, offset))<<48|uint64(s.turned(to, offset)-1)<<32|uint64(to))
	}
	slices.Sort(keys)
	first := len(s.edges)
	if first+len(keys) >= cap(s.edges) {
		s.edges = slices.Grow(s.edges, 2*first+len(keys)+1)
	}
	for _, key := range slices.Backward(keys) {
		s.edges = append(s.edges, cornerEdge{bend(key), turning(key >> 48), turning(key >> 32)})
	}
	s.edges, s.sorting = append(s.edges, cornerEdge{}), keys
	c.edges[b.direction()], c.sharpest[b.direction()] = int32(first), s.edges[first].leaves
}

// pathTo returns the path whose last bend is given, without the corners that it only grazes.
func (s *cornerSearch) pathTo(last bend, start, goal meshPoint) []Point {
	path, after := []Point{goal.given}, goal.at
	for b := last; b >= 0; {
		at, before := s.mesh.pointOf(b), start.at
		if b = s.previous[b.corner()]; b >= 0 {
			before = s.mesh.pointOf(b)
		}
		if at.sub(before).cross(after.sub(at)) != 0 {
			path, after = append(path, s.mesh.cells.toPlane(at)), at
		}
	}
	path = append(path, start.given)
	slices.Reverse(path)
	return path
}
