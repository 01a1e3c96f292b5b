package mission

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Reroute returns a copy of m with detours spliced in, and the indices of the
// new items in it. Every item of m stays, in order and unchanged but for the
// numbers of jump targets.
//
// It calls detour for each ShapeFree leg, once. detour returns the points to
// fly between Start and End, or none if the leg is good or cannot be mended. The
// leg's From and To are indices of m's items, and its Next is nil. The points
// become waypoints within the leg's band of altitudes, after the actions that
// follow its first item. A multicopter's return gets one more at its start, if
// it has to climb there.
//
// Legs can share items: a detour on a jump's leg is also flown when the jump
// has run out. Legs that a splice changes are therefore offered to detour too,
// and two more kinds of waypoint may be added. One leads back to the start of a
// jump's leg, when what follows the jump must happen there. The other leads an
// Alternate leg to the start of the leg that it stands in for. No splice moves
// an action or bends a leg of fixed shape. Legs that cannot be mended on these
// terms are left alone, so check the Legs of the result.
func (m *Mission) Reroute(ctx context.Context, o LegOptions, detour func(context.Context, Leg) ([]Position, error)) (out *Mission, inserted []int, err error) {
	spliced, err := m.splice(ctx, o, detourCache{detour: func(ctx context.Context, l Leg) ([]Waypoint, error) {
		points, err := detour(ctx, l)
		waypoints := make([]Waypoint, len(points))
		for i, p := range points {
			waypoints[i].Position = p
		}
		return waypoints, err
	}})
	if err != nil {
		return nil, nil, err
	}
	return spliced.Mission, spliced.Inserted, nil
}

// Waypoint is a point of a detour.
type Waypoint struct {
	Position Position
	// Altitude is nil for one on the slope from the leg's StartAltitude to its
	// EndAltitude.
	Altitude *Altitude
}

// Spliced is a mission with its detours.
type Spliced struct {
	Mission *Mission
	// Inserted lists the indices of the new items, in order.
	Inserted []int
	// Options are those that were given, with the start's active item renumbered.
	// If the leg to that item got a detour, its first waypoint is the active item.
	Options LegOptions
}

// Splice is Reroute in three dimensions. A waypoint that is given an altitude
// may lie on the leg itself, or right above or below one of its ends. Legs that
// differ only in their Profiles are asked about apart. The legs that detour is
// given have no Passes.
func (m *Mission) Splice(ctx context.Context, o LegOptions, detour func(context.Context, Leg) ([]Waypoint, error)) (*Spliced, error) {
	return m.splice(ctx, o, detourCache{detour: detour, byProfile: true})
}

func (m *Mission) splice(ctx context.Context, o LegOptions, cache detourCache) (*Spliced, error) {
	copied := m.with(nil)
	w, err := copied.walk(o)
	if err != nil {
		return nil, err
	}
	cache.datum, cache.answers = w.plan.datum, map[legEnds][]answer{}
	r := rerouter{cache: cache}
	result, err := r.converge(ctx, firstRevision(w))
	if err != nil {
		return nil, err
	}
	if len(r.skipped) > 0 {
		// A half-mended mission must not gather more waypoints on every rerouting.
		r.cache.detour = func(ctx context.Context, l Leg) ([]Waypoint, error) {
			return cache.detour(ctx, result.inOriginalNumbers(l))
		}
		r.spliced = result.inserted
		again, err := r.converge(ctx, firstRevision(result.walk))
		if err != nil {
			return nil, err
		}
		if len(again.walk.plan.items) > len(result.walk.plan.items) {
			return &Spliced{Mission: copied, Options: o}, nil
		}
	}
	out := &Spliced{Mission: result.walk.plan.mission, Options: result.walk.plan.options}
	for i := range out.Mission.Items {
		if result.inserted(i) {
			out.Inserted = append(out.Inserted, i)
		}
	}
	return out, nil
}

// maxSplices is how often one slot is mended before its legs are taken to undo
// each other's detours for ever.
const maxSplices = 8

// rerouter splices detours in, round after round, since each may change other legs.
type rerouter struct {
	cache detourCache
	// skipped holds the original slots in which no detour can go.
	skipped map[int]bool
	// spliced, if set, tells which items of the first revision were added earlier.
	spliced func(item int) bool
}

// converge splices detours until no leg asks for one.
func (r *rerouter) converge(ctx context.Context, original revision) (revision, error) {
	r.skipped = map[int]bool{}
	current, splices, batch := original, map[int]int{}, math.MaxInt32/2
	for {
		add, slots, err := r.round(ctx, current, batch)
		if err != nil || len(slots) == 0 {
			return current, err
		}
		next, err := current.with(add)
		if err != nil {
			return current, err
		}
		if !next.walk.constraints.preserve(original.walk.constraints, next.originalSlot) {
			// Bisect to find the splice that is to blame.
			if batch = (len(slots) + 1) / 2; len(slots) == 1 {
				r.skipped[slots[0]] = true
			}
			continue
		}
		current, batch = next, 2*min(batch, len(next.walk.legs.list))
		for _, slot := range slots {
			if splices[slot]++; splices[slot] > maxSplices {
				r.skipped[slot], current = true, original
			}
		}
		if current.walk == original.walk {
			clear(splices)
		}
	}
}

// round finds the waypoints for up to limit legs that cannot affect each other,
// and returns their original slots.
func (r *rerouter) round(ctx context.Context, rev revision, limit int) (add insertions, slots []int, err error) {
	add.before = map[int][]Item{}
	busyFrom, busyTo := map[int]bool{}, map[int]bool{}
	added := func(item int) bool {
		return rev.inserted(item) || item >= 0 && r.spliced != nil && r.spliced(rev.originalSlot[item])
	}
	for _, l := range r.mendable(rev) {
		if len(slots) == limit {
			break
		}
		if busyFrom[l.From] || busyTo[l.To] || add.before[l.slot] != nil {
			busyFrom[l.From] = true
			continue
		}
		detour, err := r.cache.get(ctx, rev.inOriginalNumbers(l.Leg), added(l.From) || added(l.To))
		if err != nil {
			return add, nil, err
		}
		if len(detour) == 0 {
			continue
		}
		rev.splice(&add, l, detour)
		slots = append(slots, rev.originalSlot[l.slot])
		// Jumps to an action just before the slot run into the detour too.
		busyFrom[l.From], busyTo[l.To] = true, !l.jumped && l.slot > l.From+1
	}
	return add, slots, nil
}

// mendable returns the legs that may take a detour. A splice moves the start of
// the legs with a later slot, so those come later.
func (r *rerouter) mendable(rev revision) (legs []*flownLeg) {
	for i := range rev.walk.legs.list {
		l := &rev.walk.legs.list[i]
		if r.skipped[rev.originalSlot[l.slot]] {
			l = new(*l)
			l.slot = l.lastSlot
		}
		if l.Shape == ShapeFree && !r.skipped[rev.originalSlot[l.slot]] && (!l.rejoinsMain() || l.mainStart != l.End) {
			legs = append(legs, l)
		}
	}
	slices.SortStableFunc(legs, func(a, b *flownLeg) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.slot, b.slot))
	})
	return legs
}
