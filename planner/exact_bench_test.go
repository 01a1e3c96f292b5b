//go:build linux || darwin

package planner_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/towers"
	"github.com/cellpath/cellpath/planner"
)

// Every time here includes NewMap. Ratios compare the same fields in one run.

// cpuTime is the processor time of all threads, the collector's among them. A
// busy machine disturbs it less than the clock.
func cpuTime() time.Duration {
	var t unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t); err != nil {
		panic(err)
	}
	return time.Duration(t.Nano())
}

type planFunc func(*planner.Map, context.Context, planner.Point, planner.Point) (planner.Route, error)

// timePlans returns the total time to plan the cases, taking the best of several tries at each.
func timePlans(b *testing.B, cases []routeCase, tries int, plan planFunc) (total time.Duration) {
	for _, c := range cases {
		best := time.Duration(math.MaxInt64)
		for range tries {
			began := cpuTime()
			_, err := plan(c.newMap(b), b.Context(), c.from, c.to)
			if best = min(best, cpuTime()-began); err != nil && !errors.Is(err, planner.ErrNoRoute) {
				b.Fatal(err)
			}
		}
		total += best
	}
	return total
}

func timeExact(b *testing.B, cases []routeCase) time.Duration {
	return timePlans(b, cases, 3, (*planner.Map).Shortest)
}

func reportEach(b *testing.B, total time.Duration, count int, unit string) {
	b.ReportMetric(total.Seconds()*1000/float64(count), unit)
	b.ReportMetric(0, "ns/op")
}

// routableFields returns the first fields, by seed, that have a route.
func routableFields(b *testing.B, count int, field func(seed uint64) routeCase) []routeCase {
	var cases []routeCase
	for seed := uint64(0); len(cases) < count; seed++ {
		c := field(seed)
		if _, err := c.newMap(b).Shortest(b.Context(), c.from, c.to); err == nil {
			cases = append(cases, c)
		}
	}
	return cases
}

func uniformFields(b *testing.B, count, n int, density, spread float64) []routeCase {
	return routableFields(b, count, func(seed uint64) routeCase { return uniformField(seed, n, density, spread) })
}

var benchFields = []struct {
	name            string
	density, spread float64
}{{"1.6", 1.6, 0}, {"maze-1.25", 1.25, 0}, {"3", 3, 0}, {"city-30", 30, 0}, {"unequal-1.6", 1.6, 0.7}}

func BenchmarkExactAgainstBaseline(b *testing.B) {
	for _, kind := range benchFields {
		b.Run(kind.name, func(b *testing.B) { raceBaseline(b, uniformFields(b, 2, 2000, kind.density, kind.spread)) })
	}
	// Real towers crowd together: a few dense towns with thin coverage between.
	b.Run("towns", func(b *testing.B) {
		raceBaseline(b, routableFields(b, 2, func(seed uint64) routeCase { return townField(seed, 100, 1900) }))
	})
}

// BenchmarkExactJakarta takes the towers within 0.6° of the README's route.
func BenchmarkExactJakarta(b *testing.B) {
	path := sharedtest.Path(b, "real/towers/opencellid-indonesia-510-headerless.csv")
	db, err := towers.Load(b.Context(), path, towers.Options{Operator: "510-10", Radios: []string{"LTE"}})
	if err != nil {
		b.Fatal(err)
	}
	from, to := geo.Position{Lat: -6.175, Lon: 106.827}, geo.Position{Lat: -6.30, Lon: 106.65}
	middle := geo.Between(from, to, 0.5)
	plane := geo.NewPlane(middle)
	c := routeCase{name: "Jakarta", from: plane.Point(from), to: plane.Point(to)}
	for site := range db.Len() {
		if p := db.Position(site); max(math.Abs(p.Lat-middle.Lat), math.Abs(p.Lon-middle.Lon)) <= 0.6 {
			c.disks = append(c.disks, plane.Disk(plane.Point(p), 1000))
		}
	}
	raceBaseline(b, []routeCase{c})
	b.ReportMetric(float64(len(c.disks)), "towers")
}

func raceBaseline(b *testing.B, cases []routeCase) {
	for b.Loop() {
		exact, began := timeExact(b, cases), cpuTime()
		lengths := make([]float64, len(cases))
		for i, c := range cases {
			lengths[i] = baselineLength(c.disks, c.from, c.to)
		}
		b.ReportMetric((cpuTime()-began).Seconds()/exact.Seconds(), "x-baseline")
		reportEach(b, exact, len(cases), "ms/plan")
		for i, c := range cases {
			checkOptimal(b, c, c.newMap(b), lengths[i])
		}
	}
}

func BenchmarkExactAgainstPaper(b *testing.B) {
	cases := uniformFields(b, 5, 2000, 1.6, 0)
	methodII := func(m *planner.Map, ctx context.Context, from, to planner.Point) (planner.Route, error) {
		return m.MethodII(ctx, from, to, 16)
	}
	for b.Loop() {
		var exact, methodI time.Duration
		for i := range cases { // in turns, since these two are close
			exact += timePlans(b, cases[i:i+1], 10, (*planner.Map).Shortest)
			methodI += timePlans(b, cases[i:i+1], 10, (*planner.Map).MethodI)
		}
		b.ReportMetric(methodI.Seconds()/exact.Seconds(), "x-method1")
		b.ReportMetric(timePlans(b, cases, 3, methodII).Seconds()/exact.Seconds(), "x-method2")
		reportEach(b, exact, len(cases), "ms/plan")
	}
}

func BenchmarkExactScaling(b *testing.B) {
	for _, kind := range benchFields {
		b.Run(kind.name, func(b *testing.B) {
			small, large := uniformFields(b, 8, 10_000, kind.density, kind.spread), uniformFields(b, 8, 100_000, kind.density, kind.spread)
			for b.Loop() {
				var smallTime, largeTime time.Duration
				for i := range small {
					smallTime, largeTime = smallTime+timeExact(b, small[i:i+1]), largeTime+timeExact(b, large[i:i+1])
				}
				reportEach(b, smallTime, len(small), "ms/10k")
				reportEach(b, largeTime, len(large), "ms/100k")
				b.ReportMetric(largeTime.Seconds()/smallTime.Seconds(), "x-time")
				// All that is ever allocated bounds the peak from above.
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				timePlans(b, large, 1, (*planner.Map).Shortest)
				runtime.ReadMemStats(&after)
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6/float64(len(large)), "MB/100k")
			}
		})
	}
}

// BenchmarkExactInfeasible cuts each field in two halves.
func BenchmarkExactInfeasible(b *testing.B) {
	for _, kind := range benchFields {
		b.Run(kind.name, func(b *testing.B) {
			whole := uniformFields(b, 4, 10_000, kind.density, kind.spread)
			cut := mapped(whole, func(c routeCase) routeCase {
				middle := (c.from.X + c.to.X) / 2
				c.disks = slices.DeleteFunc(slices.Clone(c.disks), func(d planner.Disk) bool { return math.Abs(d.Center.X-middle) < d.Radius+1 })
				return c
			})
			for b.Loop() {
				infeasible := timeExact(b, cut)
				b.ReportMetric(infeasible.Seconds()/timeExact(b, whole).Seconds(), "x-feasible")
				reportEach(b, infeasible, len(cut), "ms/plan")
			}
		})
	}
}

func BenchmarkExactFences(b *testing.B) {
	for _, kind := range []struct {
		name            string
		fence           func(uint64, routeCase, float64) routeCase
		density, margin float64
	}{
		{"200-keep-outs/1.6/margin-0", withKeepOuts, 1.6, 0},
		{"200-keep-outs/1.6/margin-15", withKeepOuts, 1.6, 15},
		{"200-keep-outs/city-30/margin-15", withKeepOuts, 30, 15},
		{"50000-vertices/1.6/margin-15", withBorder, 1.6, 15},
		{"50000-vertices/city-30/margin-15", withBorder, 30, 15},
	} {
		b.Run(kind.name, func(b *testing.B) {
			cases := routableFields(b, 4, func(seed uint64) routeCase {
				return kind.fence(seed, uniformField(seed, 2000, kind.density, 0), kind.margin)
			})
			for b.Loop() {
				reportEach(b, timeExact(b, cases), len(cases), "ms/plan")
			}
		})
	}
}

// BenchmarkExactLegs flies 500 legs of about 10 km, at random, among 100,000 towers.
func BenchmarkExactLegs(b *testing.B) {
	c, rng := uniformField(1, 100_000, 1.6, 0), rand.New(rand.NewPCG(1, 6))
	stops := []planner.Point{nearestCenter(c.disks, c.from.Lerp(c.to, 0.5))}
	for i := range 500 {
		stops = append(stops, nearestCenter(c.disks, onRim(planner.Disk{Center: stops[i], Radius: 10_000}, 2*math.Pi*rng.Float64())))
	}
	fly := func(mapFor func() *planner.Map) {
		for i := range 500 {
			if _, err := mapFor().Shortest(b.Context(), stops[i], stops[i+1]); err != nil && !errors.Is(err, planner.ErrNoRoute) {
				b.Fatal(err)
			}
		}
	}
	for b.Loop() {
		began := cpuTime()
		m := c.newMap(b)
		fly(func() *planner.Map { return m })
		shared := cpuTime() - began
		fly(func() *planner.Map { return c.newMap(b) })
		reportEach(b, shared, 1, "ms/500-legs")
		b.ReportMetric((cpuTime()-began-shared).Seconds()/shared.Seconds(), "x-map-per-leg")
	}
}
