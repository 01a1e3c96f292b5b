package towers

// memo remembers what the values of a column mean. They mostly repeat, and
// reading words costs far more than the rest of a row.
type memo[T any] struct {
	read  func(string) T
	known map[string]T
}

func newMemo[T any](read func(string) T) memo[T] { return memo[T]{read, map[string]T{}} }

func (m memo[T]) of(field []byte) T {
	const most, longest = 1000, 200
	field = field[:min(len(field), longest)]
	meaning, ok := m.known[string(field)]
	if !ok {
		if len(m.known) == most {
			clear(m.known)
		}
		meaning = m.read(string(field))
		m.known[string(field)] = meaning
	}
	return meaning
}
