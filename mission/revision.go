package mission

import (
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
)

// revision is a mission part way through rerouting, with its legs.
type revision struct {
	walk *walk
	// originalSlot gives, for each index up to and including the mission's length,
	// the number of the pilot's items that precede it. That is the index of one of
	// the pilot's items, and names the slot before it in a way that splices do not
	// change.
	originalSlot []int
}

// insertions holds the waypoints to add to a revision.
type insertions struct {
	// before maps an index to the waypoints that go before its item.
	before map[int][]Item
	// fromStart says that those before the active item mend the leg from the start,
	// so that the first of them becomes the active item.
	fromStart bool
}

// firstRevision takes all of a walk's items for the pilot's.
func firstRevision(w *walk) revision {
	r := revision{w, make([]int, len(w.plan.items)+1)}
	for i := range r.originalSlot {
		r.originalSlot[i] = i
	}
	return r
}

// inserted reports whether an index is that of an added waypoint.
func (r revision) inserted(item int) bool {
	return item >= 0 && item < len(r.walk.plan.items) && r.originalSlot[item] == r.originalSlot[item+1]
}

// inOriginalNumbers names the ends of a leg by the pilot's items on either side.
func (r revision) inOriginalNumbers(l Leg) Leg {
	l.From, l.Next = r.originalSlot[l.From+1]-1, nil
	if l.To >= 0 {
		if l.To = r.originalSlot[l.To]; l.To == r.originalSlot[len(r.walk.plan.items)] {
			l.To = -1
		}
	}
	return l
}

// with returns the next revision.
func (r revision) with(add insertions) (next revision, err error) {
	options := r.walk.plan.options
	for i, slot := range r.originalSlot {
		if options.Start != nil && i == r.walk.start.Item {
			options.Start = new(*options.Start)
			if options.Start.Item = len(next.originalSlot); !add.fromStart {
				options.Start.Item += len(add.before[i])
			}
		}
		for range len(add.before[i]) + 1 {
			next.originalSlot = append(next.originalSlot, slot)
		}
	}
	next.walk, err = r.walk.plan.mission.with(add.before).walk(options)
	return next, err
}

// splice adds the waypoints of a detour on l to add.
func (r revision) splice(add *insertions, l *flownLeg, detour []Waypoint) {
	plan := r.walk.plan
	if l.rejoinsMain() {
		detour = []Waypoint{{Position: l.mainStart}}
	}
	along := make([]float64, len(detour))
	last, length := l.Start, 0.0
	for i, w := range detour {
		length += geo.Distance(last, w.Position)
		along[i], last = length, w.Position
	}
	length += geo.Distance(last, l.End)
	items := add.before[l.slot]
	if l.Kind == LegReturn && plan.airframe == rotors && plan.datum.height(l.first) > plan.datum.height(l.departure) && detour[0].Position != l.Start {
		// The return would have climbed clear of obstacles before it set off.
		items = append(items, waypoint(l.Start, l.first))
	}
	for i, w := range detour {
		alt := plan.datum.between(l.first, l.last, along[i]/length)
		if w.Altitude != nil {
			alt = w.Altitude.stored()
		}
		items = append(items, waypoint(w.Position, alt))
	}
	if l.backwards {
		slices.Reverse(items)
	}
	add.before[l.slot] = items
	add.fromStart = add.fromStart || l.From < 0 && l.slot == r.walk.start.Item
	if !l.jumped || l.rejoinsMain() {
		return
	}
	// What follows a jump that has run out must still start at the same place.
	for i := l.slot; i < r.walk.constraints.lastDependent[l.From] && !plan.items[i].facts().Steers(); i++ {
		if plan.jumps[i].taken {
			add.before[i+1] = slices.Insert(add.before[i+1], 0, waypoint(l.Start, l.departure))
			break
		}
	}
}

func waypoint(p Position, a altitude) Item {
	return navigationItem(CmdWaypoint, a.frame, p, float64(a.z))
}
