//go:build unix

package planning_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
)

// zonedField is a square of towers about a unit apart, with a 16-sided no-fly zone
// for every 3.2 towers, and a route from one corner to the other. Lengths are in
// thousandths of the unit, which is 1 km, or less where the side would pass 60 km.
type zonedField struct {
	*world
	side, scale float64
	zones       orb.MultiPolygon
	from, to    geo.Position
}

func newZonedField(tb testing.TB, zones int, seed uint64) *zonedField {
	rng, n := rand.New(rand.NewPCG(seed, 13)), math.Round(math.Sqrt(3.2*float64(zones)))
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	scale := min(1, 60/n)
	var xy []float64
	for i := -2.0; i < n+3; i++ {
		for j := -2.0; j < n+3; j++ {
			xy = append(xy, scale*(1000*i+between(-150, 150)), scale*(1000*j+between(-150, 150)))
		}
	}
	f := &zonedField{world: newWorld(tb, zurich, xy...), side: 1000 * n, scale: scale}
	f.settings.Margin *= scale
	f.from, f.to = f.at(0, 0), f.at(f.side, f.side)
	for range zones {
		f.zones = append(f.zones, orb.Polygon{f.ring(between(800, f.side-800), between(800, f.side-800), between(150, 375))})
	}
	return f
}

func (f *zonedField) at(x, y float64) geo.Position { return f.world.at(f.scale*x, f.scale*y) }

func (f *zonedField) ring(x, y, radius float64) (ring orb.Ring) {
	for k := range 17 {
		sin, cos := math.Sincos(float64(k%16) * math.Pi / 8)
		p := f.at(x+radius*cos, y+radius*sin)
		ring = append(ring, orb.Point{p.Lon, p.Lat})
	}
	return ring
}

// strip is 100 m wide, and runs north at some x.
func (f *zonedField) strip(x, south, north float64) (ring orb.Ring) {
	for _, p := range []geo.Position{f.at(x, south), f.at(x+100, south), f.at(x+100, north), f.at(x, north)} {
		ring = append(ring, orb.Point{p.Lon, p.Lat})
	}
	return append(ring, ring[0])
}

// service has the field's zones and some more, and coverage of a radius: as such,
// or by the radio model.
func (f *zonedField) service(tb testing.TB, radius float64, bySNR bool, more ...orb.Polygon) *planning.Service {
	data, err := json.Marshal(geojson.NewGeometry(append(orb.MultiPolygon(more), f.zones...)))
	if err != nil {
		tb.Fatal(err)
	}
	p := f.settings
	radius *= f.scale
	if p.NoFly, p.Radius = []string{writeFile(tb, "zones.geojson", string(data))}, &radius; bySNR {
		p.Radius, p.SNR = nil, &settings.Target{Value: 80 - 20*math.Log10(math.Hypot(radius, 77.5))}
	}
	return newService(tb, p)
}

func cpuTime(tb testing.TB) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		tb.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkInfeasibleWithZones sets the CPU time of requests that have no route,
// diagnosis and advice included, against that of one that has, on the same field
// with a radius of 950 m. The files are read beforehand.
func BenchmarkInfeasibleWithZones(b *testing.B) {
	for _, zones := range []int{500, 5000} {
		for seed := range uint64(3) {
			f := newZonedField(b, zones, seed)
			// The wall spans the coverage, so a way round it is open but uncovered.
			wall := orb.Polygon{f.strip(f.side/2, -4000, f.side+4000)}
			moat := orb.Polygon{f.ring(f.side, f.side, 700), f.ring(f.side, f.side, 500)}
			for _, c := range []struct {
				name   string
				radius float64
				bySNR  bool
				more   orb.MultiPolygon
			}{
				{"wide-gaps", 480, false, nil}, {"narrow-gaps", 515, false, nil}, {"snr", 480, true, nil},
				{"walled-off", 950, false, orb.MultiPolygon{moat}}, {"wall", 950, false, orb.MultiPolygon{wall}},
				{"end-in-zone", 950, false, orb.MultiPolygon{moat[:1]}},
			} {
				b.Run(fmt.Sprintf("zones=%d/field=%d/%s", zones, seed, c.name), func(b *testing.B) {
					jobs := [...]func(){routeJob(b, f.service(b, c.radius, c.bySNR, c.more...), f.from, f.to, false), routeJob(b, f.service(b, 950, c.bySNR), f.from, f.to, true)}
					var spent [2]time.Duration
					for b.Loop() {
						for i, job := range jobs {
							started := cpuTime(b)
							job()
							spent[i] += cpuTime(b) - started
						}
					}
					b.ReportMetric(spent[1].Seconds()*1000/float64(b.N), "feasible-cpu-ms")
					b.ReportMetric(float64(spent[0])/float64(spent[1]), "infeasible/feasible")
				})
			}
		}
	}
}
