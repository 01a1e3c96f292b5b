package paper

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/cellpath/cellpath/planner"
)

// density is a number of towers, and the gain in the median that the paper gives for it.
type density struct {
	towers    int
	paperGain float64
}

var densities = []density{{10, 1.12}, {80, 3.00}, {160, 3.65}}

// sample is the first experiment at one density: ρmax and ρmax,SF by layout.
type sample struct {
	density
	planned, straight []float64
	// joint holds ρmax of the first layouts, by the number of towers that combine.
	joint [][mostJoint]float64
}

// sampleTargets is the first experiment. It reports the layouts done so far.
func sampleTargets(ctx context.Context, seed uint64, layouts int, progress func(done int)) ([]sample, error) {
	const batch = 250
	var samples []sample
	for k, d := range densities {
		s := sample{d, make([]float64, layouts), make([]float64, layouts), make([][mostJoint]float64, min(layouts, jointLayouts))}
		for begin := 0; begin < layouts; begin += batch {
			end := min(begin+batch, layouts)
			if err := s.fill(ctx, seed, begin, end); err != nil {
				return nil, err
			}
			progress(k*layouts + end)
		}
		samples = append(samples, s)
	}
	return samples, nil
}

// fill works out a range of layouts, on all cores.
func (s sample) fill(ctx context.Context, seed uint64, begin, end int) error {
	from, to := planner.Point{X: 2000, Y: 2000}, planner.Point{X: 8000, Y: 8000}
	errs := make([]error, runtime.GOMAXPROCS(0))
	var workers sync.WaitGroup
	for w := range errs {
		workers.Go(func() {
			for i := begin + w; i < end && errs[w] == nil; i += len(errs) {
				var h highest
				centers := layout(seed, s.towers, i)
				h, errs[w] = highestTargets(ctx, centers, from, to)
				if s.planned[i], s.straight[i] = h.planned, h.straight; i < len(s.joint) {
					s.joint[i] = jointTargets(centers, from, to, h.planned)
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
