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
	// Start is where the flight begins. nil means on the ground at home, with the
	// first item active.
	Start *Start
	// Parameters are the autopilot's own, or nil with no vehicle to ask. They win
	// over ReturnAltitude.
	Parameters *Parameters
}

// Start is the state of the vehicle when a flight begins.
type Start struct {
	Position Position
	// Altitude counts only when the vehicle is airborne.
	Altitude Altitude
	// Item is the index of the active item, which runs first.
	Item     int
	Airborne bool
}

// Track is all that a vehicle may fly of a mission, in three dimensions.
type Track struct {
	Start Start
	// Legs are ordered by the item at which each starts. A leg that is flown
	// several times is listed once.
	Legs []Leg
	// Notes tell the user what was assumed, and what was not checked.
	Notes []Note
}

// Track works out what the vehicle may really fly. Where the firmware is not
// known, the legs of both PX4 and ArduPilot are listed.
//
// It fails on a jump without a target, a position or a start that is out of
// range, fence or rally items, and jumps so tangled that they cannot be followed
// in bounded time.
func (m *Mission) Track(o LegOptions) (*Track, error) {
	if err := m.onlyMissionItems(); err != nil {
		return nil, err
	}
	w, err := m.walk(o)
	if err != nil {
		return nil, err
	}
	t := &Track{Start: w.start, Notes: w.notes.list}
	if n := len(w.legs.list); n > 0 {
		t.Legs = make([]Leg, n)
	}
	for i := range t.Legs {
		t.Legs[i] = w.legs.list[i].Leg
	}
	for recorded, passes := range w.run.passes(w.plan.jumps, len(t.Legs)) {
		t.Legs[w.legs.sorted[recorded]].Passes = passes
	}
	return t, nil
}

// Legs returns the legs of the mission's Track, and the texts of its notes.
func (m *Mission) Legs(o LegOptions) (legs []Leg, notes []string, err error) {
	t, err := m.Track(o)
	if err != nil {
		return nil, nil, err
	}
	for _, n := range t.Notes {
		notes = append(notes, n.Text)
	}
	return t.Legs, notes, nil
}
