package route

import (
	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// scaledLattice is a lattice whose plane is shrunk by a factor.
type scaledLattice struct {
	coverage.Lattice
	factor float64
}

// trueToScale returns the same cells in a plane whose metres are those of the ground
// at a place. A radio map's own grid, such as Mercator's, may be far from that.
func trueToScale(l coverage.Lattice, at geo.Position) coverage.Lattice {
	return scaledLattice{l, l.Scale(l.Point(at))}
}

func times(p planner.Point, k float64) planner.Point { return planner.Point{X: k * p.X, Y: k * p.Y} }

func (l scaledLattice) Spacing() float64 { return l.Lattice.Spacing() / l.factor }

func (l scaledLattice) Point(p geo.Position) planner.Point {
	return times(l.Lattice.Point(p), 1/l.factor)
}

func (l scaledLattice) Position(p planner.Point) geo.Position {
	return l.Lattice.Position(times(p, l.factor))
}

func (l scaledLattice) Scale(p planner.Point) float64 {
	return l.Lattice.Scale(times(p, l.factor)) / l.factor
}

func (l scaledLattice) Disk(center planner.Point, metres float64) planner.Disk {
	d := l.Lattice.Disk(times(center, l.factor), metres)
	return planner.Disk{Center: times(d.Center, 1/l.factor), Radius: d.Radius / l.factor}
}
