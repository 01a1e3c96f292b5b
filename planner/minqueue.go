package planner

// minQueue is a binary heap of values by key. It exists because container/heap
// allocates on every push.
type minQueue[T any] []keyed[T]

type keyed[T any] struct {
	key   float64
	value T
}

func (q *minQueue[T]) push(key float64, value T) {
	h := append(*q, keyed[T]{})
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2].key > key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = keyed[T]{key, value}, h
}

// pop removes the value with the least key. The queue must not be empty.
func (q *minQueue[T]) pop() (key float64, value T) {
	h := *q
	top, last, n := h[0], h[len(h)-1], len(h)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h[child+1].key < h[child].key {
			child++
		}
		if h[child].key >= last.key {
			break
		}
		h[i] = h[child]
	}
	h[i], *q = last, h[:n]
	return top.key, top.value
}
