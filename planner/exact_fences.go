package planner

// fenceMap tests legs against the fences by brute force.
type fenceMap struct {
	Fences
	pivots []struct {
		fan
		visits []int32
	}
}

type fenceSweep struct{}

func newFenceMap(f Fences) *fenceMap { return &fenceMap{Fences: f} }

func (f *fenceMap) empty() bool {
	return len(f.KeepIn)+len(f.KeepOut.Polygons)+len(f.KeepOut.Circles) == 0
}
func (f *fenceMap) allowsPoint(p Point) bool  { return f.allowsLeg(p, p) }
func (f *fenceMap) allowsLeg(a, b Point) bool { return f.empty() || f.Check([]Point{a, b}) == nil }

func (s *exactSearch) leavePivot(int32)                         {}
func (s *exactSearch) sweepFences(b *beam, _ Disk) []sector     { return []sector{b.sector} }
func (s *exactSearch) lengthOnLeaving(b *beam, _ Point) float64 { return s.visits[b.from].length }
func (s *exactSearch) reaches(b *beam, _, to Point) bool        { return s.fences.allowsLeg(b.center, to) }
func (s *exactSearch) wrap(path []Point, f fan, _, _ Point) ([]Point, bool) {
	return append(path, f.center), true
}
