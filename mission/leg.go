package mission

import "math"

// LegKind says how a leg comes to be flown.
type LegKind uint8

// The kinds of leg.
const (
	LegStraight LegKind = iota // on to the next item
	LegJump                    // to the item that a jump leads to
	LegReturn                  // the way home of a return to launch
	LegClimb                   // straight up or down, as in a takeoff or landing
	LegLoiter                  // a circle about End, or a wait there if Radius is 0
)

// String returns the kind in one word.
func (k LegKind) String() string {
	return [...]string{"straight", "jump", "return", "climb", "loiter", "unknown"}[min(k, LegLoiter+1)]
}

// Shape says whether a leg's path is known, and whether it may be changed.
type Shape uint8

// The shapes, from the least to the most restrictive.
const (
	ShapeFree    Shape = iota // only its ends matter
	ShapeFixed                // must not be bent
	ShapeUnknown              // cannot be vouched for: Start and End are a sketch
)

// String returns the shape in one word.
func (s Shape) String() string {
	return [...]string{"free", "fixed", "unknown"}[min(s, ShapeUnknown)]
}

// Leg is a stretch that the vehicle may really fly.
type Leg struct {
	// From and To are the indices of the items at its ends. -1 is home, or as
	// From the track's start. They are equal for a climb or a loiter at an item.
	From, To   int
	Start, End Position
	// Low and High are the lowest and highest altitude above home on the leg.
	Low, High float64
	Kind      LegKind
	// Radius is that of a loiter circle, in metres.
	Radius float64
	// Direction is 1 if the circle is flown clockwise, -1 if not, and 0 if it may be either.
	Direction int8
	Shape     Shape
	// Why gives the reason for ShapeFixed and ShapeUnknown.
	Why string
	// Speed is the lowest speed that the mission may have set by then, in
	// metres a second, or 0 if it has set none.
	Speed float64
	// OwnSpeed says that the leg may be flown at the vehicle's own speed in place
	// of Speed: on a pass before that is set, or in a return to launch.
	OwnSpeed bool
	// Hold is the time spent at End, in seconds: +Inf for an unlimited loiter.
	// It leaves out the time that turns and climbs take.
	Hold float64
	// Turns is the number of circles that a loiter asks for at End.
	Turns float64
	// Alternate marks a leg that may be flown in place of another: by the other
	// autopilot, from the rim of a loiter circle, or to a rally point. It needs
	// coverage like any other, but does not add to the mission's length.
	Alternate bool
	// Next lists the indices of the legs that can be flown next.
	Next []int

	// StartAltitude and EndAltitude are the altitudes that a detour joins: the
	// highest of all passes. For a return, both are the one at which it cruises.
	StartAltitude, EndAltitude Altitude
	// Profiles lists each way in which the altitude may run along the leg.
	Profiles []Profile
	// LiftsOff and TouchesDown say that the leg may start or end on the ground.
	LiftsOff, TouchesDown bool
	// Passes is the number of times that the likeliest autopilot flies the leg,
	// with no jump counted yet at the start. It is +Inf in a loop that never ends,
	// or not within millions of items, and 0 for a leg that is only possible.
	Passes float64

	// OnWings says that the leg may be flown on wings, where Speed is an airspeed.
	OnWings bool
	// TopSpeed is the highest speed that the mission may have set by then, or 0.
	TopSpeed float64
	// MinGroundSpeed is the highest that the mission may have told ArduPlane not to
	// fall below, or 0. That is all that a ground speed means there.
	MinGroundSpeed float64
	// AcceptanceRadius is how near End the item lets the vehicle turn for the next,
	// or 0 for the vehicle's own. PassBy is how far beyond End it is told to fly
	// first. Both are in metres.
	AcceptanceRadius, PassBy float64
	// HoldsHeading marks a takeoff on wings that climbs along the heading of its
	// launch, which is not known. It is listed as a climb on the spot.
	HoldsHeading bool
}

// Band returns the lowest and highest altitude above sea level, over all of the
// leg's profiles, at fraction t of the way from Start to End. Over level ground,
// the extremes of any part of the leg are at that part's ends.
func (l Leg) Band(t float64, e Elevations) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, p := range l.Profiles {
		a, b := p.band(t, e)
		low, high = min(low, a), max(high, b)
	}
	return low, high
}
