package mavlink_test

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestTerrainHeightsWaitForBlocksAndLeaveGapsUnknown(t *testing.T) {
	ground := func(p mission.Position) float64 {
		if north := p.Lat - testHome.Lat; north < 0.05 || north > 0.06 {
			return 400 + 1000*north
		}
		return math.NaN()
	}
	var places []mission.Position
	for i := range 200 { // 11 km, with each place twice
		p := mission.Position{Lat: testHome.Lat + 0.00025 + 0.001*float64(i/2), Lon: testHome.Lon}
		places = append(places, p)
	}
	c := arduPilot
	c.Terrain = ground
	for _, f := range []sim.Faults{{Baud: 57600}, {Loss: 0.2, Duplicate: 0.1, Jitter: 100 * time.Millisecond}} {
		withRig(t, c, f, func(r *rig) {
			start := time.Now()
			got, err := r.TerrainHeights(r.Context(), places)
			r.must(err)
			r.Logf("%+v: %v", f, time.Since(start))
			for i, p := range places {
				if want := ground(p); math.IsNaN(want) != math.IsNaN(got.Heights[i]) || math.Abs(got.Heights[i]-want) > 0.01 || got.Spacing != 100 {
					r.Fatalf("place %d is at %v m on a grid of %v m, want %v", i, got.Heights[i], got.Spacing, want)
				}
			}
		})
	}
}

func TestTerrainHeightsWithoutDataOrAnswer(t *testing.T) {
	places := slices.Repeat([]mission.Position{testHome.Position}, 100)
	withRig(t, px4, sim.Faults{}, func(r *rig) {
		if _, err := r.TerrainHeights(r.Context(), places); !errors.Is(err, errors.ErrUnsupported) {
			r.Errorf("PX4: %v", err)
		}
	})
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		start := time.Now()
		if got, err := r.TerrainHeights(r.Context(), places); err != nil || got.Spacing != 0 || !math.IsNaN(got.Heights[99]) || time.Since(start) > 8*time.Second {
			r.Errorf("without data: %v, %v after %v", got, err, time.Since(start))
		}
		r.inbound(func(m mavlink.Message) bool { _, check := m.(*mavlink.TerrainCheck); return !check })
		if _, err := r.TerrainHeights(r.Context(), places); !errors.Is(err, mavlink.ErrNoAnswer) {
			r.Errorf("without terrain support: %v", err)
		}
	})
}
