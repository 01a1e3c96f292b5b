package mission_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestSpliceTakesExplicitAltitudes(t *testing.T) {
	above := func(x, y, z float64) mission.Waypoint {
		return mission.Waypoint{Position: at(x, y), Altitude: &mission.Altitude{Frame: mission.FrameSeaLevel, Metres: z}}
	}
	calls := 0
	out, err := px4(takeoff(30), wp(0, 800, 50)).Splice(t.Context(), mission.LegOptions{}, func(context.Context, mission.Leg) ([]mission.Waypoint, error) {
		calls++
		return []mission.Waypoint{above(0, 0, 600), above(0, 200, 700), above(0, 200, 700), {Position: at(0, 400)}, above(0, 800, 650)}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	const want = "takeoff 0,0 @30; waypoint 0,0 @600 above sea level; waypoint 0,200 @700 above sea level; waypoint 0,400 @40; " +
		"waypoint 0,800 @650 above sea level; waypoint 0,800 @50"
	if got := listing(out.Mission.Items); got != want || calls != 1 {
		t.Errorf("after %d calls\n got %s\nwant %s", calls, got, want)
	}
}

func TestSpliceAsksAgainForAnotherSlopeInTheSameBand(t *testing.T) {
	m := px4(takeoff(30), wp(0, 800, 90), wp(0, 0, 90), wp(0, 800, 30))
	var asked []float64
	_, err := m.Splice(t.Context(), mission.LegOptions{}, func(_ context.Context, l mission.Leg) ([]mission.Waypoint, error) {
		asked = append(asked, l.StartAltitude.Metres, l.EndAltitude.Metres)
		return nil, nil
	})
	if want := []float64{30, 90, 90, 90, 90, 30}; err != nil || !slices.Equal(asked, want) {
		t.Errorf("asked about %v with error %v, want %v", asked, err, want)
	}
}

func TestSpliceRefusesAnAltitudeThatNoItemHolds(t *testing.T) {
	for _, a := range []mission.Altitude{relative(math.NaN()), relative(1e39), {Frame: mission.FrameMission}} {
		_, err := px4(takeoff(30), wp(0, 800, 50)).Splice(t.Context(), mission.LegOptions{}, func(context.Context, mission.Leg) ([]mission.Waypoint, error) {
			return []mission.Waypoint{{Position: at(0, 400), Altitude: &a}}, nil
		})
		wantError(t, err, "invalid altitude")
	}
}
