package mission

import (
	"math"
	"slices"
)

// stateGraph is the states that one firmware reaches from one start, which is
// node 0, and how they lead to each other.
type stateGraph struct {
	nodes []stateNode
	// legs holds, node after node, the legs flown on the way onward from each.
	legs []int
	// jumpsRestart says that a jump which has run out has all its repeats again
	// when it is next reached, as on ArduPilot. On PX4 it stays spent.
	jumpsRestart bool
}

type stateNode struct {
	item int
	// onward and target are the nodes of its successors, or -1.
	onward, target int
	// legsEnd is where its legs end in stateGraph.legs.
	legsEnd int
}

// maxItemsRun is the number of items after which a flight is taken to be endless.
const maxItemsRun = 1 << 22

// passes flies through the graph with real jump counters, and returns how often
// each of so many legs is flown.
func (g *stateGraph) passes(jumps []jump, legs int) []float64 {
	passes, first := make([]float64, legs), 0
	for i, visits := range g.visits(jumps) {
		for _, leg := range g.legs[first:g.nodes[i].legsEnd] {
			passes[leg] += visits
		}
		first = g.nodes[i].legsEnd
	}
	return passes
}

// visits returns how often the flight leaves each node other than by a jump. It
// finds an endless loop by Brent's method: the flight is compared with a
// checkpoint, which is moved up each time that the number of steps has doubled.
func (g *stateGraph) visits(jumps []jump) []float64 {
	visits, lastVisit := make([]float64, len(g.nodes)), make([]int, len(g.nodes))
	taken := make([]float64, len(jumps))
	checkpoint, checkpointStep, checkpointTaken := -1, 0, make([]float64, len(jumps))
	for at, step := 0, 1; at >= 0 && at < len(g.nodes); step++ {
		if step == maxItemsRun || at == checkpoint && slices.Equal(taken, checkpointTaken) {
			for i, last := range lastVisit {
				if last >= checkpointStep {
					visits[i] = math.Inf(1)
				}
			}
			break
		}
		if step >= 2*checkpointStep {
			checkpoint, checkpointStep = at, step
			copy(checkpointTaken, taken)
		}
		n := g.nodes[at]
		if n.target >= 0 {
			if repeats := jumps[n.item].repeats; taken[n.item] < repeats {
				if at = n.target; !math.IsInf(repeats, 1) {
					taken[n.item]++
				}
				continue
			}
			if g.jumpsRestart {
				taken[n.item] = 0
			}
		}
		visits[at]++
		lastVisit[at], at = step, n.onward
	}
	return visits
}
