package planning_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

var (
	surveyRoutes  = flag.Int("routes", 2, "seeded routes in each area of TestRoutesOverRealHills")
	surveyOracles = flag.Int("oracles", 1, "how many of those are set against the lattice search")
	surveyLength  = flag.Float64("length", 2500, "the longest of those routes, in metres")
)

// TestRoutesOverRealHills plans seeded routes of 2 km or more among made-up towers,
// in both altitude modes. It judges each by sampling, and sets some against a fine
// 3D lattice search.
func TestRoutesOverRealHills(t *testing.T) {
	var all tally
	for _, area := range []struct {
		name, file string
		center     geo.Position
		reach      float64
	}{
		{"Zurich", "zurich-25m-lv95.tif", geo.Position{Lat: 47.378, Lon: 8.532}, 4200},
		{"Alps", "alps-200m-lv95.tif", geo.Position{Lat: 46.53, Lon: 7.92}, 20_000},
		{"Canberra", "S36E149.hgt.zip", geo.Position{Lat: -35.4, Lon: 149.2}, 15_000},
	} {
		for _, mode := range []string{planning.AltitudeTerrain, planning.AltitudeLevel} {
			t.Run(area.name+"/"+mode, func(t *testing.T) {
				rng := rand.New(rand.NewPCG(14, 2))
				var xy []float64
				for range int(2.5 * 4 * area.reach * area.reach / (math.Pi * 1000 * 1000)) {
					xy = append(xy, area.reach*(2*rng.Float64()-1), area.reach*(2*rng.Float64()-1))
				}
				w := newWorld(t, area.center, xy...)
				w.settings.Terrain, w.settings.AltitudeMode = []string{sharedtest.Path(t, "terrain/dem/"+area.file)}, mode
				w.shadowless = true
				one := w.survey(t, rng)
				t.Log(one)
				all.routes, all.missed = all.routes+one.routes, all.missed+one.missed
				all.densities, all.ratios = append(all.densities, one.densities...), append(all.ratios, one.ratios...)
			})
		}
	}
	t.Log("in all, ", all)
	if 100*all.missed > all.missed+len(all.ratios) || median(all.ratios) > 1.02 || slices.Max(append(all.densities, 0)) > 15 {
		t.Error("a target is missed")
	}
}

// tally sums up some requests. densities has the waypoints a kilometre of each route,
// and ratios its flight time against the lattice's. missed counts those that only
// the lattice found.
type tally struct {
	routes, missed    int
	densities, ratios []float64
}

func (t tally) String() string {
	return fmt.Sprintf("%d of %d have a route, with a median of %.1f waypoints a km and at most %.1f. Of %d that the lattice finds, %d were missed; "+
		"the median flight time is %.3f of its own, and the worst %.3f", len(t.densities), t.routes, median(t.densities), slices.Max(append(t.densities, 0)),
		t.missed+len(t.ratios), t.missed, median(t.ratios), slices.Max(append(t.ratios, 0)))
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (w *world) survey(t *testing.T, rng *rand.Rand) (sum tally) {
	s := w.service(t)
	for sum.routes < *surveyRoutes {
		from, to := w.towers[rng.IntN(len(w.towers))], w.towers[rng.IntN(len(w.towers))]
		if d := geo.Distance(from, to); d < 2000 || d > *surveyLength {
			continue
		}
		sum.routes++
		r := must(t)(s.Route(t.Context(), from, to, planning.Conditions{}))
		if r.Feasible {
			w.wantWithinLimits(t, r)
			sum.densities = append(sum.densities, float64(len(r.Flight.Legs))/r.Flight.Length*1000)
			if w.longestGap(t, r.Mission, 20) > 0 {
				t.Errorf("%v to %v leaves coverage", from, to)
			}
		}
		if sum.routes > *surveyOracles {
			continue
		}
		oracle := latticeOracle{r.Ground.Terrain, w.settings.Margin, w.settings.MinClearance, w.settings.MaxHeight, w.settings.AltitudeMode == planning.AltitudeLevel,
			func(p geo.Position) bool {
				_, outside := r.Coverage.Map.Nearest(p, r.Coverage.Heights, w.settings.Margin)
				return outside <= 0
			}}
		switch seconds := oracle.seconds(from, to, w.settings.Altitude); {
		case math.IsInf(seconds, 1):
		case r.Feasible:
			sum.ratios = append(sum.ratios, flightSeconds(r.Mission)/seconds)
		default:
			sum.missed++
			t.Logf("%v to %v takes %.0f s on the lattice, and here: %s", from, to, seconds, r.Reason)
		}
	}
	return sum
}

// BenchmarkRouteOverHills sets a route of 200 km against one of 20 km, over the
// same rolling hills with 30 m samples. Their slopes reach 60 %.
func BenchmarkRouteOverHills(b *testing.B) {
	rng := rand.New(rand.NewPCG(14, 3))
	w := newWorld(b, zurich, append(randomTowers(rng, 4000, 200_000, 16_000), 0, 0, 20_000, 0, 200_000, 0)...)
	const step = 30.0 / 111_200
	hills := terraintest.Degrees(geo.Position{Lat: zurich.Lat + 0.1, Lon: zurich.Lon - 0.1}, step, step/0.677, 7300, 890, func(p geo.Position) float64 {
		x, y := (p.Lon-zurich.Lon)*75_300, (p.Lat-zurich.Lat)*111_200
		return 600 + 280*math.Sin(x/800)*math.Sin(y/650+1) + 40*math.Sin(x/210+y/330)
	})
	w.settings.Terrain = []string{terraintest.Save(b, b.TempDir()+"/hills.tif", hills.Bytes())}
	w.shadowless = true
	s := w.service(b)
	short := routeJob(b, s, w.at(0, 0), w.at(20_000, 0), true)
	short()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	short()
	runtime.ReadMemStats(&after)
	compare(b, "200km", "20km", routeJob(b, s, w.at(0, 0), w.at(200_000, 0), true), short)
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6, "20km-MB-allocated")
}
