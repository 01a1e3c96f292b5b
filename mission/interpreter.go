package mission

// interpreter runs single items as one vehicle would. It keeps no state of its
// own: each item changes the state that it is given, and leaves legs with trace.
// Its methods are in a file for each kind of item.
type interpreter struct {
	plan        *flightPlan
	vehicle     *vehicle
	trace       *tracer
	constraints *constraints
	notes       *noteList
	reached     []bool // for each item
}

// successors holds the states that can follow an item.
type successors struct {
	// onward is at the next item in the list, and target is where a jump leads.
	onward, target state
	// goesOn and jumps say which of the two there are.
	goesOn, jumps bool
}

// step runs the item at s.
func (in *interpreter) step(s state) (successors, error) {
	if s.item == len(in.plan.items) {
		return in.finish(s)
	}
	in.reached[s.item] = true
	switch it := in.plan.items[s.item]; {
	case it.facts().Jump:
		return in.jump(s)
	case it.Command == CmdReturnToLaunch:
		return in.returnToLaunch(s)
	case it.facts().Steers():
		if goesOn, err := in.navigate(&s, it); err != nil || !goesOn {
			return successors{}, err
		}
	default:
		in.act(&s, it)
	}
	return in.advance(s), nil
}

// advance goes on to the item after s.item. The slot for a detour moves past
// items that belong to the last waypoint, and stays before the tags that head
// the next.
func (in *interpreter) advance(s state) successors {
	if !s.coming.slotFixed && in.plan.items[s.item].Command != CmdJumpTag {
		s.coming.slot = s.item + 1
	}
	s.item++
	in.trace.crossUnexpanded(&s)
	return successors{onward: s, goesOn: true}
}
