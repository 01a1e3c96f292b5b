package mission

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// walk is a search through every state that a mission can reach, on each
// firmware that may fly it, and what that search has found.
type walk struct {
	plan        *flightPlan
	start       Start
	legs        *legSet
	constraints *constraints
	notes       *noteList
	// run is what the likeliest firmware does from the start.
	run stateGraph

	trace   *tracer
	reached []bool // for each item
	states  int    // how many have been followed
}

// spareStates bounds the work and memory that jumps may add to a walk.
const spareStates = 100_000

var errTangled = errors.New("the mission's jumps lead along too many different paths to check")

func (m *Mission) walk(o LegOptions) (*walk, error) {
	if err := o.Start.check(len(m.Items)); err != nil {
		return nil, err
	}
	plan := newFlightPlan(m, o)
	w := &walk{
		plan: plan, legs: newLegSet(plan.datum, len(m.Items)+2), constraints: newConstraints(), notes: &noteList{},
		reached: make([]bool, len(m.Items)),
	}
	w.trace = &tracer{plan: plan, legs: w.legs, constraints: w.constraints}
	defer w.legs.finish()
	s, located := plan.startState(w.notes)
	w.start = Start{Position: s.at, Altitude: s.altitude.exported(), Item: s.item, Airborne: s.airborne}
	if !located {
		w.trace.unknownPath(&s, "neither home nor any item has a position")
		return w, nil
	}
	w.noteAssumptions()
	w.noteDiversions()
	w.trace.crossUnexpanded(&s)
	var err error
	if w.run, err = w.follow(s); err != nil {
		return nil, err
	}
	if err := w.followEntries(s); err != nil {
		return nil, err
	}
	w.noteUnreached()
	return w, nil
}

// follow runs the mission from s on as each firmware would, and returns the
// graph of the likeliest.
func (w *walk) follow(s state) (likeliest stateGraph, err error) {
	for i, f := range w.plan.firmwares {
		w.trace.alternate = i > 0
		in := &interpreter{
			plan: w.plan, trace: w.trace, constraints: w.constraints, notes: w.notes, reached: w.reached,
			vehicle: &vehicle{firmware: f, airframe: w.plan.airframe, options: w.plan.options, notes: w.notes},
		}
		first := s
		if s.unlocated {
			first.onWings = w.plan.airframe != rotors
		} else {
			first = in.takeUp(s)
		}
		g, err := w.search(first, in)
		if err != nil {
			return likeliest, err
		}
		if i == 0 {
			likeliest = g
		}
	}
	return likeliest, nil
}

// search runs each state that can be reached from start once, depth first.
func (w *walk) search(start state, in *interpreter) (stateGraph, error) {
	type edge struct {
		to     state
		from   int // a node, or -1
		byJump bool
	}
	restart := in.vehicle.firmware == ArduPilot && !w.plan.options.Parameters.bit(missionOptions, keepJumpCountsBit)
	g := stateGraph{jumpsRestart: restart, nodes: make([]stateNode, 0, len(w.reached)+1-start.item)}
	var nodeOf map[state]int // nil if no jump is taken, since then no state comes twice
	if w.plan.branches {
		nodeOf = make(map[state]int, cap(g.nodes))
	}
	for pending := []edge{{to: start, from: -1}}; len(pending) > 0; {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		node, seen := len(g.nodes), false
		if nodeOf != nil {
			if node, seen = nodeOf[e.to]; !seen {
				node = len(g.nodes)
				nodeOf[e.to] = node
			}
		}
		if e.byJump {
			g.nodes[e.from].target = node
		} else if e.from >= 0 {
			g.nodes[e.from].onward = node
		}
		if seen {
			continue
		}
		if w.states++; w.states > spareStates+8*len(w.reached) {
			return g, errTangled
		}
		next, err := in.step(e.to)
		if err != nil {
			return g, fmt.Errorf("%s: %w", w.plan.label(e.to.item), err)
		}
		g.nodes = append(g.nodes, stateNode{item: e.to.item, onward: -1, target: -1, legsEnd: len(w.trace.flown)})
		if next.jumps {
			pending = append(pending, edge{next.target, node, true})
		}
		if next.goesOn {
			pending = append(pending, edge{next.onward, node, false})
		}
	}
	g.legs, w.trace.flown = w.trace.flown, nil
	return g, nil
}

// followEntries follows the sequences that the mission does not lead to, but
// that a failsafe, a script or the pilot can start.
func (w *walk) followEntries(s state) error {
	for i, it := range w.plan.items {
		if w.reached[i] || !it.facts().Entry || it.Command == CmdJumpTag && i < w.start.Item {
			continue
		}
		w.notes.add(noteSequenceEntry, i, w.plan.label(i))
		s.item, s.unlocated, s.airborne, s.coming = i, true, true, comingLeg{}
		if _, err := w.follow(s); err != nil {
			return err
		}
	}
	return nil
}

// noteAssumptions says what is taken for granted about the vehicle and the ground.
func (w *walk) noteAssumptions() {
	if w.plan.mission.Vehicle == 0 {
		w.notes.add(noteVehicleGuessed, -1, [...]string{rotors: "a multicopter", wings: "a fixed-wing aircraft", vtol: "a VTOL"}[w.plan.airframe])
	}
	noted := map[Frame]bool{FrameRelative: true}
	for i, it := range w.plan.items {
		frame := it.Frame.Plain()
		if noted[frame] || !it.hasDestination() || it.facts().Landing {
			continue
		}
		switch noted[frame] = true; {
		case frame == FrameTerrain:
			w.notes.add(noteTerrainFrame, i)
		case math.IsNaN(float64(w.plan.datum)):
			w.notes.add(noteHomeAltitudeUnknown, i)
		default:
			w.notes.add(noteSeaLevelFrame, i, w.plan.datum)
		}
	}
}

// noteDiversions names the settings and limits that let the vehicle leave its legs.
func (w *walk) noteDiversions() {
	const fewestJumps = 15 // that ArduPilot keeps count of, on small boards
	p := w.plan.options.Parameters
	if p.get(planeSoaring) != 0 {
		w.notes.add(noteSoaring, -1)
	}
	if p.get(copterAvoidance) != 0 {
		w.notes.add(noteAvoidance, -1)
	}
	counted := 0
	for i, j := range w.plan.jumps {
		if !j.taken || j.endless || !slices.Contains(w.plan.firmwares, ArduPilot) {
			continue
		}
		if counted++; counted == fewestJumps+1 {
			w.notes.add(noteJumpLimit, i, fewestJumps, w.plan.label(i))
		}
	}
}

// noteUnreached names the positions after the start that the mission never reaches.
func (w *walk) noteUnreached() {
	first, count := 0, 0
	for i, it := range slices.Backward(w.plan.items) {
		if !w.reached[i] && i >= w.start.Item && it.hasDestination() {
			first, count = i, count+1
		}
	}
	switch {
	case count == 1:
		w.notes.add(noteUnreachedItem, first, w.plan.label(first))
	case count > 1:
		w.notes.add(noteUnreachedItems, first, w.plan.label(first), count-1)
	}
}
