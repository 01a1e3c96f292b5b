package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

// paperMethod is a method, and how much longer than the optimum it may be for
// a number of disks, per metre of their radius.
type paperMethod struct {
	name   string
	plan   func(*planner.Map, context.Context, planner.Point, planner.Point) (planner.Route, error)
	excess func(disks float64, equal bool) float64
}

func methodII(q int) paperMethod {
	return paperMethod{
		fmt.Sprintf("Method II, Q = %d", q),
		func(m *planner.Map, ctx context.Context, from, to planner.Point) (planner.Route, error) {
			return m.MethodII(ctx, from, to, q)
		},
		func(disks float64, equal bool) float64 {
			if equal {
				return 4 * (disks - 1) * math.Sin(math.Pi/float64(4*(q-1)))
			}
			return 4 * (disks - 1) * math.Sin(math.Pi/float64(2*(q-1)))
		},
	}
}

var paperMethods = []paperMethod{
	{"Method I", (*planner.Map).MethodI, func(disks float64, _ bool) float64 { return 2 * disks }},
	methodII(2), methodII(3), methodII(16),
	{"exhaustive", (*planner.Map).Exhaustive, func(float64, bool) float64 { return 0 }},
}

// checkMethods holds every method to the optimum, which is +Inf for no route.
func checkMethods(t *testing.T, c routeCase, optimum float64) {
	t.Helper()
	m, feasible := c.newMap(t), !math.IsInf(optimum, 1)
	if got, err := m.Feasible(t.Context(), c.from, c.to); err != nil || got != feasible {
		t.Errorf("%s: Feasible gives %v, %v", c.name, got, err)
	}
	radius, equal := 0.0, true
	for _, d := range c.disks {
		radius, equal = max(radius, d.Radius), equal && d.Radius == c.disks[0].Radius
	}
	for _, method := range paperMethods {
		name := c.name + ", " + method.name
		route, err := method.plan(m, t.Context(), c.from, c.to)
		if errors.Is(err, planner.ErrTooLarge) && len(c.disks) > planner.MaxExhaustive || !feasible && errors.Is(err, planner.ErrNoRoute) {
			continue
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if excess := route.Length - optimum; excess < -0.01 || excess > 0.01+radius*method.excess(float64(len(c.disks)), equal) {
			t.Errorf("%s: %.4f m, and the optimum is %.4f m", name, route.Length, optimum)
		}
		checkPaperRoute(t, name, c, route)
	}
	route, err := m.Straight(t.Context(), c.from, c.to)
	if covered := len(planner.Uncovered(c.disks, []planner.Point{c.from, c.to})) == 0; covered && err == nil {
		checkPaperRoute(t, c.name+", straight", c, route)
	} else if covered || !errors.Is(err, planner.ErrNoRoute) {
		t.Errorf("%s: Straight gives %v, and covered is %v", c.name, err, covered)
	}
}

// checkPaperRoute checks that a route is valid, whatever its length.
func checkPaperRoute(t *testing.T, name string, c routeCase, r planner.Route) {
	t.Helper()
	if r.Path[0] != c.from || r.Path[len(r.Path)-1] != c.to || math.Abs(r.Length-planner.Length(r.Path)) > 1e-6 || len(r.Serving) != len(r.Handovers)+1 {
		t.Fatalf("%s: malformed route %+v", name, r)
	}
	byHandovers, along := []planner.Point{c.from}, 0.0
	for i, h := range r.Handovers {
		for _, d := range []planner.Disk{c.disks[r.Serving[i]], c.disks[r.Serving[i+1]]} {
			if d.Center.Dist(h.Point) > d.Radius+1.2*planner.Tolerance {
				t.Errorf("%s: handover %d is outside %v", name, i, d)
			}
		}
		if h.Along < along || pointAlong(r.Path, h.Along).Dist(h.Point) > 0.01 {
			t.Errorf("%s: handover %d is not %v m along the path", name, i, h.Along)
		}
		byHandovers, along = append(byHandovers, h.Point), h.Along
	}
	for _, path := range [][]planner.Point{r.Path, append(byHandovers, c.to)} {
		if err := planner.Verify(c.disks, planner.Fences{}, planner.Outage{}, path); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestPaperMethodsOnWorkedCases(t *testing.T) {
	for _, c := range workedCases() {
		checkMethods(t, c, c.length)
	}
}

func TestPaperMethodsOnReferenceCases(t *testing.T) {
	for _, c := range referenceCases(t) {
		checkMethods(t, c, c.length)
	}
}

func TestLeastLevelsOnReferenceCases(t *testing.T) {
	for _, c := range referenceCases(t) {
		if c.leastRadius == 0 && c.straightRadius == 0 {
			continue // the case gives neither
		}
		var centers []planner.Point
		for _, d := range c.disks {
			centers = append(centers, d.Center)
		}
		b, err := planner.LeastLevel(t.Context(), planner.CommonRadius(centers), c.from, c.to)
		straight, straightErr := planner.LeastStraightLevel(t.Context(), planner.CommonRadius(centers), c.from, c.to)
		if err := errors.Join(err, straightErr); err != nil || math.Abs(b.Level-c.leastRadius) > 1e-3 || math.Abs(straight-c.straightRadius) > 1e-3 {
			t.Errorf("%s: got %v and %v (%v), want %v and %v", c.name, b.Level, straight, err, c.leastRadius, c.straightRadius)
		}
	}
}

// paperCase is the paper's second experiment, from barely feasible, where two
// disks are tangent, to three times that radius.
func paperCase(rng *rand.Rand) routeCase {
	c := routeCase{from: xy(1000, 1000), to: xy(9000, 9000)}
	centers := make([]planner.Point, 25)
	for i := range centers {
		centers[i] = xy(10_000*rng.Float64(), 10_000*rng.Float64())
	}
	g := planner.CommonRadius(centers)
	b, _ := planner.LeastLevel(context.Background(), g, c.from, c.to)
	c.disks = disksAt(g, b.Level*(1+2*math.Pow(float64(rng.IntN(20))/19, 6)))
	return c
}

// detourCase has a crowd of nearly equal choices before a long way round.
func detourCase(rng *rand.Rand) routeCase {
	c := routeCase{from: xy(-1500, 0), to: xy(0, 3600), disks: circlesOf(2500, 0, 1000, 3000, 1700, 1000, 2200, 3400, 1000, 500, 3600, 1000)}
	for range 40 {
		c.disks = append(c.disks, planner.Disk{Center: xy(2400*rng.Float64()-1200, 600*rng.Float64()), Radius: 1000})
	}
	return c
}

func TestPaperMethodsAgainstShortest(t *testing.T) {
	for name, generate := range map[string]func(*rand.Rand) routeCase{
		"scattered": scatteredCase, "clustered": clusteredCase, "lattice": latticeCase, "pencil": pencilCase, "paper": paperCase, "detour": detourCase,
	} {
		for seed := range 30 * *rounds {
			if name == "detour" && seed%30 != 0 {
				continue
			}
			c := generate(rand.New(rand.NewPCG(seed, 3)))
			if c.name = fmt.Sprint(name, " ", seed); seed%3 == 1 {
				c = c.moved(0.3, xy(4e6, 7e6))
			}
			checkMethods(t, c, exactLength(t, c, c.newMap(t)))
		}
	}
}

func TestPaperMethodsRefuseBadRequests(t *testing.T) {
	m := routeCase{disks: circlesOf(0, 0, 50, 80, 0, 50, 500, 0, 50)}.newMap(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range append(slices.Clone(paperMethods), paperMethod{name: "straight", plan: (*planner.Map).Straight}) {
		if _, err := method.plan(m, cancelled, xy(0, 0), xy(80, 0)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", method.name, err)
		}
		if _, err := method.plan(m, t.Context(), xy(math.NaN(), 0), xy(80, 0)); err == nil || errors.Is(err, planner.ErrNoRoute) {
			t.Errorf("%s, NaN: %v", method.name, err)
		}
		apart := planner.Disconnected
		if method.name == "straight" {
			apart = planner.NotFound
		}
		for cause, ends := range map[planner.Cause][]planner.Point{
			planner.StartUncovered: polyline(0, 60, 80, 0), planner.GoalUncovered: polyline(0, 0, 80, 60), apart: polyline(0, 0, 500, 0),
		} {
			_, err := method.plan(m, t.Context(), ends[0], ends[1])
			if none, ok := errors.AsType[*planner.NoRouteError](err); !ok || none.Cause != cause {
				t.Errorf("%s, %v: %v", method.name, ends, err)
			}
		}
	}
	for _, q := range []int{-1, 1, planner.MaxQ + 1} {
		if _, err := m.MethodII(t.Context(), xy(0, 0), xy(80, 0), q); err == nil {
			t.Errorf("accepted Q = %d", q)
		}
	}
}

func TestMethodIFollowsTheGraphNotTheOptimum(t *testing.T) {
	// The way over the small disk is shorter between centres. The way through
	// the large one is straight.
	c := routeCase{disks: circlesOf(0, 0, 40, 100, 0, 40, 50, 20, 15, 50, -60, 65), from: xy(0, 0), to: xy(100, 0)}
	route, err := c.newMap(t).MethodI(t.Context(), c.from, c.to)
	if err != nil || !slices.Equal(route.Serving, []int{0, 2, 1}) || route.Length < 101 {
		t.Errorf("got %+v, %v", route, err)
	}
}
