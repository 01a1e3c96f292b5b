package mission

import (
	"cmp"
	"slices"
)

// flownLeg is a Leg with what it takes to splice a detour into it.
type flownLeg struct {
	Leg
	rank int // its place in the list: From, but last for what ends the mission
	// gap is the item before which a detour goes. A leg through a chain of jumps
	// has a second choice, lastGap.
	gap, lastGap int
	jumped       bool
	// departs is the altitude at Start.
	departs altitude
	// first and last are the altitudes between which a detour is flown.
	first, last altitude
	// join is set on an alternate leg that is mended by leading it to the start
	// of the leg that it stands in for, since one detour must serve both.
	join Position
}

type legKey struct {
	from, to, gap, lastGap int
	start, end             Position
	kind                   LegKind
	radius                 float64
}

// emit records a leg that starts at s, and makes it the last one flown.
func (w *walker) emit(s *state, l flownLeg) {
	l.Speed, l.OwnSpeed = float64(s.speed), s.speed == 0 || l.Kind == LegReturn
	if l.rank = l.From; s.item == len(w.Items) {
		l.rank = s.item
	}
	l.High += float64(s.lift)
	l.Alternate = l.Alternate || w.alternate
	key := legKey{l.From, l.To, l.gap, l.lastGap, l.Start, l.End, l.Kind, l.Radius}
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
	l.Alternate, l.OwnSpeed = l.Alternate && pass.Alternate, l.OwnSpeed || pass.OwnSpeed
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
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(w.legs[a].rank, w.legs[b].rank) })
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

// duty is something that no detour may move: a leg that must keep its shape, or
// an item that must run at one spot.
type duty struct {
	item       int // -1 for a leg
	start, end Position
}

// perform records that the item at s must run where the vehicle is.
func (w *walker) perform(s *state) {
	w.anchor(s)
	w.duties[duty{s.item, s.at, s.at}] = true
}
