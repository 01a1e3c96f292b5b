package terrain

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
)

func TestTheCacheKeepsTheLatestWithinItsSize(t *testing.T) {
	c, loads := newCache[int, chunk](3*(4000+entryOverhead)), atomic.Int32{}
	get := func(key int) {
		got, err := c.get(key, func() (chunk, error) { loads.Add(1); return chunk{heights: make([]float32, 1000)}, nil })
		if err != nil || len(got.heights) != 1000 {
			t.Error(err, len(got.heights))
		}
	}
	if _, err := c.get(1, func() (chunk, error) { return chunk{}, errors.New("the card is out") }); err == nil {
		t.Error("the error was lost")
	}
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() { get(1) })
	}
	callers.Wait()
	for _, key := range []int{2, 3, 1, 4, 1, 3, 2} {
		get(key)
	}
	if loads.Load() != 5 || len(c.entries) != 3 || c.free != 0 {
		t.Errorf("%d loads, %d entries and %d bytes free", loads.Load(), len(c.entries), c.free)
	}
}
