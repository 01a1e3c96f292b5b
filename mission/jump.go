package mission

import (
	"fmt"
	"math"
)

// jump is what an item does to the order of a mission. It is the zero value for
// items that are not jumps.
type jump struct {
	target int // an item's index, or -1 if there is no such item
	// taken says that the jump repeats at least once.
	taken bool
	// endless says that its count is -1, which ArduPilot takes for "for ever".
	endless bool
	// repeats is how often it is taken before the mission goes past it: +Inf for a
	// negative count.
	repeats float64
	// looped says that it may be reached again, and so run out of repeats.
	looped bool
}

// jumpTarget returns the index that a DO_JUMP leads to in a list of n items.
func jumpTarget(it Item, n int) (index int, ok bool) {
	if number := it.Params[0]; it.Command == CmdJump && number >= 1 && number < float32(n+1) {
		return int(number) - 1, true
	}
	return -1, false
}

func (m *Mission) jumps() []jump {
	tags := map[float64]int{}
	for i := len(m.Items) - 1; i >= 0; i-- { // the first of equal tags wins
		if it := m.Items[i]; it.Command == CmdJumpTag {
			tags[math.Trunc(float64(it.Params[0]))] = i
		}
	}
	jumps := make([]jump, len(m.Items))
	earliest := len(m.Items) // the first item that a jump from here on leads to
	for i := len(m.Items) - 1; i >= 0; i-- {
		it := m.Items[i]
		if !it.facts().Jump {
			continue
		}
		j := jump{taken: it.Params[1] >= 1 || it.Params[1] <= -1, endless: it.Params[1] == -1}
		if j.repeats = math.Trunc(float64(it.Params[1])); j.repeats < 0 {
			j.repeats = math.Inf(1)
		}
		j.target, _ = jumpTarget(it, len(m.Items))
		if tagged, ok := tags[math.Trunc(float64(it.Params[0]))]; ok && it.Command == CmdJumpToTag {
			j.target = tagged
		}
		if j.taken && j.target >= 0 {
			earliest = min(earliest, j.target)
		}
		j.looped = earliest <= i
		jumps[i] = j
	}
	return jumps
}

// jump runs a jump item, which has two ways on: to its target while it has
// repeats left, and past it when it has none.
func (in *interpreter) jump(s state) (next successors, err error) {
	it, j := in.plan.items[s.item], in.plan.jumps[s.item]
	switch {
	case !j.taken:
		return in.advance(s), nil
	case j.target < 0 && it.Command == CmdJumpToTag:
		return next, fmt.Errorf("the mission has no tag %v", it.Params[0])
	case j.target < 0:
		return next, fmt.Errorf("its target, %v, is not one of the items 1 to %d", it.Params[0], len(in.plan.items))
	}
	taken := s
	if !s.coming.jumped {
		taken.coming.jumpSlot = s.coming.slot
	}
	taken.item, taken.coming.jumped, taken.coming.slotFixed = j.target, true, true

	goesPast := j.looped && !j.endless
	if it.Params[1] < 0 && (in.plan.mission.Firmware == PX4 || !j.endless) {
		// PX4 casts the count to an unsigned number: 0 or thousands, by processor.
		in.notes.add(noteNegativeRepeats, s.item, in.plan.label(s.item))
		goesPast = true
	}
	if goesPast {
		// A detour before the jump would be shared with the jump's own leg.
		s.coming.slotFixed, s.coming.slot = false, s.item+1
		next = in.advance(s)
	}
	next.target, next.jumps = taken, true
	return next, nil
}
