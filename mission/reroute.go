package mission

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
)

// Reroute returns a copy of m with detours spliced in, and the indices of the
// new items in it. Every item of m stays, in order and unchanged but for the
// numbers of jump targets.
//
// It calls detour for each ShapeFree leg, once. detour returns the points to
// fly between Start and End, or none if the leg is good or cannot be mended. The
// leg's From and To are indices of m's items, and its Next is nil. The points
// become waypoints within the leg's band of altitudes, after the actions that
// follow its first item.
//
// Legs can share items: a detour on a jump's leg is also flown when the jump
// has run out. Legs that a splice changes are therefore offered to detour too,
// and two more kinds of waypoint may be added. One leads back to the start of a
// jump's leg, when what follows the jump must happen there. The other leads an
// Alternate leg to the start of the leg that it stands in for. Legs that no set
// of detours serves together are left alone, so check the Legs of the result.
func (m *Mission) Reroute(ctx context.Context, o LegOptions, detour func(context.Context, Leg) ([]Position, error)) (out *Mission, inserted []int, err error) {
	r := rerouter{options: o, detour: detour, answers: map[span][]answer{}, hopeless: map[int]bool{}}
	r.restart(m)
	for changed := true; changed; {
		if changed, err = r.round(ctx); err != nil {
			return nil, nil, err
		}
		if r.giveUp() {
			r.restart(m)
		}
	}
	for i := range r.mission.Items {
		if r.before[i] == r.before[i+1] {
			inserted = append(inserted, i)
		}
	}
	return r.mission, inserted, nil
}

// maxSplices is how often one place between two of the pilot's items is mended
// before its legs are taken to undo each other's detours for ever.
const maxSplices = 8

type rerouter struct {
	options LegOptions
	detour  func(context.Context, Leg) ([]Position, error)
	answers map[span][]answer

	mission *Mission
	// before counts the pilot's items that precede each index of mission, up to
	// and including its length. It so names places in a way that splices keep.
	before   []int
	splices  map[int]int
	hopeless map[int]bool
}

// span is the ground that a leg covers.
type span struct{ start, end Position }

// answer is what detour said, or implied, for a span flown in a certain way.
type answer struct {
	low, high, speed float64
	points           []Position
}

// holdsFor reports whether l is flown within the answer's terms, allowing for
// altitudes rounded to float32.
func (a answer) holdsFor(l Leg) bool {
	const slack = 0.01
	return l.Low >= a.low-slack && l.High <= a.high+slack && l.Speed == a.speed
}

func (r *rerouter) restart(m *Mission) {
	r.mission, r.before = m.with(nil)
	r.before = append(r.before, len(m.Items))
	r.splices = map[int]int{}
}

// giveUp marks the places that do not settle, and reports whether there are any.
func (r *rerouter) giveUp() (found bool) {
	for place, count := range r.splices {
		if count > maxSplices {
			r.hopeless[place], found = true, true
		}
	}
	return found
}

// round mends as many legs as cannot affect each other.
func (r *rerouter) round(ctx context.Context) (changed bool, err error) {
	w, err := r.mission.walk(r.options)
	if err != nil {
		return false, err
	}
	legs := slices.DeleteFunc(w.legs, func(l flownLeg) bool {
		return l.Shape != ShapeFree || r.hopeless[r.before[l.gap]] || l.joins() && l.join == l.End
	})
	// A splice moves the start of legs with a later gap, so those must wait.
	slices.SortStableFunc(legs, func(a, b flownLeg) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.gap, b.gap))
	})
	added := map[int][]Item{}
	busyFrom, busyTo := map[int]bool{}, map[int]bool{}
	for _, l := range legs {
		if busyFrom[l.From] || busyTo[l.To] || added[l.gap] != nil {
			busyFrom[l.From] = true
			continue
		}
		points, err := r.ask(ctx, l)
		if err != nil {
			return false, err
		}
		if len(points) > 0 {
			w.splice(added, l, points)
			r.splices[r.before[l.gap]]++
			// Jumps to an action just before the gap run into the detour too.
			busyFrom[l.From], busyTo[l.To] = true, l.gap > l.From+1
		}
	}
	r.insert(added)
	return len(added) > 0, nil
}

func (l flownLeg) joins() bool { return l.join != Position{} }

// ask returns the points to insert into a leg.
func (r *rerouter) ask(ctx context.Context, l flownLeg) ([]Position, error) {
	points, err := r.lookUp(ctx, l.Leg)
	if len(points) > 0 && l.joins() {
		return []Position{l.join}, nil
	}
	return points, err
}

// lookUp calls detour unless its answer is known. The legs of a detour are as
// good as the detour.
func (r *rerouter) lookUp(ctx context.Context, l Leg) ([]Position, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, a := range r.answers[span{l.Start, l.End}] {
		if a.holdsFor(l) {
			return a.points, nil
		}
	}
	l.From, l.Next = r.before[l.From+1]-1, nil
	if l.To >= 0 {
		if l.To = r.before[l.To]; l.To == r.before[len(r.before)-1] {
			l.To = -1
		}
	}
	points, err := r.detour(ctx, l)
	if err != nil {
		return nil, err
	}
	path := []Position{l.Start}
	for _, p := range points {
		if !p.Valid() {
			return nil, fmt.Errorf("the detour from %v to %v holds the invalid position %v", l.Start, l.End, p)
		}
		path = append(path, storable(p))
	}
	path = slices.Compact(append(path, l.End))
	points = path[1:max(1, len(path)-1)]
	r.remember(l, span{l.Start, l.End}, points)
	for i := range len(path) - 1 {
		r.remember(l, span{path[i], path[i+1]}, nil)
	}
	return points, nil
}

func (r *rerouter) remember(l Leg, s span, points []Position) {
	r.answers[s] = append(r.answers[s], answer{l.Low, l.High, l.Speed, points})
}

// storable returns p as an item holds it. 0,0 would mean "here".
func storable(p Position) Position {
	if p = p.Round(); p == (Position{}) {
		p.Lon = 1e-7
	}
	return p
}

func (r *rerouter) insert(added map[int][]Item) {
	var before []int
	for i, count := range r.before {
		for range len(added[i]) + 1 {
			before = append(before, count)
		}
	}
	r.mission, _ = r.mission.with(added)
	r.before = before
}

// splice adds the waypoints of a detour on l to added.
func (w *walker) splice(added map[int][]Item, l flownLeg, points []Position) {
	along := make([]float64, len(points))
	last, length := l.Start, 0.0
	for i, p := range points {
		length += geo.Distance(last, p)
		along[i], last = length, p
	}
	length += geo.Distance(last, l.End)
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
