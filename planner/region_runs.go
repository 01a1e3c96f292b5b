package planner

import (
	"cmp"
	"math"
	"slices"
)

// pinchRadius is the distance within which a path touches a corner at which two
// uncovered cells meet.
const pinchRadius = 4 * Tolerance

// cellRuns is a Raster as the runs of covered cells in each row. It never changes.
type cellRuns struct {
	origin        Point
	size, margin  float64
	columns, rows int32
	runs          []cellRun
	// rowStart[y] is the index of the first run of row y. It has rows+1 entries.
	rowStart []int32
}

// cellRun is the covered cells from one column up to, but not including, another.
type cellRun struct{ from, to int32 }

func newCellRuns(r Raster) *cellRuns {
	rows := len(r.Covered) / r.Columns
	c := &cellRuns{origin: r.Origin, size: r.CellSize, margin: r.Margin, columns: int32(r.Columns), rows: int32(rows), rowStart: make([]int32, rows+1)}
	for y := range rows {
		row := r.Covered[y*r.Columns : (y+1)*r.Columns]
		for x := skipCells(row, 0, false); x < len(row); {
			end := skipCells(row, x, true)
			c.runs = append(c.runs, cellRun{int32(x), int32(end)})
			x = skipCells(row, end, false)
		}
		c.rowStart[y+1] = int32(len(c.runs))
	}
	return c
}

// skipCells returns the first column from x on whose cell is not as given.
func skipCells(row []bool, x int, covered bool) int {
	var eight [8]bool
	if covered {
		eight = [8]bool{true, true, true, true, true, true, true, true}
	}
	for x+8 <= len(row) && [8]bool(row[x:]) == eight {
		x += 8
	}
	for x < len(row) && row[x] == covered {
		x++
	}
	return x
}

// hasMargin reports whether the margin is more than rounding could take away.
func (c *cellRuns) hasMargin() bool { return c.margin > pinchRadius }

// toCells returns a point in cells from the origin.
func (c *cellRuns) toCells(p Point) Point {
	return Point{(p.X - c.origin.X) / c.size, (p.Y - c.origin.Y) / c.size}
}

// toPlane is the inverse of toCells.
func (c *cellRuns) toPlane(p Point) Point { return c.origin.add(p.scale(c.size)) }

// firstRun returns the index of the first run of a row that ends at or after x,
// and the end of the row's runs.
func (c *cellRuns) firstRun(y int32, x float64) (first, end int32) {
	if y < 0 || y >= c.rows {
		return 0, 0
	}
	first, end = c.rowStart[y], c.rowStart[y+1]
	for last := end; first < last; {
		if middle := (first + last) >> 1; float64(c.runs[middle].to) < x {
			first = middle + 1
		} else {
			last = middle
		}
	}
	return first, end
}

// holds reports whether the cells of a row from one column up to another are all covered.
func (c *cellRuns) holds(y, from, to int32) bool {
	i, end := c.firstRun(y, float64(to))
	return i < end && c.runs[i].from <= from
}

func (c *cellRuns) covered(x, y int32) bool { return c.holds(y, x, x+1) }

// holdsBox reports whether a box, in cells, meets only covered cells.
func (c *cellRuns) holdsBox(b box) bool {
	if !(b.low.X >= 0 && b.low.Y >= 0 && b.high.X < float64(c.columns) && b.high.Y < float64(c.rows)) {
		return false
	}
	for y := int32(b.low.Y); y <= int32(b.high.Y); y++ {
		if !c.holds(y, int32(b.low.X), int32(b.high.X)+1) {
			return false
		}
	}
	return true
}

// isPinch reports whether exactly two opposite cells at a vertex are covered.
func (c *cellRuns) isPinch(x, y int32) bool {
	here, west := c.covered(x, y), c.covered(x-1, y)
	return here != west && here == c.covered(x-1, y-1) && west == c.covered(x, y-1)
}

func (c *cellRuns) covers(a, b Point) bool {
	// Most long legs fail, and a few points show that sooner.
	const probes = 8
	for i := 1.0; i < probes && a.Dist(b) > probes*c.size; i++ {
		if c.deepInUncovered(c.toCells(a.Lerp(b, i/probes))) {
			return false
		}
	}
	var few [16]Stretch
	return len(c.gaps(few[:0], a, b)) == 0
}

// deepInUncovered reports whether a point, in cells, is well inside an uncovered cell.
func (c *cellRuns) deepInUncovered(p Point) bool {
	x, y := math.Floor(p.X), math.Floor(p.Y)
	return max(math.Abs(p.X-x-0.5), math.Abs(p.Y-y-0.5)) < 0.499 && p.norm() < 2*mostRasterSide && !c.covered(int32(x), int32(y))
}

// gaps appends the uncovered stretches of the leg ab, in order, to an empty slice.
func (c *cellRuns) gaps(gaps []Stretch, a, b Point) []Stretch {
	length := a.Dist(b)
	leg := cellLeg{c.toCells(a), b.sub(a).direction(), length / c.size}
	if c.hasMargin() {
		gaps = c.nearUncovered(gaps, leg)
	} else {
		gaps = c.outsideRuns(gaps, leg)
	}
	gaps = mergeStretches(gaps)
	for i, gap := range gaps {
		if gaps[i] = (Stretch{gap.From * c.size, gap.To * c.size}); gap.To == leg.length {
			gaps[i].To = length
		}
	}
	return gaps
}

func (c *cellRuns) coveredSpans(spans []Stretch, a, b Point) []Stretch {
	return complement(c.gaps(spans, a, b), a.Dist(b))
}

// appendStretch joins a stretch to the last if they touch.
func appendStretch(list []Stretch, s Stretch) []Stretch {
	if last := len(list) - 1; last >= 0 && s.From <= list[last].To && s.To >= list[last].From {
		list[last] = Stretch{smaller(s.From, list[last].From), larger(s.To, list[last].To)}
		return list
	}
	return append(list, s)
}

// mergeStretches sorts stretches, and joins those that touch.
func mergeStretches(list []Stretch) []Stretch {
	slices.SortFunc(list, func(s, t Stretch) int { return cmp.Compare(s.From, t.From) })
	merged := list[:0]
	for _, s := range list {
		merged = appendStretch(merged, s)
	}
	return merged
}

// complement replaces merged stretches by the rest of a length.
func complement(list []Stretch, length float64) []Stretch {
	if len(list) == 0 {
		return append(list, Stretch{0, length})
	}
	rest, at := list[:0], 0.0
	for _, s := range list {
		if s.From > at {
			rest = append(rest, Stretch{at, s.From})
		}
		at = s.To
	}
	if at < length {
		rest = append(rest, Stretch{at, length})
	}
	return rest
}

// rowsNear returns the first and last row within some cells of a leg. The rows just
// outside the raster stand for all beyond them.
func (c *cellRuns) rowsNear(leg cellLeg, reach float64) (first, last int32) {
	from, to := leg.from.Y, leg.from.Y+leg.dir.Y*leg.length
	row := func(y float64) int32 { return int32(max(-1, min(float64(c.rows), math.Floor(y)))) }
	return row(min(from, to) - reach), row(max(from, to) + reach)
}

// outsideRuns appends what no run holds of a leg, and its passages through pinches.
func (c *cellRuns) outsideRuns(list []Stretch, leg cellLeg) []Stretch {
	slack, radius := Tolerance/c.size, pinchRadius/c.size
	var pinches []Stretch
	first, last := c.rowsNear(leg, radius)
	for y := first; y <= last; y++ {
		low, high := float64(y), float64(y+1)
		west, east, ok := leg.columnsBetween(low-radius, high+radius)
		for i, end := c.firstRun(y, west-radius); ok && i < end && float64(c.runs[i].from) <= east+radius; i++ {
			run := c.runs[i]
			if s, ok := leg.inBox(box{Point{float64(run.from), low}, Point{float64(run.to), high}}.grown(slack)); ok {
				list = appendStretch(list, s)
			}
			// Every pinch is a lower corner of some run.
			for _, x := range [...]int32{run.from, run.to} {
				if float64(x) < west-radius || float64(x) > east+radius {
					continue
				}
				if s, ok := leg.inDisk(Point{float64(x), low}, radius); ok && c.isPinch(x, y) {
					pinches = append(pinches, s)
				}
			}
		}
	}
	return append(complement(mergeStretches(list), leg.length), pinches...)
}

// nearUncovered appends the parts of a leg that are within the margin of each run of
// uncovered cells.
func (c *cellRuns) nearUncovered(list []Stretch, leg cellLeg) []Stretch {
	const far = 1e30
	reach := (c.margin - Tolerance - verifySlack) / c.size
	first, last := c.rowsNear(leg, reach)
	for y := first; y <= last; y++ {
		b := box{Point{-far, float64(y)}, Point{far, float64(y + 1)}}
		if y < 0 {
			b.low.Y = -far
		} else if y == c.rows {
			b.high.Y = far
		}
		west, east, ok := leg.columnsBetween(b.low.Y-reach, b.high.Y+reach)
		// The uncovered run before this covered one may begin anywhere out of reach.
		for i, end := c.firstRun(y, west-reach); ok && b.low.X <= east+reach; i++ {
			if b.high.X = far; i < end {
				b.high.X = float64(c.runs[i].from)
			}
			if b.high.X >= west-reach {
				if s, ok := leg.nearBox(b, reach); ok {
					list = appendStretch(list, s)
				}
			}
			if i >= end {
				break
			}
			b.low.X = float64(c.runs[i].to)
		}
	}
	return list
}
