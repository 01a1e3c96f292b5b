package terrain

import (
	"cmp"
	"math"
	"slices"
)

// finestNeighbour is how many times finer than a grid a file may be, and still give
// heights to its border. Looking for its voids costs the square of that.
const finestNeighbour = 64

// borderHeight returns the height that other files give a node of g's border,
// or NaN. A file that has samples on all sides of the node is asked before one
// whose outermost pixel merely covers it, and then the one whose spacing is most alike.
func (m *Model) borderHeight(g *grid, node point) (float64, error) {
	near := slices.DeleteFunc(m.index.near(boxAbout(g.position(node), 0)), func(other *grid) bool {
		return other == g || other.spacing*finestNeighbour < g.spacing
	})
	unlike := func(other *grid) float64 { return max(other.spacing/g.spacing, g.spacing/other.spacing) }
	slices.SortStableFunc(near, func(a, b *grid) int { return cmp.Compare(unlike(a), unlike(b)) })
	for _, reach := range []float64{hair, 0.5 + hair} {
		for _, other := range near {
			at := g.convert(node, other)
			if !other.holds(at, reach) {
				continue
			}
			height, err := m.interpolateOwn(other, at)
			if err == nil && !math.IsNaN(height) {
				var spansVoid bool
				if spansVoid, err = m.voidAround(g, node, other); !spansVoid && err == nil {
					return height, nil
				}
			}
			if err != nil {
				return 0, err
			}
		}
	}
	return math.NaN(), nil
}

// interpolateOwn returns the height at the nearest point within a grid's own samples.
func (m *Model) interpolateOwn(g *grid, at point) (float64, error) {
	at = point{max(1, min(at.u, float64(g.cols))), max(1, min(at.v, float64(g.rows)))}
	u, v := int(at.u+hair), int(at.v+hair)
	w := window{g.firstCol + u - 1, v - 1, int(math.Ceil(at.u-hair)) - u + 1, int(math.Ceil(at.v-hair)) - v + 1}
	var h [4]float32
	err := m.copyWindow(h[:], 2, g.raster, w)
	along := func(row int) float64 {
		return float64(h[2*row]) + float64(h[2*row+w.cols-1]-h[2*row])*(at.u-float64(u))
	}
	return along(0) + (along(w.rows-1)-along(0))*(at.v-float64(v)), err
}

// voidAround reports whether another grid has a void within the cells of g that
// meet at a node. A coarse border must not bridge the voids of a finer neighbour.
func (m *Model) voidAround(g *grid, node point, other *grid) (bool, error) {
	var cells polygon
	for _, d := range []point{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}} {
		cells = append(cells, g.convert(point{node.u + 0.99*d.u, node.v + 0.99*d.v}, other))
	}
	r := cells.bounds()
	u, v := max(1, math.Ceil(r.min.u)), max(1, math.Ceil(r.min.v))
	cols, rows := min(float64(other.cols), math.Floor(r.max.u))-u+1, min(float64(other.rows), math.Floor(r.max.v))-v+1
	if !(cols > 0 && rows > 0) {
		return false, nil
	}
	line := make([]float32, int(cols))
	for row := range int(rows) {
		if err := m.copyWindow(line, 0, other.raster, window{other.firstCol + int(u) - 1, int(v) - 1 + row, len(line), 1}); err != nil {
			return false, err
		}
		for _, h := range line {
			if math.IsNaN(float64(h)) {
				return true, nil
			}
		}
	}
	return false, nil
}
