package planner_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/planner"
)

// routeCase is a request that every method can be tried on.
type routeCase struct {
	name     string
	disks    []planner.Disk
	fences   planner.Fences
	from, to planner.Point
	// length is the optimum, +Inf if there is no route; 0 in generated cases.
	length float64
	// leastRadius and straightRadius are the least common radius for any path
	// and for the straight one. Only the reference cases have them.
	leastRadius, straightRadius float64
}

func (c routeCase) newMap(tb testing.TB) *planner.Map {
	tb.Helper()
	m, err := planner.NewMap(c.disks, c.fences)
	if err != nil {
		tb.Fatalf("%s: %v", c.name, err)
	}
	return m
}

func xy(x, y float64) planner.Point { return planner.Point{X: x, Y: y} }

// workedCases have lengths that follow from the drawing.
func workedCases() []routeCase {
	none, hypot := math.Inf(1), math.Hypot
	pair := circlesOf(0, 0, 50, 80, 0, 50) // the rims cross at (40, ±30)
	var cases []routeCase
	add := func(name string, disks []planner.Disk, from, to planner.Point, length float64) {
		cases = append(cases, routeCase{name: name, disks: disks, from: from, to: to, length: length})
	}
	add("no disks", nil, xy(0, 0), xy(1, 0), none)
	add("one disk", pair[:1], xy(-30, 0), xy(0, 40), 50)
	add("same point", pair, xy(3, 4), xy(3, 4), 0)
	add("one corner", pair, xy(0, 40), xy(80, 40), 2*hypot(40, 10))
	add("grazing a corner", pair, xy(0, 30), xy(80, 30), 80)
	add("ends on the rim", pair, xy(0, 50), xy(80, 50), 2*hypot(40, 20))
	add("ends within tolerance", pair, xy(0, 50+9e-7), xy(80, 50+9e-7), 2*hypot(40, 20))
	add("start on a corner", circlesOf(0, 0, 50, 80, 0, 50, 160, 0, 50), xy(40, 30), xy(160, 50), 80+hypot(40, 20))
	add("collinear corners", circlesOf(0, 0, 50, 80, 0, 50, 160, 0, 50, 240, 0, 50), xy(0, 50), xy(240, 50), 160+2*hypot(40, 20))
	add("coincident", slices.Concat(pair, pair, pair), xy(0, 40), xy(80, 40), 2*hypot(40, 10))
	add("nested", slices.Concat(circlesOf(0, 0, 20, 0, 25, 25, 80, 40, 10), pair), xy(0, 40), xy(80, 40), 2*hypot(40, 10))
	add("tangent", circlesOf(0, 0, 500, 1000, 0, 500), xy(200, 400), xy(800, 400), 1000)
	add("tangent within tolerance", circlesOf(0, 0, 500, 1000+9e-7, 0, 500), xy(200, 400), xy(800, 400), 1000)
	add("a millimetre apart", circlesOf(0, 0, 500, 1000.001, 0, 500), xy(200, 400), xy(800, 400), none)
	add("three rims through a point", circlesOf(-50, 0, 50, 50, 0, 50, 0, -50, 50), xy(-30, 40), xy(30, 40), 100)
	add("zero radius", circlesOf(5, 5, 0), xy(5, 5), xy(5, 5), 0)
	add("zero radius on a corner", slices.Concat(circlesOf(40, 30, 0, 0, 50, 0), pair), xy(0, 50), xy(80, 50), 2*hypot(40, 20))
	add("negative radius", slices.Concat(circlesOf(40, 40, -100), pair), xy(0, 40), xy(80, 40), 2*hypot(40, 10))
	add("start uncovered", pair, xy(0, 50.001), xy(80, 0), none)
	add("goal uncovered", pair, xy(0, 0), xy(40, 30.001), none)
	for _, c := range cases {
		cases = append(cases, c.moved(0.7, xy(6e6, -9e6)))
	}
	return cases
}

// moved returns the case turned about the origin and then shifted.
func (c routeCase) moved(angle float64, by planner.Point) routeCase {
	sin, cos := math.Sincos(angle)
	move := func(p planner.Point) planner.Point { return xy(p.X*cos-p.Y*sin+by.X, p.X*sin+p.Y*cos+by.Y) }
	disks := func(disks []planner.Disk) []planner.Disk {
		return mapped(disks, func(d planner.Disk) planner.Disk { return planner.Disk{Center: move(d.Center), Radius: d.Radius} })
	}
	ring := func(ring []planner.Point) []planner.Point { return mapped(ring, move) }
	area := func(a planner.Area) planner.Area {
		return planner.Area{Circles: disks(a.Circles), Polygons: mapped(a.Polygons, func(p planner.Polygon) planner.Polygon {
			return planner.Polygon{Outer: ring(p.Outer), Holes: mapped(p.Holes, ring)}
		})}
	}
	c.name, c.disks, c.from, c.to = c.name+", moved", disks(c.disks), move(c.from), move(c.to)
	c.fences.KeepIn, c.fences.KeepOut = mapped(c.fences.KeepIn, area), area(c.fences.KeepOut)
	return c
}

func mapped[T any](list []T, f func(T) T) []T {
	list = slices.Clone(list)
	for i, item := range list {
		list[i] = f(item)
	}
	return list
}

// referenceCases reads the cases with independently computed answers, or skips.
func referenceCases(tb testing.TB) []routeCase {
	tb.Helper()
	file, err := os.Open(sharedtest.Path(tb, "cases/planar.jsonl"))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	var cases []routeCase
	for decoder := json.NewDecoder(file); decoder.More(); {
		line := struct {
			Name     string
			Disks    [][3]float64
			From, To [2]float64
			Length   float64 `json:"length_m"`
			Least    float64 `json:"least_radius_m"`
			Straight float64 `json:"straight_radius_m"`
		}{Length: math.Inf(1)}
		if err := decoder.Decode(&line); err != nil {
			tb.Fatal(err)
		}
		c := routeCase{
			name: line.Name, from: xy(line.From[0], line.From[1]), to: xy(line.To[0], line.To[1]),
			length: line.Length, leastRadius: line.Least, straightRadius: line.Straight,
		}
		for _, d := range line.Disks {
			c.disks = append(c.disks, circlesOf(d[:]...)...)
		}
		cases = append(cases, c)
	}
	return cases
}

// uniformField scatters towers over a square of side 2000·√towers m, with on
// average density disks over a point. Radii vary evenly by ±spread of their
// mean. The ends are the towers nearest to (0.1, 0.1) and (0.9, 0.9) of the square.
func uniformField(seed uint64, towers int, density, spread float64) routeCase {
	rng := rand.New(rand.NewPCG(seed, uint64(towers)))
	side, radius := 2000*math.Sqrt(float64(towers)), 2000*math.Sqrt(density/math.Pi/(1+spread*spread/3))
	c := routeCase{name: "uniform", disks: make([]planner.Disk, towers)}
	for i := range c.disks {
		c.disks[i] = planner.Disk{Center: xy(side*rng.Float64(), side*rng.Float64()), Radius: radius * (1 + spread*(2*rng.Float64()-1))}
	}
	c.from, c.to = nearestCenter(c.disks, xy(0.1*side, 0.1*side)), nearestCenter(c.disks, xy(0.9*side, 0.9*side))
	return c
}

func nearestCenter(disks []planner.Disk, p planner.Point) planner.Point {
	best := disks[0].Center
	for _, d := range disks {
		if d.Center.Dist(p) < best.Dist(p) {
			best = d.Center
		}
	}
	return best
}
