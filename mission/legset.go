package mission

import (
	"cmp"
	"slices"
)

// flownLeg is a Leg with what it takes to splice a detour into it.
type flownLeg struct {
	Leg
	profile Profile // of the pass that is being recorded
	rank    int     // its place in the list: From, but last for what ends the mission
	// slot is the index of the item before which a detour goes. A leg through a
	// chain of jumps has a second choice, lastSlot.
	slot, lastSlot int
	jumped         bool
	// backwards says that the leg is flown against the order of the items.
	backwards bool
	// departure is the altitude at which the vehicle reaches the slot.
	departure altitude
	// first and last are the altitudes between which a detour is flown.
	first, last altitude
	// mainStart is set on an alternate leg that is mended by leading it to the
	// start of the leg that it stands in for, since one detour must serve both.
	mainStart Position
}

func (l *flownLeg) rejoinsMain() bool { return l.mainStart != Position{} }

// legKey is what two passes must share to be one leg.
type legKey struct {
	from, to, slot, lastSlot int
	start, end               Position
	kind                     LegKind
	radius                   float64
}

// legSet gathers legs, and merges the passes over each.
type legSet struct {
	datum datum
	list  []flownLeg
	index map[legKey]int
	// tangents maps each tangent from a loiter circle to the leg from the circle's
	// centre, whose end it shares.
	tangents map[int]int
	// sorted gives, after finish, the place in list of each index that add returned.
	sorted []int
}

func newLegSet(d datum, expected int) *legSet {
	return &legSet{datum: d, list: make([]flownLeg, 0, expected), index: make(map[legKey]int, expected), tangents: map[int]int{}}
}

// add records a pass that follows the leg with index previous, or -1, and returns
// the index of its leg.
func (set *legSet) add(pass *flownLeg, previous int) int {
	key := legKey{pass.From, pass.To, pass.slot, pass.lastSlot, pass.Start, pass.End, pass.Kind, pass.Radius}
	i, known := set.index[key]
	if known {
		set.merge(&set.list[i], pass)
	} else {
		i = len(set.list)
		set.index[key] = i
		set.list = append(set.list, *pass)
	}
	set.addProfile(i, pass.profile)
	if previous >= 0 {
		set.list[previous].Next = append(set.list[previous].Next, i)
	}
	return i
}

// addProfile skips the commonest repeat, and leaves the others to finish.
func (set *legSet) addProfile(leg int, p Profile) {
	if l := &set.list[leg]; len(l.Profiles) == 0 || l.Profiles[len(l.Profiles)-1] != p {
		l.Profiles = append(l.Profiles, p)
	}
}

// merge makes l stand for another pass over the same ground too.
func (set *legSet) merge(l, pass *flownLeg) {
	l.Low, l.High, l.Hold = min(l.Low, pass.Low), max(l.High, pass.High), max(l.Hold, pass.Hold)
	l.Alternate, l.OwnSpeed = l.Alternate && pass.Alternate, l.OwnSpeed || pass.OwnSpeed
	l.LiftsOff, l.TouchesDown = l.LiftsOff || pass.LiftsOff, l.TouchesDown || pass.TouchesDown
	l.OnWings, l.HoldsHeading = l.OnWings || pass.OnWings, l.HoldsHeading || pass.HoldsHeading
	l.TopSpeed, l.MinGroundSpeed = max(l.TopSpeed, pass.TopSpeed), max(l.MinGroundSpeed, pass.MinGroundSpeed)
	l.AcceptanceRadius, l.PassBy = max(l.AcceptanceRadius, pass.AcceptanceRadius), max(l.PassBy, pass.PassBy)
	if pass.Speed > 0 && (l.Speed == 0 || pass.Speed < l.Speed) {
		l.Speed = pass.Speed
	}
	if pass.Direction != l.Direction {
		l.Direction = 0
	}
	if pass.Shape > l.Shape {
		l.Shape, l.Why = pass.Shape, pass.Why
	}
	// One detour serves every pass, so it keeps to the highest of them.
	if set.datum.height(pass.first) > set.datum.height(l.first) {
		l.first = pass.first
	}
	if set.datum.height(pass.last) > set.datum.height(l.last) {
		l.last = pass.last
	}
}

// finish orders the legs by their first item, and completes their fields.
func (set *legSet) finish() {
	for tangent, main := range set.tangents {
		set.list[tangent].Next = append(set.list[tangent].Next, set.list[main].Next...)
	}
	set.sort()
	for i := range set.list {
		l := &set.list[i]
		for k, recorded := range l.Next {
			l.Next[k] = set.sorted[recorded]
		}
		slices.Sort(l.Next)
		slices.SortFunc(l.Profiles, compareProfiles)
		l.Next, l.Profiles = slices.Compact(l.Next), slices.Compact(l.Profiles)
		l.StartAltitude, l.EndAltitude = l.first.exported(), l.last.exported()
	}
	set.index = nil
}

func (set *legSet) sort() {
	order := make([]int, len(set.list))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(set.list[a].rank, set.list[b].rank) })
	if slices.IsSorted(order) {
		set.sorted = order
		return
	}
	list := make([]flownLeg, len(order))
	set.sorted = make([]int, len(order))
	for i, recorded := range order {
		set.sorted[recorded], list[i] = i, set.list[recorded]
	}
	set.list = list
}

func compareProfiles(a, b Profile) int {
	return cmp.Or(cmp.Compare(a.Start.Metres, b.Start.Metres), cmp.Compare(a.End.Metres, b.End.Metres),
		cmp.Compare(a.Start.Frame, b.Start.Frame), cmp.Compare(a.End.Frame, b.End.Frame), cmp.Compare(a.Slope, b.Slope))
}
