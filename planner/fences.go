package planner

// Polygon is a ring with optional holes. Rings may be concave and wound either
// way, and need not repeat their first vertex.
type Polygon struct {
	Outer []Point
	Holes [][]Point
}

// Area is the union of polygons and circles, which may overlap.
type Area struct {
	Polygons []Polygon
	Circles  []Disk
	// Margin takes the place of Fences.Margin for this area, if it is larger.
	Margin float64
}

// Fences limits where a path may go. The zero value allows everything. With no
// margin a path may touch a fence, but not cross it.
type Fences struct {
	// KeepIn lists areas that a path must stay inside, all of them at once.
	KeepIn []Area
	// KeepOut is the area that a path must stay out of.
	KeepOut Area
	// Margin is the least distance from the path to forbidden ground, in metres.
	Margin float64
}
