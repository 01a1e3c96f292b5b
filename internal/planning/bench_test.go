package planning_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

// compare runs two jobs in turn, and reports each one's time and their ratio.
func compare(b *testing.B, name, baseName string, job, base func()) {
	var spent [2]time.Duration
	for b.Loop() {
		for i, f := range []func(){job, base} {
			started := time.Now()
			f()
			spent[i] += time.Since(started)
		}
	}
	b.ReportMetric(spent[0].Seconds()*1000/float64(b.N), name+"-ms")
	b.ReportMetric(spent[1].Seconds()*1000/float64(b.N), baseName+"-ms")
	b.ReportMetric(float64(spent[0])/float64(spent[1]), name+"/"+baseName)
}

func routeJob(b *testing.B, s *planning.Service, from, to geo.Position, feasible bool) func() {
	return func() {
		if r := must(b)(s.Route(b.Context(), from, to, planning.Conditions{})); r.Feasible != feasible {
			b.Fatalf("feasible is %v: %s", r.Feasible, r.Reason)
		}
	}
}

// BenchmarkInfeasible times whole requests, verifier and diagnosis included, on
// one field: with 1.6 disks over a point, and with the radius cut until no
// route is left. The ends are covered in both.
func BenchmarkInfeasible(b *testing.B) {
	for _, n := range []int{2000, 20_000} {
		for _, by := range []string{"radius", "snr"} {
			b.Run(fmt.Sprintf("towers=%d/%s", n, by), func(b *testing.B) {
				rng, side := rand.New(rand.NewPCG(6, 1)), 2000*math.Sqrt(float64(n))
				from, to := geo.XY(0.1*side, 0.1*side), geo.XY(0.9*side, 0.9*side)
				var csv strings.Builder
				fmt.Fprintf(&csv, "x,y\n%v,%v\n%v,%v\n", from.Lon, from.Lat, to.Lon, to.Lat)
				for range n {
					fmt.Fprintf(&csv, "%.2f,%.2f\n", side*rng.Float64(), side*rng.Float64())
				}
				p := settings.Defaults().Planning
				p.Towers = writeFile(b, "towers.csv", csv.String())
				atDensity := func(density float64) *planning.Service {
					radius := p.Margin + 2000*math.Sqrt(density/math.Pi)
					if p.Radius = &radius; by == "snr" {
						p.Radius, p.SNR = nil, &settings.Target{Value: 80 - 20*math.Log10(math.Hypot(radius, 77.5))}
					}
					return newService(b, p)
				}
				compare(b, "infeasible", "feasible", routeJob(b, atDensity(1.05), from, to, false), routeJob(b, atDensity(1.6), from, to, true))
			})
		}
	}
}

// country has a million sites over 2,000 km, 1.6 disks deep, or only those
// within some metres of its middle.
func country(b *testing.B, within float64) *world {
	rng := rand.New(rand.NewPCG(6, 2))
	xy := []float64{-10_000, 0, 10_000, 0}
	for range 1_000_000 {
		if x, y := 2e6*(rng.Float64()-0.5), 2e6*(rng.Float64()-0.5); math.Hypot(x, y) < within {
			xy = append(xy, x, y)
		}
	}
	w := newWorld(b, geo.Position{Lat: 20, Lon: 80}, xy...)
	w.settings.Radius = new(2000 * math.Sqrt(1.6/math.Pi))
	return w
}

func BenchmarkRouteInAMillionSites(b *testing.B) {
	all, near := country(b, math.Inf(1)), country(b, 25_000)
	from, to := all.towers[0], all.towers[1]
	compare(b, "million", "nearby", routeJob(b, newService(b, all.settings), from, to, true), routeJob(b, newService(b, near.settings), from, to, true))
}

// BenchmarkLongMission sets a mission of 500 legs, which share their map,
// against the same legs as 500 requests.
func BenchmarkLongMission(b *testing.B) {
	w := country(b, 50_000)
	s, rng := newService(b, w.settings), rand.New(rand.NewPCG(6, 3))
	path := []geo.Position{w.towers[0]}
	for len(path) <= 500 {
		from, to := path[len(path)-1], w.towers[rng.IntN(len(w.towers))]
		if d := geo.Distance(from, to); d > 5000 && d < 20_000 && must(b)(s.Route(b.Context(), from, to, planning.Conditions{})).Feasible {
			path = append(path, to)
		}
	}
	m := mission.New(path, 90, 10)
	var inserted int
	var searching [2]time.Duration
	compare(b, "mission", "requests", func() {
		r := must(b)(s.Reroute(b.Context(), m, planning.Conditions{}))
		if inserted, searching[0] = len(r.Inserted), r.PlanTime; !r.Feasible {
			b.Fatal(r.Reason)
		}
	}, func() {
		searching[1] = 0
		for i := 1; i < len(path); i++ {
			searching[1] += must(b)(s.Route(b.Context(), path[i-1], path[i], planning.Conditions{})).PlanTime
		}
	})
	b.ReportMetric(float64(inserted), "inserted")
	b.ReportMetric(float64(searching[0])/float64(searching[1]), "planning-mission/requests")
}
