package radiomap

import (
	"iter"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// edgeTolerance is how far, in metres, an outline may reach into a cell without
// counting it. It absorbs the error of converting a cell's own corners and back.
const edgeTolerance = 0.002

// cellsOf yields the column and row of each cell that a convex outline reaches into by
// more than some tolerance. An outline that is thinner than that, and lies on an edge,
// takes the cells on both sides.
func cellsOf(corners [4][2]float64, tolerance float64) iter.Seq2[int, int] {
	cells := func(low, high float64) (first, last int) {
		inset := tolerance
		if high-low < 4*tolerance {
			inset = -tolerance
		}
		return int(math.Floor(low + inset)), int(math.Floor(high - inset))
	}
	return func(yield func(col, row int) bool) {
		top, bottom := min(corners[0][1], corners[1][1], corners[2][1], corners[3][1]), max(corners[0][1], corners[1][1], corners[2][1], corners[3][1])
		for row, lastRow := cells(top, bottom); row <= lastRow; row++ {
			from, to := max(top, min(bottom, float64(row))), max(top, min(bottom, float64(row+1)))
			left, right := math.Inf(1), math.Inf(-1)
			for i, a := range corners {
				b := corners[(i+1)%4]
				if a[1] >= from && a[1] <= to {
					left, right = min(left, a[0]), max(right, a[0])
				}
				for _, y := range [...]float64{from, to} {
					if (a[1] < y) != (b[1] < y) {
						x := a[0] + (b[0]-a[0])*(y-a[1])/(b[1]-a[1])
						left, right = min(left, x), max(right, x)
					}
				}
			}
			for col, lastCol := cells(left, right); col <= lastCol; col++ {
				if !yield(col, row) {
					return
				}
			}
		}
	}
}

// Grid implements coverage.GridMap, for a projected raster of square, upright cells
// that lies near a place.
func (r *Raster) Grid(near geo.Position) (geo.Projection, float64) {
	const farthest = 50_000 // metres
	m, t := r.image, r.image.Transform
	col, row, ok := r.locate(near)
	outside := max(-col, -row, col-float64(m.Width), row-float64(m.Height))
	if !ok || outside*r.spacing > farthest || !m.System.Projected() || t.XPerRow != 0 || t.YPerCol != 0 || math.Abs(t.XPerCol) != math.Abs(t.YPerRow) {
		return nil, 0
	}
	return gridPlane{r}, r.spacing
}

// gridPlane is the plane of a raster, scaled to true metres at its middle. Its origin
// is a corner of the cell there.
type gridPlane struct{ raster *Raster }

// signs turns columns and rows into east and north.
func (g gridPlane) signs() (east, north float64) {
	t := g.raster.image.Transform
	return math.Copysign(g.raster.spacing, t.XPerCol), math.Copysign(g.raster.spacing, t.YPerRow)
}

func (g gridPlane) Point(p geo.Position) planner.Point {
	col, row, ok := g.raster.locate(p)
	if !ok {
		return planner.Point{X: 1e9}
	}
	east, north := g.signs()
	return planner.Point{X: east * (col - float64(g.raster.image.Width/2)), Y: north * (row - float64(g.raster.image.Height/2))}
}

func (g gridPlane) Position(p planner.Point) geo.Position {
	east, north := g.signs()
	at, _ := g.raster.position(p.X/east+float64(g.raster.image.Width/2)-0.5, p.Y/north+float64(g.raster.image.Height/2)-0.5)
	return at
}

func (g gridPlane) Scale(p planner.Point) float64 {
	const step = 100
	return step / geo.Distance(g.Position(p), g.Position(planner.Point{X: p.X + step, Y: p.Y}))
}

func (g gridPlane) Disk(center planner.Point, metres float64) planner.Disk {
	return planner.Disk{Center: center, Radius: metres * g.Scale(center)}
}
