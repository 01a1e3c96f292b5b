package planner

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAShortQueryTouchesOnlyWhatIsNear(t *testing.T) {
	var disks []Disk
	for i := range 100 * 100 {
		disks = append(disks, Disk{Point{1000 * float64(i%100), 1000 * float64(i/100)}, 600})
	}
	var border Polygon
	for i := range 10_000 {
		border.Outer = append(border.Outer, Point{50_000, 50_000}.add(Point{45_000, 0}.turnedBy(float64(i)*math.Pi/5000)))
	}
	m, err := NewMap(disks, Fences{KeepIn: []Area{{Polygons: []Polygon{border}}}, Margin: 15})
	if err != nil {
		t.Fatal(err)
	}
	if route, err := m.Shortest(t.Context(), Point{50_000, 50_000}, Point{53_000, 53_000}); err != nil || len(route.Path) < 3 {
		t.Fatalf("got %v, %v", route.Path, err)
	}
	s := <-m.idle
	traced := slices.DeleteFunc(s.rims, func(r rim) bool { return r.endArc == 0 })
	outlined := slices.DeleteFunc(s.fences.areas[0].parts, func(p fencePart) bool { return p.known == nil })
	if len(traced) > 50 || len(outlined) > 0 {
		t.Errorf("traced %d rims and %d fence edges", len(traced), len(outlined))
	}
}

func TestIndexFindsWhatAScanFinds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	// Clusters within clusters, with repeats, and radii of every size.
	disks := []Disk{{Point{1e9, 0}, 1}, {Point{}, -1}, {Point{}, 0}}
	for range 3000 {
		scale := math.Pow(10, float64(rng.IntN(9)-3)) * float64(rng.IntN(2))
		center := disks[rng.IntN(min(len(disks), 20))].Center.add(Point{rng.NormFloat64(), rng.NormFloat64()}.scale(scale))
		disks = append(disks, Disk{center, math.Pow(10, 6*rng.Float64()-2)})
	}
	index := newDiskIndex(disks)
	for _, query := range disks[2:100] {
		var want []int
		for i, d := range disks {
			if d.Radius >= 0 && d.Center.Dist(query.Center) <= d.Radius+query.Radius+Tolerance {
				want = append(want, i)
			}
		}
		if got := slices.Sorted(slices.Values(index.within(query.Center, query.Radius, nil))); !slices.Equal(got, want) {
			t.Errorf("%v: found %d disks, want %d", query, len(got), len(want))
		}
	}
}
