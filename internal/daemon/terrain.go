package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/terrain"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// latticeStep is the distance in metres between the places whose height is asked
	// for: half of ArduPilot's usual spacing.
	latticeStep = 50
	// wingedReach is how far beside its legs, in metres, a winged vehicle's turns are allowed for.
	wingedReach = 150
	// mostPlaces bounds what is asked for a plan, mostCells the rectangle round it,
	// and mostCached the heights that are remembered.
	mostPlaces, mostCells, mostCached = 5000, 4 << 20, 200_000
	// homeTerrainWait is how long the height of home is waited for. An autopilot that
	// has any terrain has that loaded, or gets it from its card.
	homeTerrainWait = 1500 * time.Millisecond
	// terrainRecheck is how long an autopilot without terrain is not asked again.
	terrainRecheck = time.Minute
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

// vehicleTerrain gets the ground from ArduPilot's own terrain data. It is safe for
// concurrent use.
type vehicleTerrain struct {
	vehicle *mavlink.Vehicle
	log     *slog.Logger

	// turn holds a token while the fields below are in use, which can take seconds.
	turn    chan struct{}
	lattice lattice
	heights map[cell]float32
	// spacing is that of the autopilot's grid, in metres.
	spacing float64
	// missingAt is when it was last found to have no terrain at home.
	missingAt time.Time
}

func newVehicleTerrain(v *mavlink.Vehicle, log *slog.Logger) *vehicleTerrain {
	return &vehicleTerrain{vehicle: v, log: log, turn: make(chan struct{}, 1)}
}

// under returns the ground at home and along legs, with the spacing of the grid
// that it comes from. It is nil if the autopilot has none.
func (t *vehicleTerrain) under(ctx context.Context, home mission.Position, legs []verify.Leg, margin float64) (ground *terrain.Model, spacing float64) {
	if t.vehicle.State().Firmware != mission.ArduPilot {
		return nil, 0
	}
	select {
	case t.turn <- struct{}{}:
		defer func() { <-t.turn }()
	case <-ctx.Done():
		return nil, 0
	}
	if l := latticeAt(home); l != t.lattice || len(t.heights) > mostCached {
		t.lattice, t.heights = l, map[cell]float32{}
	}
	if time.Since(t.missingAt) < terrainRecheck {
		return nil, 0
	}
	probe, cancel := context.WithTimeout(ctx, homeTerrainWait)
	defer cancel()
	if atHome := t.lattice.around(home, 0); !t.fetch(probe, atHome[len(atHome)/2:][:1]) {
		t.missingAt = time.Now()
		return nil, 0
	}
	cells := t.lattice.along(home, legs, margin)
	if cells == nil {
		return nil, 0
	}
	// Half of the time for planning is left for the plan itself.
	asking, cancel := context.WithTimeout(ctx, planLimit/2)
	defer cancel()
	t.fetch(asking, cells)
	return t.lattice.model(cells, t.heights, home), t.spacing
}

// fetch asks for the heights that are not known yet, and reports whether it got all.
func (t *vehicleTerrain) fetch(ctx context.Context, cells []cell) (complete bool) {
	const batch = 200 // what a timeout can lose
	missing := slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { _, known := t.heights[c]; return known })
	complete = true
	for cells := range slices.Chunk(missing, batch) {
		places := make([]mission.Position, len(cells))
		for i, c := range cells {
			places[i] = t.lattice.position(c)
		}
		got, err := t.vehicle.TerrainHeights(ctx, places)
		if err != nil {
			t.log.Debug("The autopilot's terrain was not read", "error", err)
			return false
		}
		t.spacing = max(t.spacing, got.Spacing)
		for i, h := range got.Heights {
			if math.IsNaN(h) {
				complete = false
			} else {
				t.heights[cells[i]] = float32(h)
			}
		}
	}
	return complete
}

// planFunc makes one plan or check with a service.
type planFunc func(*planning.Service) (*planning.Result, error)

// plan runs do and, with no terrain files, checks the legs that it added against
// the autopilot's terrain. If they are too low, it runs do again over that terrain.
func (t *vehicleTerrain) plan(ctx context.Context, service *planning.Service, c planning.Conditions, do planFunc) (*planning.Result, error) {
	level, err := do(service)
	if err != nil || level.Ground != nil || !level.Feasible || len(level.AddedLegs()) == 0 {
		return level, err
	}
	home, margin := c.Home.Position, service.Settings().Margin
	if !c.Start.Airborne {
		home = c.Start.Position // arming moves it there
	}
	ground, spacing := t.under(ctx, home, level.AddedLegs(), margin)
	if ground == nil {
		return level, nil
	}
	result, known, err := level.CheckAdded(ctx, ground, home)
	if err != nil {
		return nil, err
	}
	if !result.Feasible && result.Request != planning.RequestCheck {
		if ground, _ = t.under(ctx, home, slices.Concat(level.Flight.Legs, level.Original.Legs), margin); ground != nil {
			if raised, err := do(service.WithTerrain(ground)); err == nil && raised.Feasible {
				result, known = raised, true
			}
		}
	}
	if known || !result.Feasible {
		result.Findings = append(result.Findings, finding.NewAssumed(codeVehicleTerrain, fmt.Sprintf(
			"the ground is the autopilot's own terrain data, on a grid of %g m: it lacks buildings, and may miss sharp peaks", spacing)))
	}
	return result, nil
}
