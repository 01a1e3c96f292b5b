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
	copied := m.with(nil)
	w, err := copied.walk(o)
	if err != nil {
		return nil, nil, err
	}
	r := rerouter{asker: asker{detour, map[span][]answer{}}}
	result, err := r.settle(ctx, newDraft(w))
	if err != nil {
		return nil, nil, err
	}
	if len(r.hopeless) > 0 {
		// A half-mended mission must not gather more waypoints on every rerouting.
		r.detour = func(ctx context.Context, l Leg) ([]Position, error) { return detour(ctx, result.asPilotSeesIt(l)) }
		again, err := r.settle(ctx, newDraft(result.walker))
		if err != nil {
			return nil, nil, err
		}
		if len(again.Items) > len(result.Items) {
			return copied, nil, nil
		}
	}
	for i := range result.Items {
		if result.before[i] == result.before[i+1] {
			inserted = append(inserted, i)
		}
	}
	return result.Mission, inserted, nil
}

// maxSplices is how often one site is mended before its legs are taken to undo
// each other's detours for ever.
const maxSplices = 8

type rerouter struct {
	asker
	hopeless map[int]bool // the sites that are left alone
}

// settle splices detours until no leg asks for one.
func (r *rerouter) settle(ctx context.Context, original draft) (draft, error) {
	r.hopeless = map[int]bool{}
	d, splices, batch := original, map[int]int{}, math.MaxInt32/2
	for {
		added, sites, err := r.round(ctx, d, batch)
		if err != nil || len(sites) == 0 {
			return d, err
		}
		next, err := d.insert(added)
		if err != nil {
			return d, err
		}
		if !next.keepsDutiesOf(original) {
			// Close in on the splice that is to blame.
			if batch = (len(sites) + 1) / 2; len(sites) == 1 {
				r.hopeless[sites[0]] = true
			}
			continue
		}
		d, batch = next, 2*min(batch, len(next.legs))
		for _, site := range sites {
			if splices[site]++; splices[site] > maxSplices {
				r.hopeless[site], d = true, original
			}
		}
		if d.walker == original.walker {
			clear(splices)
		}
	}
}

// round finds the waypoints for up to limit legs that cannot affect each other.
func (r *rerouter) round(ctx context.Context, d draft, limit int) (added map[int][]Item, sites []int, err error) {
	added = map[int][]Item{}
	busyFrom, busyTo := map[int]bool{}, map[int]bool{}
	for _, l := range r.mendable(d) {
		if len(sites) == limit {
			break
		}
		if busyFrom[l.From] || busyTo[l.To] || added[l.gap] != nil {
			busyFrom[l.From] = true
			continue
		}
		points, err := r.ask(ctx, d.asPilotSeesIt(l.Leg))
		if err != nil {
			return nil, nil, err
		}
		if len(points) == 0 {
			continue
		}
		d.splice(added, l, points)
		sites = append(sites, d.before[l.gap])
		// Jumps to an action just before the gap run into the detour too.
		busyFrom[l.From], busyTo[l.To] = true, !l.jumped && l.gap > l.From+1
	}
	return added, sites, nil
}

// mendable returns the legs that may take a detour. A splice moves the start of
// the legs with a later gap, so those come later.
func (r *rerouter) mendable(d draft) (legs []flownLeg) {
	for _, l := range d.legs {
		if r.hopeless[d.before[l.gap]] {
			l.gap = l.lastGap
		}
		if l.Shape == ShapeFree && !r.hopeless[d.before[l.gap]] && (!l.joins() || l.join != l.End) {
			legs = append(legs, l)
		}
	}
	slices.SortStableFunc(legs, func(a, b flownLeg) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.gap, b.gap))
	})
	return legs
}

func (l flownLeg) joins() bool { return l.join != Position{} }
