package mission

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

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
	jumped bool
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

// flownLeg is a Leg with what it takes to splice a detour into it.
type flownLeg struct {
	Leg
	gap    int
	jumped bool
	// departs is the altitude at Start.
	departs altitude
	// first and last are the altitudes between which a detour is flown.
	first, last altitude
	// join is set on an alternate leg that is mended by leading it to the start
	// of the leg that it stands in for, since one detour must serve both.
	join Position
}

type legKey struct {
	from, to, gap int
	start, end    Position
	kind          LegKind
	radius        float64
}

// walker follows a mission through every state that it can reach.
type walker struct {
	*Mission
	options  LegOptions
	airframe airframe
	datum    datum
	jumps    []jump
	surveys  []int // for each item, the survey that it belongs to, or -1
	opaque   map[int]unexpandedItem
	lastLand int

	firmware  Firmware
	alternate bool // a likelier firmware has been followed already
	steps     int
	pending   []state

	legs    []flownLeg
	index   map[legKey]int
	twins   map[int]int // the leg whose end each tangent shares
	reached []bool
	// anchored gives, for a navigation item, the last gap past which the mission
	// still relies on the vehicle being at that item.
	anchored map[int]int
	notes    []string
}

// spareStates bounds the work and memory that jumps may add to a walk.
const spareStates = 100_000

var errTangled = errors.New("the mission's jumps lead along too many different paths to check")

func (m *Mission) walk(o LegOptions) (*walker, error) {
	w := &walker{
		Mission: m, options: o, airframe: m.airframe(), datum: m.datum(), jumps: m.jumps(), surveys: m.surveys(),
		opaque: map[int]unexpandedItem{}, index: map[legKey]int{}, anchored: map[int]int{},
		twins:   map[int]int{},
		reached: make([]bool, len(m.Items)),
	}
	for _, u := range m.unexpanded() {
		w.opaque[u.before] = u
	}
	for i, it := range m.Items {
		if it.Command == CmdLand || it.Command == CmdVTOLLand {
			w.lastLand = i
		}
	}
	start, ok := w.start()
	if !ok {
		return w, nil
	}
	if err := w.follow(start, m.firmwares()); err != nil {
		return nil, err
	}
	if err := w.followEntries(start); err != nil {
		return nil, err
	}
	w.noteUnflown()
	w.sortLegs()
	return w, nil
}

// start returns the state on the ground at home, if the mission is anywhere.
func (w *walker) start() (s state, ok bool) {
	s = state{from: -1, leg: -1, altitude: aboveHome(0)}
	home, item := w.startingPoint()
	switch {
	case item >= 0:
		w.notef("Home is not known: it is taken to be at %s.", w.Label(item))
	case w.Home == nil && len(w.Items)+len(w.opaque) > 0:
		w.wander(&s, s.at, "neither home nor any item has a position")
		return s, false
	}
	s.at, s.home = home.Round(), home.Round()
	w.noteVehicle()
	w.noteFrames()
	w.crossOpaque(&s)
	return s, true
}

// follow runs the mission from s on, as each firmware would.
func (w *walker) follow(s state, firmwares []Firmware) error {
	for i, f := range firmwares {
		w.firmware, w.alternate = f, i > 0
		seen := map[state]struct{}{}
		w.pending = append(w.pending[:0], s)
		for len(w.pending) > 0 {
			next := w.pending[len(w.pending)-1]
			w.pending = w.pending[:len(w.pending)-1]
			if _, ok := seen[next]; ok {
				continue
			}
			seen[next] = struct{}{}
			if w.steps++; w.steps > spareStates+8*len(w.Items) {
				return errTangled
			}
			if err := w.step(next); err != nil {
				return fmt.Errorf("%s: %w", w.Label(next.item), err)
			}
		}
	}
	return nil
}

// followEntries follows the sequences that the mission does not lead to, but
// that a failsafe, a script or the pilot can start.
func (w *walker) followEntries(s state) error {
	for i, it := range w.Items {
		if w.reached[i] || !marksEntry(it.Command) {
			continue
		}
		w.notef("The mission does not lead to %s: the sequence that starts there is checked, but not the way to it.", w.Label(i))
		s.item, s.adrift, s.airborne, s.departure = i, true, true, departure{}
		if err := w.follow(s, w.firmwares()); err != nil {
			return err
		}
	}
	return nil
}

func marksEntry(c Command) bool {
	return c == CmdLandStart || c == cmdReturnPathStart || c == CmdJumpTag
}

// step runs one item, and queues the states that can follow it.
func (w *walker) step(s state) error {
	if s.item == len(w.Items) {
		w.finish(&s)
		return nil
	}
	w.reached[s.item] = true
	it := w.Items[s.item]
	switch {
	case isJump(it.Command):
		return w.jump(s)
	case navigates(it.Command):
		goesOn, err := w.navigate(&s, it)
		if err != nil || !goesOn {
			return err
		}
	default:
		w.apply(&s, it)
	}
	w.advance(s)
	return nil
}

// advance queues the item after s.item. The gap moves past items that belong to
// the last waypoint, and stays before the tags that head the next.
func (w *walker) advance(s state) {
	if !s.pinned && w.Items[s.item].Command != CmdJumpTag {
		s.gap = s.item + 1
	}
	s.item++
	w.crossOpaque(&s)
	w.pending = append(w.pending, s)
}

// emit records a leg that starts at s, and makes it the last one flown.
func (w *walker) emit(s *state, l flownLeg) {
	l.Speed = float64(s.speed)
	l.High += float64(s.lift)
	l.Alternate = l.Alternate || w.alternate
	key := legKey{l.From, l.To, l.gap, l.Start, l.End, l.Kind, l.Radius}
	i, ok := w.index[key]
	if ok {
		w.merge(&w.legs[i], l)
	} else {
		i = len(w.legs)
		w.index[key] = i
		w.legs = append(w.legs, l)
	}
	if s.leg >= 0 {
		w.legs[s.leg].Next = append(w.legs[s.leg].Next, i)
	}
	s.leg = i
}

// merge makes l stand for another pass over the same ground too.
func (w *walker) merge(l *flownLeg, pass flownLeg) {
	l.Low, l.High, l.Hold = min(l.Low, pass.Low), max(l.High, pass.High), max(l.Hold, pass.Hold)
	l.Alternate = l.Alternate && pass.Alternate
	if pass.Speed > 0 && (l.Speed == 0 || pass.Speed < l.Speed) {
		l.Speed = pass.Speed
	}
	if pass.Shape > l.Shape {
		l.Shape, l.Why = pass.Shape, pass.Why
	}
	// One detour serves every pass, so it keeps to the highest of them.
	if w.datum.height(pass.first) > w.datum.height(l.first) {
		l.first = pass.first
	}
	if w.datum.height(pass.last) > w.datum.height(l.last) {
		l.last = pass.last
	}
}

// sortLegs orders the legs by their first item, and mends Next.
func (w *walker) sortLegs() {
	for tangent, main := range w.twins {
		w.legs[tangent].Next = append(w.legs[tangent].Next, w.legs[main].Next...)
	}
	order := make([]int, len(w.legs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(w.legs[a].From, w.legs[b].From) })
	place := make([]int, len(order))
	sorted := make([]flownLeg, len(order))
	for i, old := range order {
		place[old], sorted[i] = i, w.legs[old]
	}
	for i := range sorted {
		next := sorted[i].Next
		for j, old := range next {
			next[j] = place[old]
		}
		slices.Sort(next)
		sorted[i].Next = slices.Compact(next)
	}
	w.legs, w.index = sorted, nil
}

// anchor records that what happens at s must happen where the vehicle is now.
func (w *walker) anchor(s *state) { w.anchored[s.from] = max(w.anchored[s.from], s.gap) }
