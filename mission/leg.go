package mission

// LegOptions holds what the flown path depends on besides the mission.
type LegOptions struct {
	// ReturnAltitude is the height above home, in metres, to which the vehicle
	// climbs before it returns to launch. 0 means the autopilot's default.
	ReturnAltitude float64
	// LoiterRadius is the radius, in metres, of a winged vehicle's loiter that
	// names none. 0 means the autopilot's default.
	LoiterRadius float64
	// BendSurveys allows detours on survey lines and with the camera running.
	BendSurveys bool
	// Stored says that the items are the autopilot's own copy, and so will not be
	// adapted to it. Position 0,0 then does not mean "here" on PX4.
	Stored bool
}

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
	// From and To are the indices of the items at its ends; -1 is home. They
	// are equal for a climb or a loiter at an item.
	From, To   int
	Start, End Position
	// Low and High are the lowest and highest altitude above home on the leg.
	Low, High float64
	Kind      LegKind
	// Radius is that of a loiter circle, in metres.
	Radius float64
	Shape  Shape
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
	// Alternate marks a leg that may be flown in place of another: by the other
	// autopilot, from the rim of a loiter circle, or to a rally point. It needs
	// coverage like any other, but does not add to the mission's length.
	Alternate bool
	// Next lists the indices of the legs that can be flown next.
	Next []int
}

// Legs works out what the vehicle may really fly, ordered by the item at which
// each leg starts. A leg that is flown several times is listed once, with the
// widest band of altitudes. Where the firmware is not known, the legs of both
// PX4 and ArduPilot are listed. The notes tell the user what was assumed.
//
// It fails on a jump without a target, a position that is out of range, fence
// or rally items, and jumps so tangled that they cannot be followed in
// bounded time.
func (m *Mission) Legs(o LegOptions) (legs []Leg, notes []string, err error) {
	if err := m.onlyMissionItems(); err != nil {
		return nil, nil, err
	}
	w, err := m.walk(o)
	if err != nil {
		return nil, nil, err
	}
	for _, l := range w.legs {
		legs = append(legs, l.Leg)
	}
	return legs, w.notes, nil
}
