// Package predict asks a coverage map about many places at once: the rows of a
// table, or the cells of an area.
package predict

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/cellpath/cellpath/internal/coverage"
)

// Progress is told how many of some steps are done. It is called from several goroutines.
type Progress func(done, total int)

// Each does steps 0 to n-1 on all cores, starting them in order, and stops at the
// first error or when the context ends. progress may be nil.
func Each(outer context.Context, n int, progress Progress, step func(i int) error) error {
	ctx, cancel := context.WithCancelCause(outer)
	defer cancel(nil)
	var next, done atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				if err := step(i); err != nil {
					cancel(err)
				} else if count := done.Add(1); progress != nil {
					progress(int(count), n)
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(outer.Err(), context.Cause(ctx))
}

// At returns the coverage at each point, in order.
func At(ctx context.Context, m coverage.Map, points []Point, progress Progress) ([]coverage.Reading, error) {
	readings := make([]coverage.Reading, len(points))
	return readings, Each(ctx, len(points), progress, func(i int) (err error) {
		readings[i], err = m.Read(points[i].Position, points[i].Height)
		return err
	})
}
