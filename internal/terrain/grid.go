package terrain

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geotiff"
)

// The metres between samples that a file may have.
const minSpacing, maxSpacing = 0.005, 20_000

// point is a place in a grid: u counts nodes along a row, and v rows.
type point struct{ u, v float64 }

// grid is a raster placed on the globe. Its nodes 1 to cols and 1 to rows are
// the raster's samples. One more node on each side, the border, takes its height
// from other files, which closes the seams between tiles that share no edge.
type grid struct {
	raster *raster
	// firstCol is the raster's column at node 1.
	firstCol, cols, rows int
	transform            geotiff.Transform
	// period is the change in x once round the globe, or 0 if x does not wrap. middleX is x in the grid's middle.
	period, middleX float64
	middle          geo.Position
	bounds          box
	// spacing is rounded, so that files of one kind tie. rank is the place among all grids, finest first.
	spacing float64
	rank    int
}

// newGrids places a raster. One that spans much of the globe becomes several
// grids, so that within each a longitude has one meaning.
func newGrids(r *raster) ([]*grid, error) {
	period := 360.0
	if r.system.Projected() {
		// A projection wraps if the antimeridian is twice as far out as 90 degrees.
		quarter, _, _ := r.system.Forward(geo.Position{Lon: 90})
		half, _, ok := r.system.Forward(geo.Position{Lon: 180})
		if period = 0; ok && math.Abs(half-2*quarter) < 1 {
			period = 2 * half
		}
	}
	cols := r.cols
	if width := math.Abs(r.transform.XPerCol) * float64(r.cols); period > 0 && width > period/3 {
		if width > 1.1*period {
			return nil, errors.New("its coordinates span more than the globe, so its coordinate system is wrong")
		}
		cols = (r.cols + 3) / 4
	}
	var grids []*grid
	for first := 0; first < r.cols; first += cols {
		g := &grid{raster: r, firstCol: first, cols: min(cols, r.cols-first), rows: r.rows, transform: r.transform.From(float64(first)-1, -1), period: period}
		if err := g.place(); err != nil {
			return nil, err
		}
		grids = append(grids, g)
	}
	return grids, nil
}

// place finds the grid's middle, spacing and bounds.
func (g *grid) place() error {
	middle := point{float64(g.cols+1) / 2, float64(g.rows+1) / 2}
	x, y := g.transform.Apply(middle.u, middle.v)
	var ok bool
	g.middleX = x
	if g.middle, ok = g.raster.system.Inverse(g.wrap(x, 0), y); !ok {
		return fmt.Errorf("its middle, at %.7g, %.7g, lies outside the area of its coordinate system", x, y)
	}
	spacing := g.spacingAt(middle)
	if !(minSpacing <= spacing && spacing <= maxSpacing) {
		return fmt.Errorf("its samples are %.3g m apart, and must be between %g m and %d km", spacing, minSpacing, maxSpacing/1000)
	}
	g.spacing, _ = strconv.ParseFloat(strconv.FormatFloat(spacing, 'e', 1, 64), 64) // two digits

	const steps = 4
	b := box{g.middle.Lat, g.middle.Lon, g.middle.Lat, g.middle.Lon}
	for i := range steps + 1 {
		u, v := float64(g.cols+1)*float64(i)/steps, float64(g.rows+1)*float64(i)/steps
		for _, at := range []point{{u, 0}, {u, 2 * middle.v}, {0, v}, {2 * middle.u, v}} {
			p := g.position(at)
			lon := g.middle.Lon + math.Remainder(p.Lon-g.middle.Lon, 360)
			b = box{min(b.south, p.Lat), min(b.west, lon), max(b.north, p.Lat), max(b.east, lon)}
		}
	}
	bulge := 0.02 * max(b.north-b.south, b.east-b.west) // of the edges, between those points
	if !(bulge < 10) {
		return errors.New("it reaches far outside the area of its coordinate system")
	}
	g.bounds = box{b.south - bulge, b.west - bulge, b.north + bulge, b.east + bulge}
	return nil
}

// wrap returns the x that means the same as x and is nearest to near.
func (g *grid) wrap(x, near float64) float64 {
	if g.period == 0 || math.Abs(x-near) <= g.period/2 {
		return x
	}
	return near + math.Remainder(x-near, g.period)
}

// locate returns where a position lies in the grid.
func (g *grid) locate(p geo.Position) point {
	x, y, _ := g.raster.system.Forward(p) // the bounds keep p near the system's area
	return g.at(x, y)
}

func (g *grid) at(x, y float64) point {
	u, v := g.transform.Invert(g.wrap(x, g.middleX), y)
	return point{u, v}
}

// position is the inverse of locate. It refines the system's own inverse by
// Newton's method, since that may be a metre off, and stops at its area's edge.
func (g *grid) position(at point) geo.Position {
	system := g.raster.system
	x, y := g.transform.Apply(at.u, at.v)
	if !system.Projected() {
		return geo.Position{Lat: y, Lon: g.wrap(x, 0)}
	}
	p, ok := system.Inverse(g.wrap(x, 0), y)
	if !ok {
		p = g.middle
	}
	for range 8 {
		px, py, _ := system.Forward(p)
		if math.Abs(g.wrap(px, x)-x)+math.Abs(py-y) < 1e-6 {
			break
		}
		const step = 1e-5
		ex, ey, _ := system.Forward(geo.Position{Lat: p.Lat, Lon: p.Lon + step})
		nx, ny, _ := system.Forward(geo.Position{Lat: p.Lat + step, Lon: p.Lon})
		east, north := geotiff.Transform{X: px, XPerCol: ex - px, XPerRow: nx - px, Y: py, YPerCol: ey - py, YPerRow: ny - py}.Invert(g.wrap(x, px), y)
		p = geo.Position{Lat: p.Lat + north*step, Lon: math.Remainder(p.Lon+east*step, 360)}
	}
	return p
}

// convert returns where a point of g lies in another grid.
func (g *grid) convert(at point, to *grid) point {
	if a, b := g.raster.system, to.raster.system; a.Projected() && b.Projected() && a.Code == b.Code {
		return to.at(g.transform.Apply(at.u, at.v))
	}
	return to.locate(g.position(at))
}

func (g *grid) spacingAt(at point) float64 {
	p := g.position(at)
	return max(geo.Distance(p, g.position(point{at.u + 1, at.v})), geo.Distance(p, g.position(point{at.u, at.v + 1})))
}

// holds reports whether a point is at most reach nodes outside the raster's own samples.
func (g *grid) holds(at point, reach float64) bool {
	return 1-reach <= at.u && at.u <= float64(g.cols)+reach && 1-reach <= at.v && at.v <= float64(g.rows)+reach
}
