package terrain

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

func TestSampleGivesHeightOnALattice(t *testing.T) {
	centre := geo.Position{Lat: 47, Lon: 8}
	m, plane := patchwork(t, centre, 2056), geo.NewPlane(geo.Position{Lat: 47.5, Lon: 8.5})
	for _, spacing := range []float64{17, 190} {
		const cols, rows = 300, 70
		origin, heights := plane.Point(centre), make([]float32, cols*rows)
		origin = planner.Point{X: origin.X - spacing*cols/2, Y: origin.Y - spacing*rows/2}
		if err := m.Sample(plane, origin, spacing, cols, rows, heights); err != nil {
			t.Fatal(err)
		}
		known := 0
		for i, got := range heights {
			want, _, _ := m.lookUp(plane.Position(planner.Point{X: origin.X + spacing*float64(i%cols), Y: origin.Y + spacing*float64(i/cols)}))
			if math.IsNaN(want) != math.IsNaN(float64(got)) || math.Abs(want-float64(got)) > 0.02 {
				t.Fatalf("point %d at %g m: got %g, want %g", i, spacing, got, want)
			} else if !math.IsNaN(want) {
				known++
			}
		}
		if known < 300 || known == len(heights) {
			t.Errorf("%d of the points are known", known)
		}
	}
	if m.Sample(plane, planner.Point{}, 10, 2, 2, make([]float32, 3)) == nil {
		t.Error("four heights went into three")
	}
}

func BenchmarkSample(b *testing.B) {
	m, s := rollingHills(30, 20_000)
	plane, heights := geo.NewPlane(s.Start), make([]float32, 64*64)
	for b.Loop() {
		if err := m.Sample(plane, planner.Point{}, 25, 64, 64, heights); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(heights)), "ns/sample")
}

func BenchmarkHeight(b *testing.B) {
	m, s := rollingHills(30, 20_000)
	for b.Loop() {
		height(b, m, s.End)
	}
}
