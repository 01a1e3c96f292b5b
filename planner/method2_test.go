package planner_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/cellpath/cellpath/planner"
)

// plainMethodII builds the paper's whole graph for equal disks, and searches it.
func plainMethodII(c routeCase, q int) float64 {
	type node struct {
		at       planner.Point
		from, to int // disks; -1 at the ends
	}
	nodes := []node{{c.from, -1, -1}, {c.to, -1, -1}}
	for m, a := range c.disks {
		for n, b := range c.disks {
			for k := 0; k < q && m != n && disksTouch(a, b); k++ {
				bearing, span := math.Atan2(b.Center.Y-a.Center.Y, b.Center.X-a.Center.X), 2*math.Acos(a.Center.Dist(b.Center)/(2*a.Radius))
				nodes = append(nodes, node{onRim(a, bearing-span/2+span*float64(k)/float64(q-1)), m, n})
			}
		}
	}
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for i, a := range nodes {
		for j, b := range nodes {
			if i == 0 && j > 1 && c.disks[b.from].Contains(c.from) || i > 1 && j == 1 && c.disks[a.to].Contains(c.to) ||
				i > 1 && j > 1 && a.to == b.from && b.to != a.from {
				g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(i), T: simple.Node(j), W: a.at.Dist(b.at)})
			}
		}
	}
	return path.DijkstraFrom(simple.Node(0), g).WeightTo(1)
}

func TestMethodIIMatchesThePapersWholeGraph(t *testing.T) {
	for seed := range uint64(28) {
		c, q := uniformField(seed, 16, 1.7, 0), 2+int(seed%7)
		route, err := c.newMap(t).MethodII(t.Context(), c.from, c.to, q)
		if err != nil {
			route.Length = math.Inf(1)
		}
		if want := plainMethodII(c, q); math.Abs(route.Length-want) > 1e-5 {
			t.Errorf("seed %d: got %v (%v), want %v", seed, route.Length, err, want)
		}
	}
}

// BenchmarkMethodIIMemory reports all that is allocated for 1,000 towers at
// Q = 16, which is more than is ever held, as a share of 200 MB.
func BenchmarkMethodIIMemory(b *testing.B) {
	for _, density := range []float64{1.6, 3, 30, 300} {
		b.Run(fmt.Sprintf("density=%v", density), func(b *testing.B) {
			c := uniformField(1, 1000, density, 0)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				if _, err := c.newMap(b).MethodII(b.Context(), c.from, c.to, 16); err != nil {
					b.Fatal(err)
				}
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)/200e6, "of-200MB")
		})
	}
}
