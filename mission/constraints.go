package mission

// constraints is what a mission relies on, and so what no detour may change.
type constraints struct {
	// lastDependent gives, for a navigation item, the last slot after which an
	// item still relies on the vehicle being at that navigation item.
	lastDependent map[int]int
	invariants    map[invariant]bool
}

// invariant is a leg that must keep its shape, or an item that must run at, or
// lead to, one position.
type invariant struct {
	item       int // -1 for a leg
	start, end Position
}

func newConstraints() *constraints {
	return &constraints{lastDependent: map[int]int{}, invariants: map[invariant]bool{}}
}

// dependOnPosition records that what happens at s relies on where the vehicle is.
func (c *constraints) dependOnPosition(s *state) {
	c.lastDependent[s.from] = max(c.lastDependent[s.from], s.coming.slot)
}

// fixItem records that the item at s must run where the vehicle is.
func (c *constraints) fixItem(s *state) {
	c.dependOnPosition(s)
	c.invariants[invariant{s.item, s.at, s.at}] = true
}

// fixReturn records the place that the return at an item must lead to.
func (c *constraints) fixReturn(item int, to Position) { c.invariants[invariant{item, to, to}] = true }

// fixLeg records that the straight line between two positions must be flown.
func (c *constraints) fixLeg(start, end Position) { c.invariants[invariant{-1, start, end}] = true }

// preserve reports whether c holds every invariant of the original, and runs no
// item anywhere else. originalIndex maps each of c's items to the original's.
func (c *constraints) preserve(original *constraints, originalIndex []int) bool {
	kept := 0
	for inv := range c.invariants {
		if inv.item >= 0 {
			inv.item = originalIndex[inv.item]
		}
		if original.invariants[inv] {
			kept++
		} else if inv.item >= 0 {
			return false
		}
	}
	return kept == len(original.invariants)
}
