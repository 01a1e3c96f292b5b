package lru

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
)

func TestTheCacheKeepsTheLatestWithinItsSize(t *testing.T) {
	c, loads := New[int](3*(4000+entryOverhead), func(v []float32) int { return 4 * len(v) }), atomic.Int32{}
	get := func(key int) {
		got, err := c.Get(key, func() ([]float32, error) { loads.Add(1); return make([]float32, 1000), nil })
		if err != nil || len(got) != 1000 {
			t.Error(err, len(got))
		}
	}
	if _, err := c.Get(1, func() ([]float32, error) { return nil, errors.New("the card is out") }); err == nil {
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
