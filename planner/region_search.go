package planner

import (
	"context"
	"math"
	"slices"
)

// turnSlack absorbs the rounding of a heading's steepness. Too much only costs time.
const turnSlack = 1e-6

// cornerSearch is A* over the bends of a mesh, along taut paths only. It scans what
// a bend sees when a query first leaves it, and keeps that. Lengths are in cells.
type cornerSearch struct {
	mesh *rectMesh
	scan visibilityScan
	// corners holds one for each end of each portal.
	corners []cornerState
	// edgesOf holds each bend's part of edges, from the sharpest turn down.
	edgesOf []edgeRange
	edges   []cornerEdge

	query uint32
	goal  Point
	queue minQueue[cornerVisit]
}

type edgeRange struct{ first, end int32 }

// cornerEdge is a line of sight to a bend.
type cornerEdge struct {
	length float64
	to     bend
	// leaves and arrives say how far the edge's heading has turned through the
	// quadrant of the bend at each end. A taut path never turns back.
	leaves, arrives float32
}

type cornerState struct {
	// length and previous are those of the best way to the corner, if query is the
	// current one. previous is -1 for the start.
	length   float64
	previous bend
	query    uint32
	x, y     int32
	// sharpest is the leaves of each bend's first edge, or +Inf until it is scanned.
	sharpest [2]float32
}

// cornerVisit is the arrival of a path at a bend.
type cornerVisit struct {
	bend    bend
	arrives float32
	length  float64
}

func newCornerSearch(m *rectMesh) *cornerSearch {
	s := &cornerSearch{mesh: m, scan: visibilityScan{mesh: m}, edgesOf: make([]edgeRange, 4*len(m.portals)), corners: make([]cornerState, 2*len(m.portals))}
	unknown := float32(math.Inf(1))
	for i := range s.corners {
		p := &m.portals[i/2]
		s.corners[i] = cornerState{x: p.x[i%2], y: p.y, sharpest: [2]float32{unknown, unknown}}
	}
	return s
}

// The low bit of cornerState.query says that the corner sees the goal.
const seesGoal = 1

// shortest returns the shortest path between two points that are joined, but do not
// see each other.
func (s *cornerSearch) shortest(ctx context.Context, start, goal meshPoint) ([]Point, error) {
	s.begin(goal)
	for _, b := range s.scan.fromPoint(start) {
		offset := s.mesh.pointOf(b).sub(start.at)
		s.offer(-1, cornerVisit{b, s.turned(b, offset), offset.norm()})
	}
	for step := 0; len(s.queue) > 0; step++ {
		if step%(4*stepsPerPoll) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		_, v := s.queue.pop()
		c := &s.corners[v.bend.corner()]
		if v.length > c.length {
			continue
		}
		if c.query&seesGoal != 0 {
			return s.pathTo(v.bend, start, goal), nil
		}
		if c.sharpest[v.bend.direction()] > 2 {
			s.findEdges(v.bend)
		}
		span := s.edgesOf[v.bend]
		for _, e := range s.edges[span.first:span.end] {
			if e.leaves < v.arrives {
				break
			}
			if next, length := &s.corners[e.to.corner()], v.length+e.length; next.query < s.query || length < next.length {
				s.offer(v.bend, cornerVisit{e.to, e.arrives, length})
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
func (s *cornerSearch) offer(previous bend, v cornerVisit) {
	c := &s.corners[v.bend.corner()]
	c.length, c.previous, c.query = v.length, previous, max(c.query, s.query)
	if v.arrives <= c.sharpest[v.bend.direction()] || c.query&seesGoal != 0 {
		s.queue.push(v.length+Point{float64(c.x), float64(c.y)}.Dist(s.goal), v)
	}
}

// turned returns how far a heading has turned through a bend's quadrant, less the slack.
func (s *cornerSearch) turned(b bend, heading Point) float32 {
	_, steepens := s.mesh.turn(b)
	return float32(steepens*math.Abs(heading.Y)/(math.Abs(heading.X)+math.Abs(heading.Y))) - turnSlack
}

func (s *cornerSearch) findEdges(b bend) {
	at, first := s.mesh.pointOf(b), len(s.edges)
	for _, to := range s.scan.fromBend(b) {
		offset := s.mesh.pointOf(to).sub(at)
		s.edges = append(s.edges, cornerEdge{offset.norm(), to, s.turned(b, offset) + turnSlack, s.turned(to, offset)})
	}
	edges := s.edges[first:]
	slices.SortFunc(edges, func(e, f cornerEdge) int {
		if e.leaves > f.leaves {
			return -1
		}
		return 1
	})
	sharpest := float32(math.Inf(-1))
	if len(edges) > 0 {
		sharpest = edges[0].leaves
	}
	s.edgesOf[b], s.corners[b.corner()].sharpest[b.direction()] = edgeRange{int32(first), int32(len(s.edges))}, sharpest
}

// pathTo returns the path whose last bend is given, without the corners that it only grazes.
func (s *cornerSearch) pathTo(last bend, start, goal meshPoint) []Point {
	path, after := []Point{goal.given}, goal.at
	for b := last; b >= 0; {
		at, before := s.mesh.pointOf(b), start.at
		if b = s.corners[b.corner()].previous; b >= 0 {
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
