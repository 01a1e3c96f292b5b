package planning_test

import (
	"container/heap"
	"math"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/terrain"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// The speeds of a multicopter of which nothing is known, in metres a second.
const cruise, climb, descent = 10, 2.5, 1.5

// groundNear samples the ground at a point and on two rings about it. It returns
// NaN where any of that is unknown.
func groundNear(ground *terrain.Model, plane geo.Plane, at planner.Point, margin float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range 25 {
		radius := margin * min(1, 0.5*float64((i+7)/8))
		sin, cos := math.Sincos(math.Pi * (float64(i)/4 + float64((i+7)/8)/8))
		h, err := ground.Height(plane.Position(planner.Point{X: at.X + radius*cos, Y: at.Y + radius*sin}))
		if err != nil {
			h = math.NaN()
		}
		low, high = min(low, h), max(high, h)
	}
	return low, high
}

// sampleClearance is the tests' own judge of heights. It flies a multicopter's
// takeoff and waypoints, all above home, in steps of 5 m.
func sampleClearance(tb testing.TB, ground *terrain.Model, m *mission.Mission, margin float64) (least, greatest float64) {
	tb.Helper()
	home, err := ground.Height(m.Home.Position)
	if err != nil {
		tb.Fatal(err)
	}
	least, greatest = math.Inf(1), math.Inf(-1)
	plane, points := geo.NewPlane(m.Home.Position), airborneItems(m)
	for i := 1; i < len(points); i++ {
		a, b := plane.Point(points[i-1].Position()), plane.Point(points[i].Position())
		steps := math.Floor(a.Dist(b)/5) + 1
		for k := range int(steps) + 1 {
			t := float64(k) / steps
			altitude := home + (1-t)*float64(points[i-1].Z) + t*float64(points[i].Z)
			low, high := groundNear(ground, plane, a.Lerp(b, t), margin)
			if math.IsNaN(low) {
				tb.Fatalf("leg %d passes over unknown ground", i)
			}
			least, greatest = min(least, altitude-high), max(greatest, altitude-low)
		}
	}
	return least, greatest
}

func airborneItems(m *mission.Mission) (items []mission.Item) {
	for _, it := range m.Items {
		if it.Command == mission.CmdTakeoff || it.Command == mission.CmdWaypoint {
			items = append(items, it)
		}
	}
	return items
}

// flightSeconds is the time from the top of the takeoff to the last waypoint, for a
// multicopter that slows down where a slope is too steep for its speed.
func flightSeconds(m *mission.Mission) (seconds float64) {
	points := airborneItems(m)
	for i := 1; i < len(points); i++ {
		rise := float64(points[i].Z - points[i-1].Z)
		seconds += max(geo.Distance(points[i-1].Position(), points[i].Position())/cruise, rise/climb, -rise/descent)
	}
	return seconds
}

// latticeOracle is a plain A* search over every node of a 3D lattice, with 16
// directions in the plane. It shares nothing with the router.
type latticeOracle struct {
	ground               *terrain.Model
	margin, floor, limit float64
	// level keeps the altitude of the start.
	level bool
	// covered says where the vehicle may be.
	covered func(geo.Position) bool
}

// The lattice's cells are about oracleCell metres wide, and oracleLayer high.
const oracleCell, oracleLayer = 50, 2.5

type oracleNode struct{ x, y, z int32 }

type oracleEntry struct {
	node              oracleNode
	seconds, estimate float64
}

type oracleQueue []oracleEntry

func (q oracleQueue) Len() int           { return len(q) }
func (q oracleQueue) Less(i, j int) bool { return q[i].estimate < q[j].estimate }
func (q oracleQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *oracleQueue) Push(e any)        { *q = append(*q, e.(oracleEntry)) }
func (q *oracleQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// oracleColumn holds the layers allowed at a point, and the best times to them.
type oracleColumn struct {
	low, high float64
	seconds   []float64
}

// seconds returns the least flight time between two points at some height above the
// ground, or +Inf. It strays at most their distance from their middle.
func (o latticeOracle) seconds(from, to geo.Position, height float64) float64 {
	plane := geo.NewPlane(from)
	goal := plane.Point(to)
	cells := int32(math.Round(goal.Dist(planner.Point{}) / oracleCell))
	cell := goal.Dist(planner.Point{}) / float64(cells)
	start, _ := o.ground.Height(from)
	end, _ := o.ground.Height(to)
	// Columns stand at half cells, for the middles of the moves.
	columns := map[[2]int32]*oracleColumn{}
	column := func(x, y int32) *oracleColumn {
		c := columns[[2]int32{x, y}]
		if c == nil {
			u, v := float64(x)/float64(2*cells), float64(y)/float64(2*cells)
			at := planner.Point{X: u*goal.X - v*goal.Y, Y: u*goal.Y + v*goal.X}
			c = &oracleColumn{low: 1}
			if math.Hypot(u-0.5, v) <= 1 && o.covered(plane.Position(at)) {
				if low, high := groundNear(o.ground, plane, at, o.margin); !math.IsNaN(low) {
					c.low, c.high = (high+o.floor-start-height)/oracleLayer, (low+o.limit-start-height)/oracleLayer
				}
			}
			if o.level {
				c.low, c.high = max(c.low, 0), min(c.high, 0)
			}
			for z := math.Ceil(c.low); z <= c.high && x%2 == 0 && y%2 == 0; z++ {
				c.seconds = append(c.seconds, math.Inf(1))
			}
			columns[[2]int32{x, y}] = c
		}
		return c
	}
	layerAt := func(c *oracleColumn, z float64) int32 {
		return int32(max(math.Ceil(c.low), min(math.Floor(c.high), math.Round(z))))
	}
	first, last := column(0, 0), column(2*cells, 0)
	if len(first.seconds) == 0 || len(last.seconds) == 0 {
		return math.Inf(1)
	}
	target := oracleNode{cells, 0, layerAt(last, (end-start)/oracleLayer)}
	var open oracleQueue
	reach := func(c *oracleColumn, n oracleNode, seconds float64) {
		if i := int(n.z) - int(math.Ceil(c.low)); i >= 0 && i < len(c.seconds) && seconds < c.seconds[i]-1e-9 {
			rise := float64(target.z-n.z) * oracleLayer
			c.seconds[i] = seconds
			heap.Push(&open, oracleEntry{n, seconds, seconds + max(cell*math.Hypot(float64(n.x-cells), float64(n.y))/cruise, rise/climb, -rise/descent)})
		}
	}
	for reach(first, oracleNode{0, 0, layerAt(first, 0)}, 0); len(open) > 0; {
		e := heap.Pop(&open).(oracleEntry)
		n, here := e.node, column(2*e.node.x, 2*e.node.y)
		if n == target {
			return e.seconds
		} else if e.seconds > here.seconds[int(n.z)-int(math.Ceil(here.low))] {
			continue
		}
		reach(here, oracleNode{n.x, n.y, n.z + 1}, e.seconds+oracleLayer/climb)
		reach(here, oracleNode{n.x, n.y, n.z - 1}, e.seconds+oracleLayer/descent)
		for dx := int32(-2); dx <= 2; dx++ {
			for dy := int32(-2); dy <= 2; dy++ {
				if dx%2 == 0 && dy%2 == 0 {
					continue
				}
				middle, there := column(2*n.x+dx, 2*n.y+dy), column(2*(n.x+dx), 2*(n.y+dy))
				level := cell * math.Hypot(float64(dx), float64(dy)) / cruise
				lowest, highest := max(math.Ceil(there.low), math.Ceil(2*middle.low)-float64(n.z)), min(there.high, 2*middle.high-float64(n.z))
				// A steeper move than the first that is allowed is a move and a vertical one.
				from := max(lowest, min(math.Floor(highest), float64(n.z)-math.Ceil(level*descent/oracleLayer)))
				for z := from; z <= min(highest, max(lowest, float64(n.z)+math.Ceil(level*climb/oracleLayer))); z++ {
					rise := (z - float64(n.z)) * oracleLayer
					reach(there, oracleNode{n.x + dx, n.y + dy, int32(z)}, e.seconds+max(level, rise/climb, -rise/descent))
				}
			}
		}
	}
	return math.Inf(1)
}
