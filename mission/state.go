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
	// onWings is true of a plane, and of a VTOL between its transitions.
	onWings bool
	// unlocated says that at and altitude mean nothing yet, at the start of a
	// sequence that can be entered from anywhere.
	unlocated bool

	home        Position
	homeUnknown bool
	homeRaised  float32 // how far above the ground a new home may have been set

	speed, minGroundSpeed float32 // as the mission has set them, or 0
	// speedUnsure says that an item before the start set the speed, so that the
	// autopilot may have forgotten it.
	speedUnsure bool
	camera      cameras
	landing     landingStage

	coming comingLeg
}

// comingLeg is what has built up, since the last navigation item, for the leg
// that is about to start.
type comingLeg struct {
	// slot is the index of the item before which a detour goes. slotFixed says
	// that passing further items does not move it.
	slot      int
	slotFixed bool
	// jumped says that a jump has been taken, and jumpSlot is the slot before the
	// first one.
	jumped   bool
	jumpSlot int
	// slotAltitude is the altitude at the slot, if it may have changed since.
	slotAltitude altitude
	// actionAtStart says that an action past the slot must happen where the leg
	// starts.
	actionAtStart bool
	// returns makes the leg part of a return. backwards says that it runs against
	// the order of the items, and level that a detour keeps its first altitude.
	returns, backwards, level bool
	// shape is the least that the leg's shape can be.
	shape Shape
	why   string
	// circle is the loiter from which the leg starts, if any.
	circle exitCircle
	// mainStart is where the likelier autopilot starts the leg, if that is elsewhere.
	mainStart Position
}

// exitCircle is a loiter circle that the vehicle leaves along a tangent.
type exitCircle struct {
	radius float32
	// direction is 1 for clockwise, -1 for anticlockwise, and 0 if it may be either.
	direction int8
}

// restrict makes the leg at least as restricted as shape.
func (c *comingLeg) restrict(shape Shape, why string) {
	if shape > c.shape {
		c.shape, c.why = shape, why
	}
}

// leaveItem makes the item at s the one that the next leg starts from.
func (s *state) leaveItem() {
	s.from = s.item
	s.coming.slotFixed, s.coming.jumped, s.coming.returns, s.coming.slotAltitude = false, false, false, altitude{}
}

// profileTo returns the profile from the vehicle's altitude to another.
func (s *state) profileTo(end altitude, slope Slope) Profile {
	if !s.airborne {
		return Profile{onGround, end.exported(), slope}
	}
	return Profile{s.altitude.exported(), end.exported(), slope}
}

// landingStage says how far into a DO_LAND_START sequence the vehicle is.
type landingStage uint8

const (
	enRoute landingStage = iota
	toLandingSequence
	inLandingSequence
)
