//go:build linux || darwin

package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/planner"
)

// cpuTimeOf returns the processor time that some work takes, garbage collection included.
func cpuTimeOf(work func()) time.Duration {
	before := cpuTime()
	work()
	return cpuTime() - before
}

func answerAll(b *testing.B, region *planner.Region, queries []gridQuery) {
	b.Helper()
	for _, q := range queries {
		if route, err := region.Shortest(b.Context(), q.from, q.to); q.length > 0 && (err != nil || math.Abs(route.Length-q.length) > 1e-6) {
			b.Fatalf("%v: length %v, error %v", q, route.Length, err)
		}
	}
}

// polyanyaTime returns the processor time in which the peer answers the queries once,
// less that of reading its mesh, or 0 if the environment does not name it.
func polyanyaTime(b *testing.B, queries []gridQuery) time.Duration {
	b.Helper()
	const repeats = 5
	program, mesh := os.Getenv("POLYANYA"), os.Getenv("POLYANYA_MESH")
	if program == "" {
		return 0
	}
	run := func(queries []gridQuery) time.Duration {
		text, path := []byte("version 1\n"), filepath.Join(b.TempDir(), "queries.scen")
		for _, q := range queries {
			text = fmt.Appendf(text, "0 map 0 0 %v %v %v %v 0\n", q.from.X, q.from.Y, q.to.X, q.to.Y)
		}
		if err := os.WriteFile(path, text, 0o600); err != nil {
			b.Fatal(err)
		}
		cmd := exec.CommandContext(b.Context(), program, mesh, path)
		out, err := cmd.Output()
		lines := strings.Fields(string(out))
		if err != nil || len(lines) != len(queries)+1 {
			b.Fatalf("the peer gave %d lines and error %v", len(lines), err)
		}
		for i, q := range queries {
			if length, _ := strconv.ParseFloat(strings.Split(lines[i+1], ";")[7], 64); math.Abs(length-q.length) > 1e-6 {
				b.Fatalf("the peer's length for %v is %v", q, length)
			}
		}
		return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	return (run(slices.Repeat(queries, repeats)) - run(nil)) / repeats
}

// BenchmarkRegionQueries gives the mean time of a query on aurora: on a new Region,
// and on one that has answered 200 other queries.
func BenchmarkRegionQueries(b *testing.B) {
	raster, queries := movingAI(b, "aurora")
	rng := rand.New(rand.NewPCG(1, 1))
	var others []gridQuery
	for probe := mustRegion(b, raster, planner.Fences{}); len(others) < len(queries); {
		point := func() planner.Point { return planner.Point{X: 1024 * rng.Float64(), Y: 768 * rng.Float64()} }
		if q := (gridQuery{from: point(), to: point()}); probe.Covers(q.from, q.from) && probe.Covers(q.to, q.to) {
			others = append(others, q)
		}
	}
	var fresh, used, peer time.Duration
	for b.Loop() {
		fresh += cpuTimeOf(func() { answerAll(b, mustRegion(b, raster, planner.Fences{}), queries) })
		region := mustRegion(b, raster, planner.Fences{})
		answerAll(b, region, others)
		used += cpuTimeOf(func() { answerAll(b, region, queries) })
		peer += polyanyaTime(b, queries)
	}
	for name, total := range map[string]time.Duration{"new": fresh, "used": used, "polyanya": peer} {
		if total > 0 {
			b.ReportMetric(total.Seconds()*1e6/float64(b.N*len(queries)), name+"-µs/query")
		}
		if peer > 0 && total != peer {
			b.ReportMetric(float64(total)/float64(peer), name+"/polyanya")
		}
	}
}

// BenchmarkRegionFirstAnswer goes from the cells to the answer of aurora's longest
// query. The larger rasters have each cell split up, or the map repeated.
func BenchmarkRegionFirstAnswer(b *testing.B) {
	aurora, queries := movingAI(b, "aurora")
	q, rows := queries[len(queries)-1], len(aurora.Covered)/aurora.Columns
	enlarged := func(across, down, split int) planner.Raster {
		r := planner.Raster{CellSize: 1 / float64(split), Columns: aurora.Columns * across * split}
		for i := range r.Columns * rows * down * split {
			r.Covered = append(r.Covered, aurora.Covered[i/r.Columns/split%rows*aurora.Columns+i%r.Columns/split%aurora.Columns])
		}
		return r
	}
	for _, c := range []struct {
		name   string
		raster planner.Raster
	}{{"aurora", aurora}, {"split-9", enlarged(1, 1, 3)}, {"repeated-10", enlarged(5, 2, 1)}} {
		b.Run(c.name, func(b *testing.B) {
			var total time.Duration
			for b.Loop() {
				total += cpuTimeOf(func() {
					if route, err := mustRegion(b, c.raster, planner.Fences{}).Shortest(b.Context(), q.from, q.to); err != nil || route.Length > q.length+1e-6 {
						b.Fatalf("length %v, error %v", route.Length, err)
					}
				})
			}
			b.ReportMetric(total.Seconds()*1e3/float64(b.N), "cpu-ms/op")
		})
	}
}

// BenchmarkRegionMargin gives the mean time of a query on aurora with a margin.
func BenchmarkRegionMargin(b *testing.B) {
	raster, queries := movingAI(b, "aurora")
	raster.CellSize, raster.Margin = 50, 15
	var centred []gridQuery
	for i := 0; i < len(queries); i += 10 {
		centre := func(p planner.Point) planner.Point { return planner.Point{X: 50*p.X + 25, Y: 50*p.Y + 25} }
		centred = append(centred, gridQuery{from: centre(queries[i].from), to: centre(queries[i].to)})
	}
	var total time.Duration
	for b.Loop() {
		total += cpuTimeOf(func() { answerAll(b, mustRegion(b, raster, planner.Fences{}), centred) })
	}
	b.ReportMetric(total.Seconds()*1e3/float64(b.N*len(centred)), "cpu-ms/query")
}
