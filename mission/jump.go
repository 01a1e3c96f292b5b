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
	// looped says that it may be reached again, and so run out of repeats.
	looped bool
}

func isJump(c Command) bool { return c == CmdJump || c == CmdJumpToTag }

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
		if !isJump(it.Command) {
			continue
		}
		j := jump{taken: it.Params[1] >= 1 || it.Params[1] <= -1, endless: it.Params[1] == -1}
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

// jump queues both ways on from a jump: to its target while it has repeats
// left, and past it when it has none.
func (w *walker) jump(s state) error {
	it, j := w.Items[s.item], w.jumps[s.item]
	if !j.taken {
		w.advance(s)
		return nil
	}
	switch {
	case j.target < 0 && it.Command == CmdJumpToTag:
		return fmt.Errorf("the mission has no tag %v", it.Params[0])
	case j.target < 0:
		return fmt.Errorf("its target, %v, is not one of the items 1 to %d", it.Params[0], len(w.Items))
	}
	taken := s
	if !s.jumped {
		taken.jumpGap = s.gap
	}
	taken.item, taken.jumped, taken.pinned = j.target, true, true
	w.pending = append(w.pending, taken)

	goesPast := j.looped && !j.endless
	if it.Params[1] < 0 && (w.Firmware == PX4 || !j.endless) {
		// PX4 casts the count to an unsigned number: 0 or thousands, by processor.
		w.notef("the autopilot may take the negative count of %s for none or for ever: both are checked", w.label(s.item))
		goesPast = true
	}
	if goesPast {
		// A detour before the jump would be shared with the jump's own leg.
		s.pinned, s.gap = false, s.item+1
		w.advance(s)
	}
	return nil
}
