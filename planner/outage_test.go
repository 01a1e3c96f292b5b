package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// outageField returns n disks in a square of side 2000·√n, with on average
// density of them over a point, and a request along its diagonal.
func outageField(rng *rand.Rand, n int, density float64) (disks []Disk, r OutageRequest, radius float64) {
	side := 2000 * math.Sqrt(float64(n))
	radius = 2000 * math.Sqrt(density/math.Pi)
	for range n {
		disks = append(disks, Disk{Point{side * rng.Float64(), side * rng.Float64()}, radius})
	}
	near := func(t float64) Point {
		at := Point{side * t, side * t}
		return slices.MinFunc(disks, func(a, b Disk) int { return int(a.Center.Dist(at) - b.Center.Dist(at)) }).Center
	}
	return disks, OutageRequest{From: near(0.1), To: near(0.9)}, radius
}

func outageMap(tb testing.TB, disks []Disk, f Fences) *Map {
	tb.Helper()
	m, err := NewMap(disks, f)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// chainedGaps returns a route's gaps with the outages before and after it.
func chainedGaps(disks []Disk, r OutageRequest, route OutageRoute) []Stretch {
	gaps := Uncovered(disks, route.Path)
	if Uncovered(disks, []Point{r.From}) != nil {
		gaps[0].From -= r.Before
	} else if r.Before > 0 {
		gaps = slices.Insert(gaps, 0, Stretch{-r.Before, 0})
	}
	if Uncovered(disks, []Point{r.To}) != nil {
		gaps[len(gaps)-1].To += r.After
	} else if r.After > 0 {
		gaps = append(gaps, Stretch{route.Length, route.Length + r.After})
	}
	return gaps
}

// planOutage returns the answer to a request, and fails the test if it breaks
// any promise that holds for all routes.
func planOutage(tb testing.TB, disks []Disk, f Fences, r OutageRequest) (OutageRoute, error) {
	tb.Helper()
	m := outageMap(tb, disks, f)
	route, err := m.ShortestWithOutage(tb.Context(), r)
	plain, plainErr := m.Shortest(tb.Context(), r.From, r.To)
	if err != nil {
		if !errors.Is(err, ErrNoRoute) || plainErr == nil && r.Before+r.After == 0 {
			tb.Fatalf("%+v: %v, and without outage %v", r, err, plainErr)
		}
		return route, err
	}
	if route.Path[0] != r.From || route.Path[len(route.Path)-1] != r.To {
		tb.Fatalf("%+v: the path %v has other ends", r, route.Path)
	}
	if err := Verify(disks, f, r.Outage, route.Path); err != nil {
		tb.Fatalf("%+v: %v", r, err)
	}
	if longest := r.Outage.Longest(chainedGaps(disks, r, route)); longest > r.Outage.Distance+Tolerance {
		tb.Fatalf("%+v: an outage of %v m with those before and after", r, longest)
	}
	if plainErr == nil && plain.Length >= r.Outage.Recovery && route.Length > plain.Length+Tolerance {
		tb.Fatalf("%+v: %v m is longer than the %v m without outage", r, route.Length, plain.Length)
	}
	p, _ := m.newOutageProblem(r)
	if guide, _ := p.relax(tb.Context()); p.lowerBound(guide.path) > route.Length+1e-3 {
		tb.Fatalf("%+v: %v m beats the bound of %v m", r, route.Length, p.lowerBound(guide.path))
	}
	if route.LowerBound < r.From.Dist(r.To)-Tolerance || route.Optimal != (route.Length <= route.LowerBound+Tolerance) {
		tb.Fatalf("%+v: length %v, bound %v, optimal %v", r, route.Length, route.LowerBound, route.Optimal)
	}
	return route, nil
}

// hopsJoin is the grown-disk test, by brute force.
func hopsJoin(disks []Disk, r OutageRequest) bool {
	hop := r.Outage.Distance
	seen := make([]bool, len(disks))
	var visit func(from Disk, reach float64) bool
	visit = func(from Disk, reach float64) bool {
		for i, d := range disks {
			if !seen[i] && from.Center.Dist(d.Center)-from.Radius-d.Radius <= reach {
				if seen[i] = true; d.Center.Dist(r.To)-d.Radius <= hop-r.After || visit(d, hop) {
					return true
				}
			}
		}
		return false
	}
	return r.Before+r.From.Dist(r.To)+r.After <= hop || visit(Disk{Center: r.From}, hop-r.Before)
}

// roughRequest returns a field of unequal disks with ends anywhere.
func roughRequest(rng *rand.Rand) ([]Disk, OutageRequest) {
	n := 1 + rng.IntN(40)
	disks, _, radius := outageField(rng, n, 0.4*math.Pow(8, rng.Float64()))
	for i := range disks {
		disks[i].Radius *= 0.3 + 1.2*rng.Float64()
	}
	side := 2000 * math.Sqrt(float64(n))
	anywhere := func() Point { return Point{side * rng.Float64(), side * rng.Float64()} }
	r := OutageRequest{From: anywhere(), To: anywhere(), Outage: Outage{Distance: 2 * radius * math.Pow(rng.Float64(), 2)}}
	if rng.IntN(2) == 0 {
		r.Before, r.After = r.Outage.Distance*rng.Float64(), r.Outage.Distance*rng.Float64()
	}
	return disks, r
}

func TestOutageFeasibilityAgreesWithTheGrownDiskTest(t *testing.T) {
	rng, feasible := rand.New(rand.NewPCG(7, 1)), 0
	for i := range 1000 {
		disks, r := roughRequest(rng)
		r.Outage.Recovery = float64(i%2) * 200 * rng.Float64() // less than any radius
		_, err := planOutage(t, disks, Fences{}, r)
		if want := hopsJoin(disks, r); want != (err == nil) {
			t.Fatalf("case %d, %+v: %v, but the test says %v", i, r, err, want)
		} else if want {
			feasible++
		}
	}
	if feasible < 200 || feasible > 800 {
		t.Errorf("%d of 1000 cases are feasible", feasible)
	}
}

// outageExcess returns, in order, the percentages by which routes on random
// fields exceed their bounds, and their mean number of bends.
func outageExcess(tb testing.TB, fields, towers int, share, recovery float64) (excess []float64, bends float64) {
	rng := rand.New(rand.NewPCG(7, 2))
	for len(excess) < fields {
		disks, r, radius := outageField(rng, towers, 1+0.6*rng.Float64())
		r.Outage = Outage{share * radius, recovery}
		if route, err := planOutage(tb, disks, Fences{}, r); err == nil {
			excess = append(excess, 100*(route.Length/route.LowerBound-1))
			bends += float64(len(route.Path)-2) / float64(fields)
		}
	}
	slices.Sort(excess)
	return excess, bends
}

func TestOutageRoutesAreNearTheBound(t *testing.T) {
	for _, share := range []float64{0.1, 0.5} {
		for _, recovery := range []float64{0, 10} {
			if excess, bends := outageExcess(t, 30, 80, share, recovery); excess[15] > 1 || bends > 12 {
				t.Errorf("outage of %v radii, recovery %v: median excess %.2f %%, %.1f bends", share, recovery, excess[15], bends)
			}
		}
	}
}

func outageBox(x0, y0, x1, y1 float64) Polygon {
	return Polygon{Outer: []Point{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}}
}

func outageFences(rng *rand.Rand, side float64) Fences {
	f := Fences{Margin: float64(rng.IntN(2)) * 15}
	for range 1 + rng.IntN(6) {
		x, y := side*rng.Float64(), side*rng.Float64()
		if rng.IntN(3) == 0 {
			f.KeepOut.Circles = append(f.KeepOut.Circles, Disk{Point{x, y}, side / 8 * rng.Float64()})
		} else {
			f.KeepOut.Polygons = append(f.KeepOut.Polygons, outageBox(x, y, x+side/3*rng.Float64(), y+side/3*rng.Float64()))
		}
	}
	if rng.IntN(3) == 0 {
		f.KeepIn = []Area{{Polygons: []Polygon{outageBox(0, 0, side, 0.7*side), outageBox(0.4*side, 0, side, side)}}}
	}
	return f
}

// Any path that the verifier passes is a witness: the planner must find a route
// at that path's longest outage, and must not claim a bound above its length.
func TestOutageAgainstRandomWitnesses(t *testing.T) {
	rng, witnesses, missed := rand.New(rand.NewPCG(7, 3)), 0, 0
	for witnesses < 150 {
		disks, r := roughRequest(rng)
		side := 2000 * math.Sqrt(float64(len(disks)))
		f := outageFences(rng, side)
		r.Before, r.After, r.Outage = 0, 0, Outage{math.Inf(1), float64(rng.IntN(3)) * 50}
		var witness []Point
		for range 100 {
			path := []Point{r.From, r.To}
			for range rng.IntN(4) {
				path = slices.Insert(path, 1, Point{side * rng.Float64(), side * rng.Float64()})
			}
			if longest := r.Outage.Longest(Uncovered(disks, path)); longest < r.Outage.Distance && f.Check(path) == nil {
				witness, r.Outage.Distance = path, longest
			}
		}
		if witness == nil {
			continue
		}
		witnesses++
		route, err := planOutage(t, disks, f, r)
		if e, ok := errors.AsType[*NoRouteError](err); ok && e.Cause == NotFound {
			missed++
		} else if err != nil || route.LowerBound > Length(witness)+Tolerance {
			t.Fatalf("%+v: bound %v, error %v, but %v m is valid", r, route.LowerBound, err, Length(witness))
		}
	}
	if missed > 0 {
		t.Errorf("no route found for %d of %d witnesses", missed, witnesses)
	}
}

func TestOutageCases(t *testing.T) {
	pair := []Disk{{Point{0, 0}, 100}, {Point{300, 0}, 100}}
	// The middle disk must be visited, and both hops meet it near its top.
	vee := []Disk{{Point{-300, 0}, 100}, {Point{0, -400}, 100}, {Point{300, 0}, 100}}
	wall := Fences{KeepOut: Area{Polygons: []Polygon{outageBox(140, -60, 160, 60)}}}
	across := func(distance, recovery, before, after float64) OutageRequest {
		return OutageRequest{Point{0, 0}, Point{300, 0}, Outage{distance, recovery}, before, after}
	}
	for name, c := range map[string]struct {
		disks   []Disk
		fences  Fences
		request OutageRequest
		length  float64
		bends   int
		cause   Cause
	}{
		"a gap of just the limit":     {disks: pair, request: across(100, 0, 0, 0), length: 300},
		"a gap past the limit":        {disks: pair, request: across(99.99, 0, 0, 0), cause: Disconnected},
		"no outage":                   {disks: pair, request: across(0, 0, 0, 0), cause: Disconnected},
		"recovered before the gap":    {disks: pair, request: across(100, 100, 100, 100), length: 300},
		"an outage already too long":  {disks: pair, request: across(100, 0, 101, 0), cause: StartUncovered},
		"no towers":                   {request: across(320, 0, 10, 10), length: 300},
		"no towers, too far":          {request: across(320, 0, 10, 11), cause: StartUncovered},
		"an uncovered goal":           {disks: pair[:1], request: across(250, 0, 0, 50), length: 300},
		"a goal too far out":          {disks: pair[:1], request: across(250, 0, 0, 51), cause: GoalUncovered},
		"round a wall in the gap":     {disks: pair, fences: wall, request: across(125, 0, 0, 0), length: 2*math.Hypot(140, 60) + 20, bends: 2},
		"a wall lengthens the gap":    {disks: pair, fences: wall, request: across(124, 0, 0, 0), cause: NotFound},
		"a chord is the recovery":     {disks: vee, request: OutageRequest{From: Point{-300, 0}, To: Point{300, 0}, Outage: Outage{300, 40}}, length: 920, bends: 2},
		"a dip deeper than the rim":   {disks: vee, request: OutageRequest{From: Point{-300, 0}, To: Point{300, 0}, Outage: Outage{300, 200}}, length: 1000, bends: 1},
		"a disk too small to recover": {disks: vee, request: OutageRequest{From: Point{-300, 0}, To: Point{300, 0}, Outage: Outage{300, 5000}}, cause: NotFound},
		"a touch is enough":           {disks: vee, request: OutageRequest{From: Point{-300, 0}, To: Point{300, 0}, Outage: Outage{325, 0}}, length: 600 * math.Sqrt2, bends: 1},
		"staying put with no outage":  {disks: pair, request: OutageRequest{From: Point{150, 0}, To: Point{150, 0}}, cause: StartUncovered},
		"staying put":                 {disks: pair, request: OutageRequest{From: Point{150, 0}, To: Point{150, 0}, Outage: Outage{1, 0}}},
	} {
		t.Run(name, func(t *testing.T) {
			route, err := planOutage(t, c.disks, c.fences, c.request)
			if e, ok := errors.AsType[*NoRouteError](err); ok != (c.cause != 0) || ok && e.Cause != c.cause {
				t.Fatalf("error %v, want cause %d", err, c.cause)
			}
			if err == nil && (math.Abs(route.Length-c.length) > 0.002*c.length || len(route.Path) > c.bends+2) {
				t.Errorf("%v m by %v, want %v m and %d bends", route.Length, route.Path, c.length, c.bends)
			}
		})
	}
}

func TestLeastOutageIsWhereRoutesBegin(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 4))
	for i := range 60 {
		disks, r := roughRequest(rng)
		var f Fences
		if i%3 == 0 {
			f = outageFences(rng, 2000*math.Sqrt(float64(len(disks))))
		}
		r.Before, r.After, r.Outage.Recovery = 0, 0, []float64{0, 10, 0, 1500}[i%4]
		least, err := outageMap(t, disks, f).LeastOutage(t.Context(), r.From, r.To, r.Outage.Recovery)
		if err != nil {
			t.Fatal(err)
		}
		for _, distance := range []float64{0.99*least - 0.02, least, least + 0.1, 1.1 * least} {
			if r.Outage.Distance = min(distance, 1e6); distance < 0 {
				continue
			}
			if _, err := planOutage(t, disks, f, r); (err == nil) != (r.Outage.Distance >= least) {
				t.Errorf("case %d: the least outage is %v m, but at %v m the error is %v", i, least, distance, err)
			}
		}
	}
}

// Hops that pass over many towers make the search thin them out.
func TestOutageAmongCrowdsOfSmallDisks(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 6))
	var disks []Disk
	for range 12 {
		town := Point{20000 * rng.Float64(), 20000 * rng.Float64()}
		for range 100 {
			disks = append(disks, Disk{town.add(Point{rng.NormFloat64(), rng.NormFloat64()}.scale(500)), 100})
		}
	}
	r := OutageRequest{From: Point{}, To: Point{20000, 20000}, Outage: Outage{Recovery: 10}}
	least, err := outageMap(t, disks, Fences{}).LeastOutage(t.Context(), r.From, r.To, 10)
	if r.Outage.Distance = least - 0.001; err != nil || hopsJoin(disks, r) {
		t.Fatalf("the least outage is below %v m: %v", least, err)
	}
	r.Outage.Distance = least
	if _, err := planOutage(t, disks, Fences{}, r); err != nil {
		t.Error(err)
	}
}

func TestOutageRefusesBadRequestsAndStopsWhenCancelled(t *testing.T) {
	m := outageMap(t, []Disk{{Point{}, 1}}, Fences{})
	for _, r := range []OutageRequest{{From: Point{math.NaN(), 0}}, {Before: -1}, {Outage: Outage{math.Inf(1), 0}}, {Outage: Outage{1, math.NaN()}}} {
		if _, err := m.ShortestWithOutage(t.Context(), r); err == nil || errors.Is(err, ErrNoRoute) {
			t.Errorf("%+v: error %v", r, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.ShortestWithOutage(ctx, OutageRequest{}); !errors.Is(err, context.Canceled) {
		t.Errorf("ShortestWithOutage: %v", err)
	}
	if _, err := m.LeastOutage(ctx, Point{}, Point{9, 9}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("LeastOutage: %v", err)
	}
}

func BenchmarkOutageExcess(b *testing.B) {
	for _, share := range []float64{0.1, 0.25, 0.5} {
		for _, recovery := range []float64{0, 10} {
			b.Run(fmt.Sprintf("radii=%v/recovery=%v", share, recovery), func(b *testing.B) {
				for b.Loop() {
					excess, bends := outageExcess(b, 300, 80, share, recovery)
					b.ReportMetric(excess[150], "median-%")
					b.ReportMetric(excess[299], "worst-%")
					b.ReportMetric(bends, "bends")
				}
			})
		}
	}
}

// BenchmarkOutageCost plans on ten fields of 2,000 towers that have a route
// without outage, and compares the times. Both include building the Map.
func BenchmarkOutageCost(b *testing.B) {
	for _, share := range []float64{0.1, 0.25, 0.5} {
		for _, recovery := range []float64{0, 10} {
			b.Run(fmt.Sprintf("radii=%v/recovery=%v", share, recovery), func(b *testing.B) {
				var plain, tolerant time.Duration
				var excess float64
				for b.Loop() {
					rng := rand.New(rand.NewPCG(7, 5))
					excess = 0
					for fields := 0; fields < 10; {
						disks, r, radius := outageField(rng, 2000, 1.6)
						r.Outage = Outage{share * radius, recovery}
						start := time.Now()
						if _, err := outageMap(b, disks, Fences{}).Shortest(b.Context(), r.From, r.To); err != nil {
							continue
						}
						middle := time.Now()
						route, err := outageMap(b, disks, Fences{}).ShortestWithOutage(b.Context(), r)
						if err != nil {
							b.Fatal(err)
						}
						plain, tolerant = plain+middle.Sub(start), tolerant+time.Since(middle)
						excess += 10 * (route.Length/route.LowerBound - 1)
						fields++
					}
				}
				b.ReportMetric(float64(tolerant)/float64(plain), "x-no-outage")
				b.ReportMetric(tolerant.Seconds()*100/float64(b.N), "ms/plan")
				b.ReportMetric(excess, "mean-%")
			})
		}
	}
}
