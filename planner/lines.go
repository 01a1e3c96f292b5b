package planner

// Covers reports whether the whole line from a to b is covered. Like Permits, it
// uses the Map's index, for searches of the caller's own. Verify remains the judge.
func (m *Map) Covers(a, b Point) bool {
	return a.inRange() && b.inRange() && m.index.covers(a, b)
}

// Permits reports whether the whole line from a to b keeps to the fences and
// their margin. Calls take turns with each other and with Shortest.
func (m *Map) Permits(a, b Point) bool {
	s := <-m.idle
	defer func() { m.idle <- s }()
	return a.inRange() && b.inRange() && s.fences.allowsPoint(a) && s.fences.allowsLeg(a, b)
}
