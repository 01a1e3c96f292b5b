package planner

// Route is a path and the towers that serve it.
type Route struct {
	// Path holds the start, every bend and the goal.
	Path []Point
	// Length is the length of Path.
	Length float64
	// Serving lists the disks that serve the path, in order, as indices into
	// the caller's slice. No shorter sequence serves the path, except from
	// MethodI and MethodII, which keep the sequence that the paper gives them.
	Serving []int
	// Handovers[i] is where Serving[i] hands over to Serving[i+1].
	Handovers []Handover
}

// Handover is a point at which a route changes tower. Except with MethodI, it
// lies on the rim of the disk being left.
type Handover struct {
	Point Point
	// Along is the distance from the start of the path.
	Along float64
}

// Stretch is a part of a path, given as distances from the path's start.
type Stretch struct{ From, To float64 }

// Length returns the length of the stretch.
func (s Stretch) Length() float64 { return s.To - s.From }

// Outage says how much loss of coverage is tolerated, in metres flown. The
// zero value tolerates none.
type Outage struct {
	// Distance is the longest tolerated unbroken loss of coverage.
	Distance float64
	// Recovery is the least distance back in coverage that ends an outage. Two
	// gaps with less than this between them are one outage, which includes the
	// part between them. At 0, touching coverage for an instant is enough.
	Recovery float64
}
