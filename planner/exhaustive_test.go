package planner_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

// bestOfAllSequences is the exhaustive search with no pruning at all.
func bestOfAllSequences(t *testing.T, c routeCase, sequence []planner.Disk) float64 {
	best, last := math.Inf(1), planner.Disk{Center: c.from}
	if len(sequence) > 0 {
		if last = sequence[len(sequence)-1]; last.Contains(c.to) {
			path, _, err := planner.PlaceHandovers(t.Context(), sequence, c.from, c.to)
			if err != nil {
				t.Fatal(err)
			}
			best = planner.Length(path)
		}
	}
	for _, d := range c.disks {
		if disksTouch(last, d) && !slices.Contains(sequence, d) {
			best = min(best, bestOfAllSequences(t, c, append(sequence, d)))
		}
	}
	return best
}

func TestExhaustivePrunesSoundly(t *testing.T) {
	bent := 0
	for seed := range uint64(80) {
		c := uniformField(seed, 7, 1.2, 0.5)
		want := bestOfAllSequences(t, c, nil)
		route, err := c.newMap(t).Exhaustive(t.Context(), c.from, c.to)
		if errors.Is(err, planner.ErrNoRoute) && math.IsInf(want, 1) {
			continue
		}
		if err != nil || math.Abs(route.Length-want) > 1e-3 {
			t.Errorf("seed %d: got %v (%v), want %v", seed, route.Length, err, want)
		}
		if len(route.Path) > 2 {
			bent++
		}
	}
	if bent < 10 {
		t.Errorf("only %d routes bend", bent)
	}
}

func TestExhaustiveCountsOnlyTowersThatMatter(t *testing.T) {
	for _, n := range []int{planner.MaxExhaustive, planner.MaxExhaustive + 1} {
		c := routeCase{to: xy(float64(n-1)*80, 0)}
		for i := range n {
			x := float64(i) * 80
			c.disks = append(c.disks, circlesOf(x, 0, 50, x, 0, 50, x, 10, 20, x, 500, 50)...)
		}
		_, err := c.newMap(t).Exhaustive(t.Context(), c.from, c.to)
		if tooLarge := n > planner.MaxExhaustive; tooLarge && !errors.Is(err, planner.ErrTooLarge) || !tooLarge && err != nil {
			t.Errorf("%d towers: %v", n, err)
		}
	}
}
