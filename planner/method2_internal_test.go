package planner

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

// patchyRequest crosses a field with holes. Every third has its disks on a
// lattice, where rims touch and corners line up.
func patchyRequest(t *testing.T, seed uint64) (r arcRequest, feasible bool) {
	t.Helper()
	rng, disks := rand.New(rand.NewPCG(seed, 2)), make([]Disk, 70)
	for i := range disks {
		disks[i] = Disk{Point{1000 * rng.Float64(), 1000 * rng.Float64()}, 95 + float64(seed%2)*(140*rng.Float64()-80)}
		if seed%3 == 0 {
			disks[i] = Disk{Point{float64(100 * rng.IntN(9)), float64(100 * rng.IntN(9))}, float64(50 + 50*rng.IntN(2))}
		}
	}
	m, err := NewMap(disks, Fences{})
	if err != nil {
		t.Fatal(err)
	}
	r = arcRequest{m: m, from: disks[0].Center, to: disks[1].Center.add(Point{Y: disks[1].Radius}), q: 2 + int(seed%11)}
	taut, err := m.Shortest(t.Context(), r.from, r.to)
	r.optimum = taut.Length
	return r, err == nil && len(taut.Serving) > 1
}

func TestTheOutlineGuideLosesNoPathOfMethodII(t *testing.T) {
	compared := 0
	for seed := range uint64(300) {
		r, feasible := patchyRequest(t, seed)
		if !feasible {
			continue
		}
		work := &arcWork{t.Context().Err, 0, maxArcSteps}
		whole := arcSearch{arcRequest: r, guide: straightGuide(r.from, r.to, work), work: work, limit: 1e5, rims: map[int32][]arcPoint{}}
		last, wholeErr := whole.run()
		got, err := r.solve(work, true)
		if err := errors.Join(err, wholeErr); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if want := whole.routeTo(last); math.Abs(got.Length-want.Length) > 1e-5 {
			t.Errorf("seed %d: got %v, want %v", seed, got.Length, want.Length)
		}
		compared++
	}
	if compared < 100 {
		t.Errorf("only %d cases had a route", compared)
	}
}

func TestMethodIIStopsWhenOutOfStepsOrCancelled(t *testing.T) {
	r, feasible := patchyRequest(t, 0)
	for seed := uint64(1); !feasible; seed++ {
		r, feasible = patchyRequest(t, seed)
	}
	all := &arcWork{t.Context().Err, 0, maxArcSteps}
	if _, err := r.solve(all, true); err != nil {
		t.Fatal(err)
	}
	for _, steps := range []int64{0, all.done / 10, all.done / 2} {
		if _, err := r.solve(&arcWork{t.Context().Err, 0, steps}, true); !errors.Is(err, ErrTooLarge) {
			t.Errorf("with %d steps: %v", steps, err)
		}
		work := &arcWork{most: maxArcSteps}
		work.cancelled = func() error {
			if work.done > steps {
				return context.Canceled
			}
			return nil
		}
		if _, err := r.solve(work, true); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled after %d steps: %v", steps, err)
		}
	}
}
