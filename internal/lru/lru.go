// Package lru keeps what is slow to work out, within a bound on memory.
package lru

import (
	"container/list"
	"sync"
)

// Cache keeps the values that were used last, up to a number of bytes. It is safe for
// concurrent use.
type Cache[K comparable, V any] struct {
	mu      sync.Mutex
	free    int
	size    func(V) int
	entries map[K]*entry[K, V]
	// recent holds the loaded entries, the latest first.
	recent list.List
}

type entry[K comparable, V any] struct {
	key     K
	once    sync.Once
	value   V
	err     error
	element *list.Element
}

// entryOverhead is roughly the bytes that the cache itself needs for an entry.
const entryOverhead = 256

// New returns a cache of some bytes. size gives those of a value.
func New[K comparable, V any](bytes int, size func(V) int) *Cache[K, V] {
	return &Cache[K, V]{free: bytes, size: size, entries: map[K]*entry[K, V]{}}
}

// Get returns the value for a key. Callers that miss it together share one call
// of load, which may get other keys. An error is not kept.
func (c *Cache[K, V]) Get(key K, load func() (V, error)) (V, error) {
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

func (c *Cache[K, V]) admit(e *entry[K, V]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.err != nil {
		delete(c.entries, e.key)
		return
	}
	c.free -= c.size(e.value) + entryOverhead
	for c.free < 0 && c.recent.Len() > 0 {
		old := c.recent.Remove(c.recent.Back()).(*entry[K, V])
		delete(c.entries, old.key)
		c.free += c.size(old.value) + entryOverhead
	}
	e.element = c.recent.PushFront(e)
}

// Free returns the bytes that the cache has left.
func (c *Cache[K, V]) Free() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.free
}
