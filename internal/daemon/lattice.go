package daemon

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/terrain"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

const (
	// latticeStep is the distance in metres between the places whose height is asked
	// for: half of ArduPilot's usual spacing.
	latticeStep = 50
	// wingedReach is how far beside its legs, in metres, a winged vehicle's turns are allowed for.
	wingedReach = 150
	// mostPlaces bounds what is asked for a plan, and mostCells the rectangle round it.
	mostPlaces, mostCells = 5000, 4 << 20
)

// cell is a place on the lattice.
type cell struct{ row, col int }

// lattice is a grid of latitudes and longitudes, about latticeStep apart.
type lattice struct{ latStep, lonStep float64 }

// latticeAt returns the same lattice for all places within a degree of latitude.
func latticeAt(p mission.Position) lattice {
	const metresPerDegree = 111_200
	step := float64(latticeStep) / metresPerDegree
	return lattice{step, step / math.Cos(math.Trunc(p.Lat)*math.Pi/180)}
}

func (l lattice) position(c cell) mission.Position {
	return mission.Position{Lat: float64(c.row) * l.latStep, Lon: float64(c.col) * l.lonStep}
}

// around returns the cells within reach metres of p, and some more.
func (l lattice) around(p mission.Position, reach float64) (cells []cell) {
	row, col, n := int(math.Round(p.Lat/l.latStep)), int(math.Round(p.Lon/l.lonStep)), int(math.Ceil(reach/latticeStep))+1
	for i := -n; i <= n; i++ {
		for j := -n; j <= n; j++ {
			cells = append(cells, cell{row + i, col + j})
		}
	}
	return cells
}

// along returns the cells round home and the legs, each once and in the order of
// the flight, or nil if they are more than mostPlaces.
func (l lattice) along(home mission.Position, legs []verify.Leg, margin float64) []cell {
	cells, seen := []cell{}, map[cell]bool{}
	add := func(p mission.Position, reach float64) {
		for _, c := range l.around(p, reach) {
			if !seen[c] {
				cells, seen[c] = append(cells, c), true
			}
		}
	}
	add(home, 0)
	for _, leg := range legs {
		reach, steps := 1.2*margin+leg.Radius+latticeStep/2, math.Ceil(geo.Distance(leg.Start, leg.End)/latticeStep)
		if leg.OnWings {
			reach += wingedReach
		}
		for i := 0.0; i <= steps; i++ {
			if len(cells) > mostPlaces || reach*reach > mostPlaces*latticeStep*latticeStep {
				return nil
			}
			add(geo.Between(leg.Start, leg.End, i/max(steps, 1)), reach)
		}
	}
	return cells
}

// model returns the ground that heights give at some cells, or nil if their
// rectangle is too large or leaves the globe.
//
// The autopilot interpolates a coarse grid, which lowers peaks and ridges. So a
// place that stands above its neighbours is raised by as much again, for each axis. Home is not,
// since altitudes count from it.
func (l lattice) model(cells []cell, heights map[cell]float32, home mission.Position) *terrain.Model {
	low, high := cells[0], cells[0]
	for _, c := range cells {
		low, high = cell{min(low.row, c.row), min(low.col, c.col)}, cell{max(high.row, c.row), max(high.col, c.col)}
	}
	rows, cols := high.row-low.row+1, high.col-low.col+1
	if rows*cols > mostCells || !l.position(low).Valid() || !l.position(high).Valid() {
		return nil
	}
	grid, atHome := slices.Repeat([]float32{float32(math.NaN())}, rows*cols), l.around(home, 0)
	for _, c := range cells {
		h, known := heights[c]
		if !known {
			continue
		}
		var rise float32
		for _, d := range []cell{{0, 1}, {1, 0}} {
			before, hasBefore := heights[cell{c.row - d.row, c.col - d.col}]
			if after, hasAfter := heights[cell{c.row + d.row, c.col + d.col}]; hasBefore && hasAfter && !slices.Contains(atHome, c) {
				rise += max(0, h-(before+after)/2)
			}
		}
		grid[(c.row-low.row)*cols+c.col-low.col] = h + rise
	}
	return terrain.FromGrid("the autopilot's terrain", l.position(low), l.latStep, l.lonStep, cols, grid)
}
