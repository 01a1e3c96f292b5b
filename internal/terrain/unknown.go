package terrain

import (
	"context"
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// UnknownError says why the ground at a place is not known.
type UnknownError struct {
	Position geo.Position
	// File is the file that has a void there. It is empty if no file reaches the place.
	File string
	// Tile names the one-degree tile that is needed, such as N47E008, and URL is where to get it.
	Tile, URL string
}

func (e *UnknownError) Error() string {
	switch {
	case math.Abs(e.Position.Lat) > maxLatitude:
		return fmt.Sprintf("the ground at %v is unknown: terrain is not read within a degree of the poles", e.Position)
	case e.File != "":
		return fmt.Sprintf("the ground at %v is unknown: %s has a void there; tile %s from %s may fill it", e.Position, e.File, e.Tile, e.URL)
	}
	return fmt.Sprintf("the ground at %v is unknown: no terrain file covers it; tile %s is needed, from %s", e.Position, e.Tile, e.URL)
}

// Unknown says why a Corridor has NaNs, for the first such place along the
// segment. It returns nil if there is none, or if a file cannot be read.
func (m *Model) Unknown(s geo.Segment, margin float64) *UnknownError {
	for _, reach := range []float64{margin, 1.1*margin + 0.002} { // Corridor may look that much further
		w := m.newSweep(s, reach, 16)
		if _, err := w.bound(context.Background(), 0, w.length); err == nil && w.unknown != nil {
			return m.explain(w.unknown())
		}
	}
	return nil
}

// explain is for a place whose ground is unknown.
func (m *Model) explain(p geo.Position) *UnknownError {
	e, lacking := &UnknownError{Position: p}, p
	for _, g := range m.index.near(boxAbout(p, 0)) {
		if at := g.locate(p); g.holds(at, 1-hair) {
			lacking = g.position(m.lackingCorner(g, at))
			break
		}
	}
	for _, g := range m.index.near(boxAbout(lacking, 0)) {
		if g.holds(g.locate(lacking), 0.5) {
			e.File = g.raster.name
			break
		}
	}
	lat, lon := tileName(lacking)
	product := fmt.Sprintf("Copernicus_DSM_COG_10_%s_00_%s_00_DEM", lat, lon)
	e.Tile, e.URL = lat+lon, fmt.Sprintf("https://copernicus-dem-30m.s3.amazonaws.com/%s/%[1]s.tif", product)
	return e
}

// lackingCorner returns a point beside an unknown corner of the cell that holds at.
// Between two tiles, that is in the tile which has the void or is missing.
func (m *Model) lackingCorner(g *grid, at point) point {
	beside := func(node, cell, last int) float64 {
		if node == 0 || node > cell && node <= last {
			return float64(node) - 0.25
		}
		return float64(node) + 0.25
	}
	c, u, v := cursor{model: m, grid: g}, int(at.u), int(at.v)
	lacking, nearest := at, math.Inf(1)
	for i := range 4 {
		nodeU, nodeV := u+i%2, v+i/2
		height := c.block(u, v).heights[(v%blockCells+i/2)*blockNodes+u%blockCells+i%2]
		if d := math.Hypot(float64(nodeU)-at.u, float64(nodeV)-at.v); math.IsNaN(float64(height)) && d < nearest {
			lacking, nearest = point{beside(nodeU, u, g.cols), beside(nodeV, v, g.rows)}, d
		}
	}
	return lacking
}
