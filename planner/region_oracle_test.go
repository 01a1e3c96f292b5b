package planner_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cellpath/cellpath/planner"
)

// rasterOracle answers for a raster cell by cell, and shares nothing with Region.
type rasterOracle struct{ planner.Raster }

func (o rasterOracle) rows() int { return len(o.Covered) / o.Columns }

func (o rasterOracle) covered(x, y int) bool {
	return x >= 0 && y >= 0 && x < o.Columns && y < o.rows() && o.Covered[y*o.Columns+x]
}

func (o rasterOracle) at(x, y float64) planner.Point {
	return planner.Point{X: o.Origin.X + x*o.CellSize, Y: o.Origin.Y + y*o.CellSize}
}

func (o rasterOracle) inCells(p planner.Point) (x, y float64) {
	return (p.X - o.Origin.X) / o.CellSize, (p.Y - o.Origin.Y) / o.CellSize
}

// holds reports whether a point is covered, if it may come some metres too near.
func (o rasterOracle) holds(p planner.Point, slack float64) bool {
	x, y := o.inCells(p)
	reach, touchesCovered := int(o.Margin/o.CellSize)+1, false
	for j := int(math.Floor(y)) - reach; j <= int(math.Floor(y))+reach; j++ {
		for i := int(math.Floor(x)) - reach; i <= int(math.Floor(x))+reach; i++ {
			distance := o.CellSize * planner.Point{X: max(0, float64(i)-x, x-float64(i+1)), Y: max(0, float64(j)-y, y-float64(j+1))}.Dist(planner.Point{})
			if !o.covered(i, j) && distance < o.Margin-slack {
				return false
			}
			touchesCovered = touchesCovered || o.covered(i, j) && distance <= slack
		}
	}
	i, j := int(math.Round(x)), int(math.Round(y))
	pinch := o.covered(i, j) == o.covered(i-1, j-1) && o.covered(i-1, j) == o.covered(i, j-1) && o.covered(i, j) != o.covered(i-1, j)
	return touchesCovered && !(pinch && p.Dist(o.at(float64(i), float64(j))) <= slack)
}

// sees tests a leg where it crosses each line of the grid, between those places, and
// where it is nearest to each vertex.
func (o rasterOracle) sees(a, b planner.Point) bool {
	const slack = 2 * planner.Tolerance
	ax, ay := o.inCells(a)
	bx, by := o.inCells(b)
	cuts := []float64{0, 1}
	for _, axis := range [][2]float64{{ax, bx}, {ay, by}} {
		for line := math.Ceil(min(axis[0], axis[1])); line < max(axis[0], axis[1]); line++ {
			cuts = append(cuts, (line-axis[0])/(axis[1]-axis[0]))
		}
	}
	slices.Sort(cuts)
	for i, t := range cuts {
		if !o.holds(a.Lerp(b, t), slack) || i > 0 && !o.holds(a.Lerp(b, (t+cuts[i-1])/2), slack) {
			return false
		}
	}
	for i := 0; o.Margin > 0 && a != b && i < (o.Columns+1)*(o.rows()+1); i++ {
		x, y := float64(i%(o.Columns+1)), float64(i/(o.Columns+1))
		t := max(0, min(1, ((x-ax)*(bx-ax)+(y-ay)*(by-ay))/((bx-ax)*(bx-ax)+(by-ay)*(by-ay))))
		if p := a.Lerp(b, t); p.Dist(o.at(x, y)) < o.Margin && !o.holds(p, slack) {
			return false
		}
	}
	return true
}

// bends returns the vertices with one uncovered cell or, with a margin, the points of
// a polygon round each.
func (o rasterOracle) bends() (points []planner.Point) {
	const sides = 16
	for i := range (o.Columns + 1) * (o.rows() + 1) {
		x, y := i%(o.Columns+1), i/(o.Columns+1)
		around := []bool{o.covered(x, y), o.covered(x-1, y), o.covered(x, y-1), o.covered(x-1, y-1)}
		if len(slices.DeleteFunc(around, func(covered bool) bool { return covered })) != 1 {
			continue
		}
		if vertex := o.at(float64(x), float64(y)); o.Margin == 0 {
			points = append(points, vertex)
		} else {
			for k := range sides {
				sin, cos := math.Sincos(2 * math.Pi * (float64(k) + 0.5) / sides)
				radius := o.Margin / math.Cos(math.Pi/sides)
				points = append(points, planner.Point{X: vertex.X + radius*cos, Y: vertex.Y + radius*sin})
			}
		}
	}
	return slices.DeleteFunc(points, func(p planner.Point) bool { return !o.holds(p, planner.Tolerance) })
}

// shortest runs Dijkstra's method over all pairs of bends. It is exact with no margin
// and no fence, and otherwise an upper bound. With no path it is +Inf.
func (o rasterOracle) shortest(f planner.Fences, from, to planner.Point) float64 {
	points := append([]planner.Point{from, to}, o.bends()...)
	for _, polygon := range f.KeepOut.Polygons {
		points = append(points, polygon.Outer...)
	}
	lengths, done := slices.Repeat([]float64{math.Inf(1)}, len(points)), make([]bool, len(points))
	lengths[0] = 0
	for {
		next := 1
		for i := range points {
			if !done[i] && lengths[i]+points[i].Dist(to) < lengths[next]+points[next].Dist(to) {
				next = i
			}
		}
		if done[next] = true; next == 1 {
			return lengths[1]
		}
		for i, p := range points {
			if length := lengths[next] + p.Dist(points[next]); length < lengths[i] && o.sees(points[next], p) && f.Check([]planner.Point{points[next], p}) == nil {
				lengths[i] = length
			}
		}
	}
}

// longestOutage measures a path in short steps, and may fall short by two of them. A
// recovery may be as much too short.
func (o rasterOracle) longestOutage(path []planner.Point, recovery, step float64) float64 {
	var gaps []planner.Stretch
	along, outside := 0.0, false
	for i := 1; i < len(path); i++ {
		length := path[i-1].Dist(path[i])
		for at := 0.0; at < length; at += step {
			was := outside
			if outside = !o.holds(path[i-1].Lerp(path[i], at/length), 2*planner.Tolerance); outside && !was {
				gaps = append(gaps, planner.Stretch{From: along + at})
			}
			if outside {
				gaps[len(gaps)-1].To = along + at
			}
		}
		along += length
	}
	return planner.Outage{Recovery: recovery}.Longest(gaps)
}

// randomRaster has single uncovered cells and blocks of them, at an odd place and scale.
func randomRaster(rng *rand.Rand, side int) rasterOracle {
	r := planner.Raster{Columns: 3 + rng.IntN(side), CellSize: []float64{1, 0.3, 25, 47.11}[rng.IntN(4)]}
	if rng.IntN(2) == 0 {
		r.Origin = planner.Point{X: 1e5 * rng.NormFloat64(), Y: 1e5 * rng.NormFloat64()}
	}
	rows, holes := 3+rng.IntN(side), 0.35*rng.Float64()
	for range rows * r.Columns {
		r.Covered = append(r.Covered, rng.Float64() > holes)
	}
	for range rng.IntN(4) {
		x, y, width, height := rng.IntN(r.Columns), rng.IntN(rows), 1+rng.IntN(4), 1+rng.IntN(4)
		for i := range width * height {
			r.Covered[min(rows-1, y+i/width)*r.Columns+min(r.Columns-1, x+i%width)] = false
		}
	}
	return rasterOracle{r}
}

// randomPoint is often on a line or a vertex of the grid.
func (o rasterOracle) randomPoint(rng *rand.Rand) planner.Point {
	coordinate := func(cells int) float64 {
		return float64(rng.IntN(cells)) + []float64{0, 0.5, rng.Float64(), 1}[rng.IntN(4)]
	}
	return o.at(coordinate(o.Columns), coordinate(o.rows()))
}
