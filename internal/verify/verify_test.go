package verify

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cellpath/cellpath/internal/aircraft"
	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// stripe is coverage that no set of disks gives: all of the plane but for x from
// west to east. It answers for legs that run east.
type stripe struct {
	coverage.Map
	west, east float64
}

func (stripe) Surface() geo.Surface { return geo.Flat }

func (c stripe) Gaps(_ context.Context, s coverage.Segment, margin float64) ([]coverage.Gap, error) {
	start, end := geo.Flat.Pair(s.Start)[0], geo.Flat.Pair(s.End)[0]
	from, to := max(start, c.west-margin), min(end, c.east+margin)
	if from >= to {
		return nil, nil
	}
	return []coverage.Gap{{
		Stretch: planner.Stretch{From: from - start, To: to - start}, Start: geo.XY(from, 0), End: geo.XY(to, 0),
		HoldsStart: from == start, HoldsEnd: to == end,
	}}, nil
}

// eastward returns the legs through some values of x.
func eastward(xs ...float64) []mission.Leg {
	legs := make([]mission.Leg, len(xs)-1)
	for i := range legs {
		if legs[i] = (mission.Leg{From: i, To: i + 1, Start: geo.XY(xs[i], 0), End: geo.XY(xs[i+1], 0)}); i > 0 {
			legs[i-1].Next = []int{i}
		}
	}
	return legs
}

func stripeVerifier(fence mission.Fence) Verifier {
	return Verifier{Coverage: stripe{west: 410, east: 590}, Fence: geofence.New(geo.Flat, geofence.AirspaceOf(fence), geofence.Options{}), Aircraft: aircraft.Model{Cruise: 10}, Margin: 10}
}

func mustVerify(t *testing.T, v Verifier, legs []mission.Leg) Flight {
	t.Helper()
	f, err := v.Verify(t.Context(), legs, func(i int) string { return fmt.Sprintf("item %d (waypoint)", i) })
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAnyCoverageIsJudgedThroughItsInterface(t *testing.T) {
	v := stripeVerifier(mission.Fence{})
	for v.MaxOutage = 19; v.MaxOutage <= 20; v.MaxOutage++ {
		f := mustVerify(t, v, eastward(0, 300, 500, 1000))
		if f.Good() != (v.MaxOutage == 20) || math.Abs(f.LongestOutage-20) > 1e-9 || f.Uncovered != 200 || f.Time != 100 || !f.Legs[0].Good() {
			t.Errorf("tolerating %v s of a 200 m gap: %+v", v.MaxOutage, f)
		}
	}
}

func TestALegHasAFindingForEachKindOfFault(t *testing.T) {
	zone := mission.Zone{Name: "mast", Center: geo.XY(800, 0), Radius: 20}
	got := mustVerify(t, stripeVerifier(mission.Fence{KeepOut: []mission.Zone{zone}}), eastward(0, 300, 1000)).Findings()
	const subject = "the leg from item 1 (waypoint) to item 2 (waypoint) "
	want := finding.List{
		finding.NewFault(CodeFence, "item 1 to item 2: fence in the way", subject+`is in keep-out zone "mast" at 800.0,0.0`).OnLeg(1),
		finding.NewFault(CodeUncovered, "item 1 to item 2: not covered", subject+"is outside coverage or its 10 m margin for 200 m from 400.0,0.0").OnLeg(1),
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
