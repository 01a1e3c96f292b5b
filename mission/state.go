package mission

// state is all that decides what the vehicle does from one item on. It holds no
// jump counters, so following every state once visits each leg that can be
// flown, however often loops repeat.
type state struct {
	item int // the next item to run
	from int // the last navigation item, or -1
	leg  int // the last leg, or -1

	at       Position
	altitude altitude
	airborne bool
	adrift   bool // at the start of a sequence that is entered from anywhere

	home     Position
	homeLost bool
	lift     float32 // how far above the ground a new home may have been set
	speed    float32
	camera   cameras
	landing  landingStage

	departure
}

// departure is what has built up, since the last navigation item, for the leg
// that is about to start.
type departure struct {
	// gap is the item before which a detour goes, and pinned says that passing
	// further items does not move it.
	gap    int
	pinned bool
	// jumped says that a jump has been taken, and jumpGap is the gap before the
	// first one.
	jumped  bool
	jumpGap int
	// departs is the altitude at the jump, if a later item may have changed it.
	departs altitude
	// acted says that an action past the gap must happen where the leg starts.
	acted bool
	// shape is the least that the leg's shape can be.
	shape Shape
	why   string
	// rim is the radius of the circle that the vehicle leaves, and side is 1 if
	// it turns clockwise, -1 if not, and 0 if it may leave anywhere.
	rim  float32
	side int8
	// join is where the other autopilot starts the leg, if that is elsewhere.
	join Position
}

// restrict makes the coming leg at least as restricted as shape.
func (d *departure) restrict(shape Shape, why string) {
	if shape > d.shape {
		d.shape, d.why = shape, why
	}
}
