package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// The limits of a Raster: its cells' least side in metres, and the most cells
// along one side and in all.
const (
	leastCellSize  = 0.01
	mostRasterSide = 1 << 20
	mostRasterSize = 1 << 29
)

// Raster is coverage of any shape, as a grid of square cells.
type Raster struct {
	// Origin is the corner of the first cell with the least X and Y.
	Origin Point
	// CellSize is the side of a cell, in metres.
	CellSize float64
	// Covered holds rows of Columns cells each, in the order of rising Y. A cell
	// holds for its whole square. Everything outside the raster is uncovered.
	Columns int
	Covered []bool
	// Margin is the least distance from a covered point to an uncovered cell, in
	// metres. With none, a path may touch such a cell. It may never pass between
	// two that meet at a corner: that corner is uncovered.
	Margin float64
}

// Region is a Raster and fences, prepared for any number of queries. It is to a
// raster what a Map is to disks. It knows no towers, so its routes have no
// Serving and no Handovers, and it lacks the paper's methods, which need disks.
//
// A Region works out what each corner sees only where queries go, and keeps it for
// later ones. It is safe for concurrent use, but searches take turns.
type Region struct {
	cells *cellRuns
	// fences has no disks.
	fences *Map
	// idle holds the searches, with their caches, while no query is using them.
	idle chan *regionSearch
}

// regionSearch is the part of a Region that queries change.
type regionSearch struct {
	corners  *cornerSearch
	outlines map[outlineKey]*Map
}

// NewRegion prepares a raster, in time linear in its cells. It refuses what NewMap
// refuses, cells of less than a centimetre, and more than 2²⁰ cells along a side or
// 2²⁹ in all. It keeps no reference to the cells, but the caller must not change
// the fences afterwards.
func NewRegion(r Raster, f Fences) (*Region, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	fences, err := NewMap(nil, f)
	if err != nil {
		return nil, err
	}
	region := &Region{cells: newCellRuns(r), fences: fences, idle: make(chan *regionSearch, 1)}
	region.idle <- &regionSearch{outlines: map[outlineKey]*Map{}}
	return region, nil
}

func (r Raster) validate() error {
	if r.Columns <= 0 || len(r.Covered)%r.Columns != 0 {
		return fmt.Errorf("the raster's %d cells do not make rows of %d", len(r.Covered), r.Columns)
	}
	rows := len(r.Covered) / r.Columns
	switch far := r.Origin.add(Point{float64(r.Columns), float64(rows)}.scale(r.CellSize)); {
	case max(rows, r.Columns) > mostRasterSide || len(r.Covered) > mostRasterSize:
		return fmt.Errorf("a raster of %d by %d cells is too large", r.Columns, rows)
	case !(r.CellSize >= leastCellSize):
		return fmt.Errorf("the raster's cell size %v is not at least %v m", r.CellSize, leastCellSize)
	case !r.Origin.scale(4).inRange() || !far.scale(4).inRange():
		return fmt.Errorf("the raster from %v to %v is not finite or is too far away", r.Origin, far)
	case !(r.Margin >= 0 && r.Margin <= maxExtent):
		return fmt.Errorf("the raster's margin %v is negative, not finite or too large", r.Margin)
	}
	return nil
}

// Covers reports whether the whole line from a to b is covered, margin included.
func (r *Region) Covers(a, b Point) bool {
	return a.inRange() && b.inRange() && r.cells.covers(a, b)
}

// Permits reports whether the whole line from a to b keeps to the fences and
// their margin.
func (r *Region) Permits(a, b Point) bool { return r.fences.Permits(a, b) }

// Uncovered is the package's function of that name, for a region.
func (r *Region) Uncovered(path []Point) []Stretch {
	if slices.ContainsFunc(path, func(p Point) bool { return !p.inRange() }) {
		return []Stretch{{0, math.Inf(1)}}
	}
	var gaps []Stretch
	var along float64
	for i, a := range path[:min(len(path), max(1, len(path)-1))] {
		b := path[min(i+1, len(path)-1)]
		for _, gap := range r.cells.gaps(nil, a, b) {
			if last := len(gaps) - 1; last >= 0 && gap.From == 0 && !r.cells.covers(a, a) {
				gaps[last].To = along + gap.To
			} else {
				gaps = append(gaps, Stretch{along + gap.From, along + gap.To})
			}
		}
		along += a.Dist(b)
	}
	return gaps
}

// Shortest returns the shortest covered path, at any angle, that obeys the fences.
// Its errors are those of Map.Shortest, and so is the way in which it replaces an
// arc round a margin with bends.
func (r *Region) Shortest(ctx context.Context, from, to Point) (Route, error) {
	if err := checkEnds(from, to); err != nil {
		return Route{}, err
	}
	if err := ctx.Err(); err != nil {
		return Route{}, err
	}
	select {
	case <-ctx.Done():
		return Route{}, ctx.Err()
	case s := <-r.idle:
		defer func() { r.idle <- s }()
		path, err := r.shortest(ctx, s, from, to)
		return Route{Path: path, Length: Length(path)}, err
	}
}

// shortest settles what it can without a search, in order of cost.
func (r *Region) shortest(ctx context.Context, s *regionSearch, from, to Point) ([]Point, error) {
	switch {
	case !r.Covers(from, from):
		return nil, &NoRouteError{StartUncovered}
	case !r.Covers(to, to):
		return nil, &NoRouteError{GoalUncovered}
	case !r.Permits(from, from):
		return nil, &NoRouteError{StartFenced}
	case !r.Permits(to, to):
		return nil, &NoRouteError{GoalFenced}
	}
	covered := r.Covers(from, to)
	if covered && r.Permits(from, to) {
		return []Point{from, to}, nil
	}
	if s.corners == nil {
		s.corners = newCornerSearch(newRectMesh(r.cells))
	}
	mesh := s.corners.mesh
	start, goal := mesh.locate(from), mesh.locate(to)
	part := mesh.partOf(start)
	if part != mesh.partOf(goal) {
		return nil, &NoRouteError{Disconnected}
	}
	if !covered && !r.cells.hasMargin() {
		path, err := s.corners.shortest(ctx, start, goal)
		if err != nil || r.allowsPath(path) {
			return path, err
		}
	}
	path, err := s.alongOutline(ctx, outlineKey{part, true}, r.fences.fences, from, to)
	if !errors.Is(err, ErrNoRoute) {
		return path, err
	}
	return nil, r.whyNone(ctx, s, part, from, to)
}

// whyNone tells a passage that the margin closes from one that the fences close.
func (r *Region) whyNone(ctx context.Context, s *regionSearch, part int32, from, to Point) error {
	if r.fences.fences.empty() {
		return &NoRouteError{Disconnected}
	}
	if r.cells.hasMargin() {
		if _, err := s.alongOutline(ctx, outlineKey{part, false}, Fences{}, from, to); errors.Is(err, ErrNoRoute) {
			return &NoRouteError{Disconnected}
		} else if err != nil {
			return err
		}
	}
	return &NoRouteError{Fenced}
}

func (f Fences) empty() bool {
	return len(f.KeepIn)+len(f.KeepOut.Polygons)+len(f.KeepOut.Circles) == 0
}

func (r *Region) allowsPath(path []Point) bool {
	for i := 1; i < len(path); i++ {
		if !r.Covers(path[i-1], path[i]) || !r.Permits(path[i-1], path[i]) {
			return false
		}
	}
	return true
}
