package mission

import (
	"slices"
	"testing"
)

func TestPassesOverOneLegAreMerged(t *testing.T) {
	pass := func(from int, z float32, speed float64, shape Shape) *flownLeg {
		a := altitude{FrameRelative, z}
		return &flownLeg{
			Leg:   Leg{From: from, Low: float64(z), High: float64(z), Speed: speed, Shape: shape},
			first: a, last: a, rank: from, profile: Profile{Start: a.exported(), End: a.exported()},
		}
	}
	set := newLegSet(500, 0)
	later := set.add(pass(7, 30, 9, ShapeFree), -1)
	earlier := set.add(pass(2, 10, 0, ShapeFree), later)
	set.add(pass(7, 80, 4, ShapeFixed), earlier)
	set.add(pass(7, 30, 0, ShapeFree), earlier)
	set.finish()
	if len(set.list) != 2 || set.sorted[later] != 1 || !slices.Equal(set.list[0].Next, []int{1}) {
		t.Fatalf("got %+v", set.list)
	}
	if l := set.list[1]; l.Low != 30 || l.High != 80 || l.Speed != 4 || l.Shape != ShapeFixed || len(l.Profiles) != 2 || l.EndAltitude.Metres != 80 {
		t.Errorf("the merged leg is %+v", l)
	}
}
