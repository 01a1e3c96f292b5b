package towers

import (
	"bufio"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
)

// writeCountry writes OpenCelliD rows in no spatial order: a third spread over
// 10 by 20 degrees, the rest in 200 towns, and one in ten at an earlier row's
// position. It leaves out those that keep rejects.
func writeCountry(tb testing.TB, name string, rows int, keep func(geo.Position) bool) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	f, err := os.Create(path)
	if err != nil {
		tb.Fatal(err)
	}
	var out io.WriteCloser = f
	if strings.HasSuffix(name, ".gz") {
		defer f.Close()
		out = gzip.NewWriter(f)
	}
	w := bufio.NewWriter(out)
	fmt.Fprintln(w, strings.Join(openCellIDNames(), ","))
	random := rand.New(rand.NewPCG(1, 2))
	anywhere := func() geo.Position { return geo.Position{Lat: 45 + 10*random.Float64(), Lon: 20 * random.Float64()} }
	towns := []geo.Position{townCentre}
	for len(towns) < 200 {
		towns = append(towns, anywhere())
	}
	var p geo.Position
	for i := range rows {
		switch town := towns[random.IntN(len(towns))]; {
		case i%10 == 9:
		case i%3 == 0:
			p = anywhere()
		default:
			p = geo.Position{Lat: town.Lat + 0.05*random.NormFloat64(), Lon: town.Lon + 0.08*random.NormFloat64()}
		}
		line := fmt.Sprintf("%s,262,%d,%d,%d,-1,%.6f,%.6f,1000,%d,1,1459692342,1737785281,0\n", []string{"GSM", "UMTS", "LTE", "NR"}[random.IntN(4)],
			1+random.IntN(3), random.IntN(65536), random.IntN(1<<28), p.Lon, p.Lat, random.IntN(50))
		if keep == nil || keep(p) {
			_, _ = w.WriteString(line) // Flush reports it
		}
	}
	if err := errors.Join(w.Flush(), out.Close()); err != nil {
		tb.Fatal(err)
	}
	return path
}

var townCentre = geo.Position{Lat: 50, Lon: 10}

// csvPass reads a file with encoding/csv at its fastest, and does nothing else.
func csvPass(b *testing.B, path string) {
	f, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	var text io.Reader = bufio.NewReaderSize(f, 64<<10)
	if strings.HasSuffix(path, ".gz") {
		if text, err = gzip.NewReader(text); err != nil {
			b.Fatal(err)
		}
	}
	r := csv.NewReader(text)
	for r.ReuseRecord = true; err == nil; {
		_, err = r.Read()
	}
	if !errors.Is(err, io.EOF) {
		b.Fatal(err)
	}
}

// peakMB returns the most memory that the runtime held during work, for any
// purpose.
func peakMB(work func()) float64 {
	debug.FreeOSMemory()
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	var worker sync.WaitGroup
	done := make(chan struct{})
	worker.Go(func() { work(); close(done) })
	defer worker.Wait()
	var peak uint64
	for running := true; running; {
		select {
		case <-done:
			running = false
		case <-time.After(time.Millisecond):
		}
		metrics.Read(samples)
		peak = max(peak, samples[0].Value.Uint64()-samples[1].Value.Uint64())
	}
	return float64(peak) / 1e6
}

// fastest keeps in best the shortest time that work has taken, which other
// load on the machine disturbs least.
func fastest(best *time.Duration, work func()) {
	runtime.GC()
	start := time.Now()
	work()
	if took := time.Since(start); *best == 0 || took < *best {
		*best = took
	}
}

// BenchmarkLoadMillion compares loading, with the index and the hash, to a bare
// pass of encoding/csv. The targets are a ratio of at most 1 and 100 MB.
func BenchmarkLoadMillion(b *testing.B) {
	for _, name := range []string{"plain.csv", "gzip.csv.gz"} {
		b.Run(name, func(b *testing.B) {
			path := writeCountry(b, name, 1_000_000, nil)
			load := func() {
				if _, err := Load(b.Context(), path, Options{}); err != nil {
					b.Error(err)
				}
			}
			var ours, bare time.Duration
			for b.Loop() {
				fastest(&ours, load)
				fastest(&bare, func() { csvPass(b, path) })
			}
			b.ReportMetric(float64(ours.Nanoseconds()), "ns/op")
			b.ReportMetric(float64(ours)/float64(bare), "load/csv")
			b.ReportMetric(peakMB(load), "peak-MB")
		})
	}
}

// BenchmarkNearMillion compares a query for the sites within 20 km of a town
// among a million, and among only those within 30 km.
func BenchmarkNearMillion(b *testing.B) {
	const rows = 1_112_000 // a million distinct positions
	whole := mustLoadFile(b, writeCountry(b, "whole.csv", rows, nil), Options{})
	nearby := mustLoadFile(b, writeCountry(b, "nearby.csv", rows, func(p geo.Position) bool { return geo.Distance(p, townCentre) < 30e3 }), Options{})
	const queries = 100
	var buf []int
	query := func(db *DB) func() {
		return func() {
			for range queries {
				buf = db.Near(townCentre, 20e3, buf)
			}
		}
	}
	var inWhole, inNearby time.Duration
	for b.Loop() {
		fastest(&inWhole, query(whole))
		fastest(&inNearby, query(nearby))
	}
	b.ReportMetric(float64(inWhole.Nanoseconds())/queries, "ns/op")
	b.ReportMetric(float64(inWhole)/float64(inNearby), "whole/nearby")
	b.ReportMetric(float64(len(buf)), "found")
	b.ReportMetric(float64(whole.Len()), "sites")
}
