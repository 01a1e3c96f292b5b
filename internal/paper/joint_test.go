package paper

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func TestTheLatticeAgreesWithTheExactTargetForOneTower(t *testing.T) {
	from, to := planner.Point{X: 2000, Y: 2000}, planner.Point{X: 8000, Y: 8000}
	for _, d := range densities {
		worst := 0.0
		for i := range 30 {
			centers := layout(1, d.towers, i)
			exact, err := highestTargets(t.Context(), centers, from, to)
			if err != nil {
				t.Fatal(err)
			}
			off := (&jointField{centers: centers}).highestTarget(from, to, 1) - exact.planned
			if worst = max(worst, math.Abs(off)); math.Abs(off) > 0.05 {
				t.Errorf("layout %d of %d towers is %.3f dB off", i, d.towers, off)
			}
			if got := jointTargets(centers, from, to, exact.planned); got[1] <= got[0] || got[2] <= got[1] || got[1] > got[0]+3.02 || got[2] > got[0]+4.78 {
				t.Errorf("layout %d of %d towers: %v, but n towers give more than one, and at most n times as much", i, d.towers, got)
			}
		}
		t.Logf("%d towers: at worst %.3f dB off", d.towers, worst)
	}
}

func TestTwoTowersDoubleTheSignalHalfWayBetweenThem(t *testing.T) {
	from, to := planner.Point{X: 2000, Y: 2000}, planner.Point{X: 8000, Y: 2000}
	f := &jointField{centers: []planner.Point{from, to, {X: 1e9}}}
	if got, want := f.highestTarget(from, to, 2), targetAt(3000)+10*math.Log10(2); math.Abs(got-want) > 1e-9 {
		t.Errorf("got %g dB, want %g", got, want)
	}
}
