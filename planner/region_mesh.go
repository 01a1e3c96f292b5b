package planner

import "math"

// The two directions in which a path can cross rows, and the two ends of a portal.
const (
	northwards, southwards = 0, 1
	westEnd, eastEnd       = 0, 1
)

// rectMesh divides covered cells into rectangles: each is a run of cells, and the
// equal runs in the rows above it. Rectangles meet only at portals, which are the
// overlaps of runs in neighbouring rows. Runs that touch at a point have none, so no
// path slips through there. Lengths are in cells.
type rectMesh struct {
	cells *cellRuns
	// rectOf holds each run's rectangle.
	rectOf  []int32
	rects   []meshRect
	portals []portal
	// parts holds, for each rectangle, the first of all that are joined to it.
	parts []int32
}

type meshRect struct {
	// sides holds the north and the south side.
	sides [2]rectSide
}

// rectSide is the portals from first up to end, from west to east, at one Y.
type rectSide struct{ y, first, end int32 }

// portal is where two rectangles meet. A taut path bends only at the end of one,
// where one rectangle reaches further than the other: such an end is a corner.
type portal struct {
	x [2]int32
	y int32
	// beyond holds the rectangle to the north, and that to the south.
	beyond [2]int32
	// blocked says at each end on which side the uncovered cell is: 1 to the north,
	// -1 to the south, and 0 on both, which makes no corner.
	blocked [2]int8
}

func newRectMesh(c *cellRuns) *rectMesh {
	m := &rectMesh{cells: c, rectOf: make([]int32, len(c.runs)), rects: make([]meshRect, 0, len(c.runs)), portals: make([]portal, 0, len(c.runs)+len(c.runs)/8)}
	for y := range c.rows {
		below, belowEnd := c.rowStart[max(0, y-1)], c.rowStart[y]
		for i := c.rowStart[y]; i < c.rowStart[y+1]; i++ {
			run := c.runs[i]
			for below < belowEnd && c.runs[below].to <= run.from {
				below++
			}
			if below < belowEnd && c.runs[below] == run {
				m.rectOf[i] = m.rectOf[below]
				m.rects[m.rectOf[i]].sides[northwards].y++
				continue
			}
			m.rectOf[i] = int32(len(m.rects))
			m.rects = append(m.rects, meshRect{[2]rectSide{northwards: {y: y + 1}, southwards: {y: y}}})
			for k := below; k < belowEnd && c.runs[k].from < run.to; k++ {
				m.addPortal(i, k, y)
			}
		}
	}
	m.findParts()
	return m
}

// addPortal joins a run to one in the row below it.
func (m *rectMesh) addPortal(northRun, southRun, y int32) {
	north, south := m.cells.runs[northRun], m.cells.runs[southRun]
	p := portal{
		x: [2]int32{max(north.from, south.from), min(north.to, south.to)}, y: y,
		beyond:  [2]int32{m.rectOf[northRun], m.rectOf[southRun]},
		blocked: [2]int8{int8(max(-1, min(1, north.from-south.from))), int8(max(-1, min(1, south.to-north.to)))},
	}
	index := int32(len(m.portals))
	for direction, rect := range p.beyond {
		side := &m.rects[rect].sides[1-direction]
		if side.first == side.end {
			side.first = index
		}
		side.end = index + 1
	}
	m.portals = append(m.portals, p)
}

func (m *rectMesh) findParts() {
	m.parts = make([]int32, len(m.rects))
	for i := range m.parts {
		m.parts[i] = int32(i)
	}
	root := func(i int32) int32 {
		for ; m.parts[i] != i; i = m.parts[i] {
			m.parts[i] = m.parts[m.parts[i]]
		}
		return i
	}
	for _, p := range m.portals {
		a, b := root(p.beyond[0]), root(p.beyond[1])
		m.parts[max(a, b)] = min(a, b)
	}
	for i, parent := range m.parts {
		m.parts[i] = m.parts[parent]
	}
}

// meshPoint is a covered point, and the rectangles that hold it.
type meshPoint struct {
	given Point
	// at is in cells, and on the lines of the grid that are within Tolerance.
	at Point
	// rects holds the same rectangle twice, unless the point is on a portal.
	rects [2]int32
}

// locate finds a point that is covered.
func (m *rectMesh) locate(p Point) meshPoint {
	c := m.cells
	snap := func(v float64) float64 {
		if line := math.Round(v); math.Abs(v-line) <= 1.5*Tolerance/c.size {
			return line
		}
		return v
	}
	at := c.toCells(p)
	at = Point{snap(at.X), snap(at.Y)}
	rects := make([]int32, 0, 2)
	for _, y := range [...]int32{int32(math.Floor(at.Y)), int32(math.Ceil(at.Y)) - 1} {
		if i, end := c.firstRun(y, at.X); i < end && float64(c.runs[i].from) <= at.X {
			rects = append(rects, m.rectOf[i])
		}
	}
	return meshPoint{p, at, [2]int32{rects[0], rects[len(rects)-1]}}
}

func (m *rectMesh) partOf(p meshPoint) int32 { return m.parts[p.rects[0]] }

// A bend is a corner and the direction in which a path goes round it. Its number is
// four times the portal's, plus twice the end, plus the direction.
type bend int32

func bendAt(portal int32, end, direction int) bend { return bend(portal<<2) | bend(end<<1|direction) }

func (b bend) portal() int32  { return int32(b >> 2) }
func (b bend) corner() int32  { return int32(b >> 1) }
func (b bend) end() int       { return int(b>>1) & 1 }
func (b bend) direction() int { return int(b) & 1 }

// reversed is the bend of the path that goes the other way.
func (b bend) reversed() bend { return b ^ 1 }

func (m *rectMesh) pointOf(b bend) Point {
	p := &m.portals[b.portal()]
	return Point{float64(p.x[b.end()]), float64(p.y)}
}

// turn describes the headings that touch a bend's corner without entering its cell.
// They fill a quadrant, eastwards (1) or westwards (-1). A taut path turns towards
// north or south (steepens is 1), or away from them (-1).
func (m *rectMesh) turn(b bend) (eastwards, steepens float64) {
	ahead := float64(m.portals[b.portal()].blocked[b.end()]) * float64(1-2*b.direction())
	return ahead * float64(1-2*b.end()), ahead
}
