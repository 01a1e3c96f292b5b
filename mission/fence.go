package mission

// Zone is a polygon or, when Radius is above 0, a circle.
type Zone struct {
	// Name tells the user which zone is meant. It may be text from a file.
	Name string
	// Outer and Holes are rings that do not repeat their first vertex.
	Outer []Position
	Holes [][]Position
	// Center and Radius, in metres, describe a circle.
	Center Position
	Radius float64
}

// Fence says where a vehicle may fly. The zero value allows everything.
type Fence struct {
	// KeepIn lists groups of zones. The vehicle must be inside some zone of
	// every group. Autopilots demand every inclusion zone at once, so each of
	// theirs is a group of its own.
	KeepIn [][]Zone
	// KeepOut lists the zones that the vehicle must stay out of.
	KeepOut []Zone
}

// And returns the fence that demands all that f and g demand.
func (f Fence) And(g Fence) Fence {
	return Fence{
		KeepIn:  append(append([][]Zone(nil), f.KeepIn...), g.KeepIn...),
		KeepOut: append(append([]Zone(nil), f.KeepOut...), g.KeepOut...),
	}
}
