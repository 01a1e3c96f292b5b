//go:build unix

package planning_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/paulmach/orb"
)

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
					jobs := [...]func(){routeJob(b, newService(b, f.withZones(b, c.radius, c.bySNR, c.more...)), f.from, f.to, false),
						routeJob(b, newService(b, f.withZones(b, 950, c.bySNR)), f.from, f.to, true)}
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
