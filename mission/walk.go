package mission

import (
	"errors"
	"fmt"
)

// walker follows a mission through every state that it can reach.
type walker struct {
	*Mission
	options   LegOptions
	airframe  airframe
	datum     datum
	jumps     []jump
	surveys   []int // for each item, the survey that it belongs to, or -1
	opaque    []unexpandedItem
	lastLand  int
	firmwares []Firmware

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
	duties   map[duty]bool
	notes    []string
}

// spareStates bounds the work and memory that jumps may add to a walk.
const spareStates = 100_000

var errTangled = errors.New("the mission's jumps lead along too many different paths to check")

func (m *Mission) walk(o LegOptions) (*walker, error) {
	w := &walker{
		Mission: m, options: o, airframe: m.airframe(), datum: m.datum(), jumps: m.jumps(), surveys: m.surveys(),
		opaque: m.unexpanded(), firmwares: m.firmwares(), index: map[legKey]int{}, anchored: map[int]int{},
		duties: map[duty]bool{}, twins: map[int]int{},
		reached: make([]bool, len(m.Items)),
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
	if err := w.follow(start); err != nil {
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
		w.notef("home is not known: it is taken to be at %s", w.label(item))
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
func (w *walker) follow(s state) error {
	for i, f := range w.firmwares {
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
				return fmt.Errorf("%s: %w", w.label(next.item), err)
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
		w.notef("the mission does not lead to %s: the sequence that starts there is checked, but not the way to it", w.label(i))
		s.item, s.adrift, s.airborne, s.departure = i, true, true, departure{}
		if err := w.follow(s); err != nil {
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

func (w *walker) label(item int) string { return w.labelAmong(w.opaque, item) }
