package planner

import (
	"context"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// MethodI is the paper's Method I. It takes the tower sequence from the
// shortest path in the graph of touching disks, whose edges weigh the distance
// between centres, and then calls PlaceHandovers. The Route keeps that sequence
// and those handovers. If one disk holds both ends, the route is straight.
//
// It finds a route whenever Feasible does, longer than the optimum by at most
// 2Mr for M disks of radius up to r. It ignores fences.
func (m *Map) MethodI(ctx context.Context, from, to Point) (Route, error) {
	if oneDisk, err := m.coveredEnds(ctx, from, to); err != nil {
		return Route{}, err
	} else if oneDisk {
		return m.Serve([]Point{from, to}), nil
	}
	g := towerGraph{ctx, m, from, to}
	// With the straight distance as its guide, A* finds Dijkstra's path sooner.
	tree, _ := path.AStar(simple.Node(startID), simple.Node(goalID), g, func(a, b graph.Node) float64 {
		return g.place(a.ID()).Dist(g.place(b.ID()))
	})
	if err := ctx.Err(); err != nil {
		return Route{}, err
	}
	nodes, _ := tree.To(goalID)
	if len(nodes) == 0 {
		return Route{}, &NoRouteError{Disconnected}
	}
	var serving []int
	for _, node := range nodes[1 : len(nodes)-1] {
		serving = append(serving, int(node.ID()))
	}
	points, _, err := PlaceHandovers(ctx, m.disksOf(serving), from, to)
	if err != nil {
		return Route{}, err
	}
	return m.sequenceRoute(serving, points), nil
}

// towerGraph is the paper's graph G as gonum searches it, with edges found on
// demand. Its nodes are the indices of the disks, startID and goalID. It has no
// more edges once ctx ends, which is the only way to stop such a search.
type towerGraph struct {
	ctx      context.Context
	m        *Map
	from, to Point
}

func (g towerGraph) place(id int64) Point {
	switch id {
	case startID:
		return g.from
	case goalID:
		return g.to
	}
	return g.m.disks[id].Center
}

func (g towerGraph) From(id int64) graph.Nodes {
	if id == goalID || g.ctx.Err() != nil {
		return graph.Empty
	}
	d := Disk{Center: g.from}
	var nodes []graph.Node
	if id != startID {
		if d = g.m.disks[id]; d.Contains(g.to) {
			nodes = append(nodes, simple.Node(goalID))
		}
	}
	for _, i := range g.m.index.within(d.Center, d.Radius, nil) {
		if int64(i) != id {
			nodes = append(nodes, simple.Node(i))
		}
	}
	return iterator.NewOrderedNodes(nodes)
}

// Edge and Weight are asked only about the edges that From gave.
func (g towerGraph) Edge(a, b int64) graph.Edge {
	return simple.Edge{F: simple.Node(a), T: simple.Node(b)}
}

func (g towerGraph) Weight(a, b int64) (float64, bool) { return g.place(a).Dist(g.place(b)), true }
