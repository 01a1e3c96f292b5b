package paper

import (
	"container/heap"
	"math"

	"github.com/cellpath/cellpath/planner"
)

const (
	// mostJoint is the most towers that combine.
	mostJoint = 3
	// jointLayouts is how many layouts of each density are tried with joint reception.
	jointLayouts = 250
	// jointStep is the metres between the nodes on which routes are searched, and jointSide their number each way.
	jointStep = 100
	jointSide = side/jointStep + 1
)

// jointField is the SNR in the square when the nearest few towers add up. That is no
// union of disks, so the highest target is found as the widest path over a lattice.
type jointField struct {
	centers []planner.Point
	// nearest holds, for each node that was asked about, its towers from the nearest.
	nearest [jointSide * jointSide][]planner.Point
}

func nodePoint(node int) planner.Point {
	return planner.Point{X: float64(node % jointSide * jointStep), Y: float64(node / jointSide * jointStep)}
}

func nodeAt(p planner.Point) int { return int(p.Y/jointStep)*jointSide + int(p.X/jointStep) }

func squaredDistance(a, b planner.Point) float64 { return (a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y) }

func (f *jointField) serving(node, n int) []planner.Point {
	if f.nearest[node] == nil {
		p, towers := nodePoint(node), make([]planner.Point, mostJoint)
		distances := [mostJoint]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
		for _, c := range f.centers {
			for d, i := squaredDistance(p, c), mostJoint-1; i >= 0 && d < distances[i]; i-- {
				if i+1 < mostJoint {
					distances[i+1], towers[i+1] = distances[i], towers[i]
				}
				distances[i], towers[i] = d, c
			}
		}
		f.nearest[node] = towers
	}
	return f.nearest[node][:n]
}

// gain is the SNR that some towers give together, over that at 1 m from one.
func gain(towers []planner.Point, p planner.Point) (sum float64) {
	for _, c := range towers {
		sum += 1 / (squaredDistance(p, c) + heightAbove*heightAbove)
	}
	return sum
}

// weakest returns the least gain between two neighbours: at an end, in the crease
// where the one's towers hand over to the other's, or in the trough between two that combine.
func (f *jointField) weakest(a, b, n int) float64 {
	pa, pb, first, second := nodePoint(a), nodePoint(b), f.serving(a, n), f.serving(b, n)
	at := func(t float64) float64 { return max(gain(first, pa.Lerp(pb, t)), gain(second, pa.Lerp(pb, t))) }
	atA, atB := gain(first, pa), gain(second, pb)
	least := min(atA, atB)
	// The reciprocals are nearly linear along the edge.
	if leadA, leadB := 1/gain(second, pa)-1/atA, 1/gain(first, pb)-1/atB; leadA > 0 && leadB > 0 {
		least = min(least, at(leadA/(leadA+leadB)))
	}
	// The trough is near the vertex of the parabola through the ends and the middle.
	for _, towers := range [...][]planner.Point{first, second} {
		start, end := gain(towers, pa), gain(towers, pb)
		if bend := start + end - 2*gain(towers, pa.Lerp(pb, 0.5)); 2*bend > math.Abs(start-end) {
			least = min(least, at(0.5+(start-end)/(4*bend)))
		}
	}
	return least
}

// highestTarget returns the highest SNR, in dB, that a route between two nodes
// holds when n towers combine.
func (f *jointField) highestTarget(from, to planner.Point, n int) float64 {
	start, goal := nodeAt(from), nodeAt(to)
	var held [jointSide * jointSide]float64
	held[start] = min(gain(f.serving(start, n), from), gain(f.serving(goal, n), to))
	for open := (&frontier{{start, held[start], 0}}); ; {
		at := heap.Pop(open).(reached)
		if at.node == goal {
			return referenceSNR + 10*math.Log10(at.held)
		}
		for i := range 9 {
			col, row := at.node%jointSide+i%3-1, at.node/jointSide+i/3-1
			next := row*jointSide + col
			if min(col, row) < 0 || max(col, row) >= jointSide || held[next] >= at.held {
				continue
			}
			if g := min(at.held, f.weakest(at.node, next, n)); g > held[next] {
				held[next] = g
				heap.Push(open, reached{next, g, squaredDistance(nodePoint(next), to)})
			}
		}
	}
}

// reached is a node, the gain that a path to it holds, and how far it is from the goal.
type reached struct {
	node            int
	held, remaining float64
}

// frontier is a heap with the widest path first and, among equals, the nearest to the goal.
type frontier []reached

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f frontier) Less(i, j int) bool {
	return f[i].held > f[j].held || f[i].held == f[j].held && f[i].remaining < f[j].remaining
}
func (f *frontier) Push(x any) { *f = append(*f, x.(reached)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// jointTargets returns the highest targets for 1 to mostJoint towers. The first is known exactly.
func jointTargets(centers []planner.Point, from, to planner.Point, single float64) [mostJoint]float64 {
	f, targets := &jointField{centers: centers}, [mostJoint]float64{single}
	for n := 2; n <= mostJoint; n++ {
		targets[n-1] = max(targets[n-2], f.highestTarget(from, to, n))
	}
	return targets
}

// jointColumn returns the highest targets of a sample's layouts when n towers combine.
func (s sample) jointColumn(n int) (targets []float64) {
	for _, layout := range s.joint {
		targets = append(targets, layout[n-1])
	}
	return targets
}
