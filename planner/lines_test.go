package planner

import (
	"math/rand/v2"
	"testing"
)

func TestCoversAndPermitsAgreeWithTheVerifier(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 1))
	point := func() Point { return Point{1000 * rng.Float64(), 1000 * rng.Float64()} }
	fences := Fences{Margin: 10, KeepOut: Area{
		Circles:  []Disk{{Point{300, 300}, 100}},
		Polygons: []Polygon{{Outer: []Point{{600, 500}, {800, 550}, {650, 800}}}},
	}}
	var disks []Disk
	for range 25 {
		disks = append(disks, Disk{point(), 170})
	}
	m, err := NewMap(disks, fences)
	if err != nil {
		t.Fatal(err)
	}
	seen := map[[2]bool]bool{}
	for range 2000 {
		line := []Point{point(), point()}
		want := [2]bool{len(Uncovered(disks, line)) == 0, fences.Check(line) == nil}
		if got := [2]bool{m.Covers(line[0], line[1]), m.Permits(line[0], line[1])}; got != want {
			t.Fatalf("%v: covered and permitted are %v, want %v", line, got, want)
		}
		seen[want] = true
	}
	if len(seen) != 4 {
		t.Errorf("only %v came up", seen)
	}
}
