package terrain

import (
	"container/list"
	"sync"
)

// sized is a value that knows its bytes.
type sized interface{ size() int }

// cache keeps the values that were used last, up to a number of bytes.
type cache[K comparable, V sized] struct {
	mu      sync.Mutex
	free    int
	entries map[K]*entry[K, V]
	// recent holds the loaded entries, the latest first.
	recent list.List
}

type entry[K comparable, V sized] struct {
	key     K
	once    sync.Once
	value   V
	err     error
	element *list.Element
}

// entryOverhead is roughly the bytes that the cache itself needs for an entry.
const entryOverhead = 256

func newCache[K comparable, V sized](size int) *cache[K, V] {
	return &cache[K, V]{free: size, entries: map[K]*entry[K, V]{}}
}

// get returns the value for a key. Callers that miss it together share one call
// of load, which may get other keys. An error is not kept.
func (c *cache[K, V]) get(key K, load func() (V, error)) (V, error) {
	c.mu.Lock()
	e := c.entries[key]
	if e == nil {
		e = &entry[K, V]{key: key}
		c.entries[key] = e
	} else if e.element != nil {
		c.recent.MoveToFront(e.element)
	}
	c.mu.Unlock()
	e.once.Do(func() {
		e.value, e.err = load()
		c.admit(e)
	})
	return e.value, e.err
}

func (c *cache[K, V]) admit(e *entry[K, V]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.err != nil {
		delete(c.entries, e.key)
		return
	}
	c.free -= e.value.size() + entryOverhead
	for c.free < 0 && c.recent.Len() > 0 {
		old := c.recent.Remove(c.recent.Back()).(*entry[K, V])
		delete(c.entries, old.key)
		c.free += old.value.size() + entryOverhead
	}
	e.element = c.recent.PushFront(e)
}
