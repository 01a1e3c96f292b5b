package terrain

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// view is a cursor for a square of a plane. It maps the plane to the grid by a
// quadratic, which is far quicker than two projections, where that is accurate.
type view struct {
	cursor
	plane  geo.Projection
	centre planner.Point
	// half is half the square's side, and tolerance the error allowed, in metres.
	half, tolerance float64

	fitted, exact bool
	// terms are the coefficients of 1, x, y, x², xy and y², in metres from the centre.
	terms [6]point
}

// views returns a view of each grid that may reach into a square, finest first.
func (m *Model) views(plane geo.Projection, centre planner.Point, half, tolerance float64) []view {
	grids := m.index.near(boxAbout(plane.Position(centre), half*math.Sqrt2/min(1, plane.Scale(centre))))
	views := make([]view, len(grids))
	for i, g := range grids {
		views[i] = view{cursor: cursor{model: m, grid: g}, plane: plane, centre: centre, half: max(half, 1), tolerance: tolerance}
	}
	return views
}

// locate returns where a point of the square lies in the grid.
func (w *view) locate(p planner.Point) point {
	if !w.fitted {
		w.fit()
	}
	if w.exact {
		return w.grid.locate(w.plane.Position(p))
	}
	x, y, t := p.X-w.centre.X, p.Y-w.centre.Y, &w.terms
	return point{
		t[0].u + x*(t[1].u+x*t[3].u+y*t[4].u) + y*(t[2].u+y*t[5].u),
		t[0].v + x*(t[1].v+x*t[3].v+y*t[4].v) + y*(t[2].v+y*t[5].v),
	}
}

// fit takes the terms from central differences, and tests them at the corners,
// where the cubic terms that they leave out are largest.
func (w *view) fit() {
	h := w.half
	offset := func(i, j int) planner.Point {
		return planner.Point{X: w.centre.X + float64(i-1)*h, Y: w.centre.Y + float64(j-1)*h}
	}
	var f [3][3]point
	for i := range 3 {
		for j := range 3 {
			f[i][j] = w.grid.locate(w.plane.Position(offset(i, j)))
		}
	}
	c := f[1][1]
	slope := func(a, b point) point { return point{(b.u - a.u) / (2 * h), (b.v - a.v) / (2 * h)} }
	bend := func(a, b point) point {
		return point{(a.u + b.u - 2*c.u) / (2 * h * h), (a.v + b.v - 2*c.v) / (2 * h * h)}
	}
	w.fitted, w.terms = true, [6]point{
		c, slope(f[0][1], f[2][1]), slope(f[1][0], f[1][2]),
		bend(f[0][1], f[2][1]), slope(slope(f[0][0], f[2][0]), slope(f[0][2], f[2][2])), bend(f[1][0], f[1][2]),
	}
	perMetre := min(math.Hypot(w.terms[1].u, w.terms[2].u), math.Hypot(w.terms[1].v, w.terms[2].v))
	worst := 0.0
	for _, corner := range [][2]int{{0, 0}, {0, 2}, {2, 0}, {2, 2}} {
		got, want := w.locate(offset(corner[0], corner[1])), f[corner[0]][corner[1]]
		worst = max(worst, math.Hypot(got.u-want.u, got.v-want.v))
	}
	w.exact = !(2*worst <= w.tolerance*perMetre)
}
