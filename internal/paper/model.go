package paper

import (
	"context"
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/cellpath/cellpath/planner"
)

// The paper's values.
const (
	side         = 10_000    // of the square, m
	heightAbove  = 90 - 12.5 // of the drone above the towers, m
	speed        = 50        // m/s
	referenceSNR = 80        // at 1 m, dB
)

// radiusAt returns how far from a tower an SNR target holds.
func radiusAt(target float64) float64 {
	return math.Sqrt(math.Pow(10, (referenceSNR-target)/10) - heightAbove*heightAbove)
}

// targetAt is the inverse of radiusAt.
func targetAt(radius float64) float64 {
	return referenceSNR - 10*math.Log10(radius*radius+heightAbove*heightAbove)
}

// layout places towers evenly at random. Each layout has a stream of its own,
// so none depends on which others are drawn, or in what order.
func layout(seed uint64, towers, index int) []planner.Point {
	var key [32]byte
	for i, word := range []uint64{seed, uint64(towers), uint64(index)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	rng := rand.New(rand.NewChaCha8(key))
	centers := make([]planner.Point, towers)
	for i := range centers {
		centers[i] = planner.Point{X: side * rng.Float64(), Y: side * rng.Float64()}
	}
	return centers
}

// highest holds ρmax and ρmax,SF, in dB.
type highest struct{ planned, straight float64 }

func highestTargets(ctx context.Context, centers []planner.Point, from, to planner.Point) (highest, error) {
	g := planner.CommonRadius(centers)
	planned, err := planner.LeastLevel(ctx, g, from, to)
	if err != nil {
		return highest{}, err
	}
	straight, err := planner.LeastStraightLevel(ctx, g, from, to)
	return highest{targetAt(planned.Level), targetAt(straight)}, err
}
