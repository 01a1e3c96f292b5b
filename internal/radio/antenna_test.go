package radio

import (
	"math"
	"math/rand/v2"
	"testing"
)

func gainAt(tilt, elevation, azimuth float64) float64 {
	gain, _ := SectorGain(tilt, Range{elevation, elevation}, Range{azimuth, azimuth})
	return gain
}

func TestTheSectorPatternIsThatOfTR38901(t *testing.T) {
	for _, c := range [][3]float64{{-10, 0, 16.75}, {0, 0, 8.63}, {10, 0, 3.85}, {-10, 65, 4.75}, {-10, 180, -12.97}} {
		if got := gainAt(10, c[0], c[1]); math.Abs(got-c[2]) > 0.01 {
			t.Errorf("at %v° and %v° off axis: %.3f dBi, want %v", c[0], c[1], got, c[2])
		}
	}
	if least, _ := SectorGain(10, Range{4.3, 4.5}, Range{}); !math.IsInf(least, -1) {
		t.Errorf("across the null: %v dBi", least)
	}
}

func TestTheBoundsHoldEveryAngleInTheirRanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 1))
	for range 20_000 {
		tilt, low, width := 60*rng.Float64()-20, 180*rng.Float64()-90, math.Pow(10, 4*rng.Float64()-2)
		elevation, azimuth := Range{low, min(90, low+width)}, Range{-20, 100*rng.Float64() - 20}
		least, most := SectorGain(tilt, elevation, azimuth)
		for range 10 {
			gain := gainAt(tilt, elevation.Low+rng.Float64()*(elevation.High-elevation.Low), azimuth.Low+rng.Float64()*(azimuth.High-azimuth.Low))
			if gain < least-1e-9 || gain > most+1e-9 || gain > PeakGain {
				t.Fatalf("tilt %v, %v, %v: %v dBi is outside %v to %v", tilt, elevation, azimuth, gain, least, most)
			}
		}
	}
}
