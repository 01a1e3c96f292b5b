package mission

import (
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
)

// draft is a mission part way through rerouting, with its legs.
type draft struct {
	*walker
	// before counts the pilot's items that precede each index, up to and
	// including the mission's length. That count names a site, a place between two
	// of the pilot's items, in a way that splices do not change.
	before []int
}

func newDraft(w *walker) draft {
	d := draft{w, make([]int, len(w.Items)+1)}
	for i := range d.before {
		d.before[i] = i
	}
	return d
}

// asPilotSeesIt names the ends of a leg by the pilot's items on either side.
func (d draft) asPilotSeesIt(l Leg) Leg {
	l.From, l.Next = d.before[l.From+1]-1, nil
	if l.To >= 0 {
		if l.To = d.before[l.To]; l.To == d.before[len(d.Items)] {
			l.To = -1
		}
	}
	return l
}

func (d draft) insert(added map[int][]Item) (next draft, err error) {
	for i, count := range d.before {
		for range len(added[i]) + 1 {
			next.before = append(next.before, count)
		}
	}
	next.walker, err = d.with(added).walk(d.options)
	return next, err
}

// keepsDutiesOf reports whether d does all that the original must, and runs no
// item anywhere else.
func (d draft) keepsDutiesOf(original draft) bool {
	kept := 0
	for duty := range d.duties {
		if duty.item >= 0 {
			duty.item = d.before[duty.item]
		}
		if original.duties[duty] {
			kept++
		} else if duty.item >= 0 {
			return false
		}
	}
	return kept == len(original.duties)
}

// splice adds the waypoints of a detour on l to added.
func (w *walker) splice(added map[int][]Item, l flownLeg, points []Position) {
	if l.joins() {
		points = []Position{l.join}
	}
	along := make([]float64, len(points))
	last, length := l.Start, 0.0
	for i, p := range points {
		length += geo.Distance(last, p)
		along[i], last = length, p
	}
	length += geo.Distance(last, l.End)
	if l.Kind == LegReturn && w.airframe == rotors && w.datum.height(l.first) > w.datum.height(l.departs) {
		// The return would have climbed clear of obstacles before it set off.
		added[l.gap] = append(added[l.gap], waypoint(l.Start, l.first))
	}
	for i, p := range points {
		added[l.gap] = append(added[l.gap], waypoint(p, w.datum.between(l.first, l.last, along[i]/length)))
	}
	// What follows a jump that has run out must still start at the same place.
	for i := l.gap; l.jumped && !l.joins() && i < w.anchored[l.From] && !navigates(w.Items[i].Command); i++ {
		if w.jumps[i].taken {
			added[i+1] = slices.Insert(added[i+1], 0, waypoint(l.Start, l.departs))
			break
		}
	}
}

func waypoint(p Position, a altitude) Item { return navigate(CmdWaypoint, a.frame, p, float64(a.z)) }
