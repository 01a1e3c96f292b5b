package mission

import (
	"context"
	"fmt"
	"slices"
)

// detourCache calls the callback of Splice or Reroute, and remembers its answers.
type detourCache struct {
	detour func(context.Context, Leg) ([]Waypoint, error)
	datum  datum
	// byProfile says that an answer may depend on a leg's profiles, and not just on
	// its band of altitudes.
	byProfile bool
	answers   map[legEnds][]answer
}

type legEnds struct{ start, end Position }

// answer is the detour for a line that is flown in a certain way.
type answer struct {
	low, high, speed float64
	ownSpeed         bool
	// profiles is nil for a leg of a detour, which is good without being asked about.
	profiles  []Profile
	waypoints []Waypoint
}

// holdsFor reports whether l is flown within the answer's terms, allowing for
// altitudes rounded to float32. In a narrower band a good leg is still good, but
// a detour may be needless.
func (a answer) holdsFor(l Leg) bool {
	const slack = 0.01
	if len(a.waypoints) > 0 && (l.Low != a.low || l.High != a.high) {
		return false
	}
	return l.Low >= a.low-slack && l.High <= a.high+slack && l.Speed == a.speed && (a.ownSpeed || !l.OwnSpeed)
}

// get returns the detour for l, and calls the callback unless that is known.
// spliced says that an added waypoint is at one end of l.
func (c *detourCache) get(ctx context.Context, l Leg, spliced bool) ([]Waypoint, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, a := range c.answers[legEnds{l.Start, l.End}] {
		if a.holdsFor(l) && (!c.byProfile || a.profiles == nil && spliced || slices.Equal(a.profiles, l.Profiles)) {
			return a.waypoints, nil
		}
	}
	waypoints, err := c.detour(ctx, l)
	if err != nil {
		return nil, err
	}
	if waypoints, err = storableDetour(l, waypoints); err != nil {
		return nil, err
	}
	c.remember(l, waypoints)
	return waypoints, nil
}

// remember stores the answer for l, and that the legs of the detour are good.
func (c *detourCache) remember(l Leg, waypoints []Waypoint) {
	add := func(start, end Position, a answer) {
		c.answers[legEnds{start, end}] = append(c.answers[legEnds{start, end}], a)
	}
	good := answer{low: l.Low, high: l.High, speed: l.Speed, ownSpeed: l.OwnSpeed}
	asked := good
	asked.profiles, asked.waypoints = l.Profiles, waypoints
	add(l.Start, l.End, asked)
	if len(waypoints) == 0 {
		return
	}
	for _, w := range waypoints {
		if w.Altitude != nil {
			low, high := c.datum.band(w.Altitude.stored())
			good.low, good.high = min(good.low, low), max(good.high, high)
		}
	}
	last := l.Start
	for _, w := range waypoints {
		add(last, w.Position, good)
		last = w.Position
	}
	add(last, l.End, good)
}

// storableDetour checks a callback's waypoints, rounds them as items hold them,
// and drops those that would add nothing.
func storableDetour(l Leg, waypoints []Waypoint) (kept []Waypoint, err error) {
	last := Waypoint{Position: l.Start}
	for _, w := range waypoints {
		switch {
		case !w.Position.Valid():
			return nil, fmt.Errorf("the detour from %v to %v holds the invalid position %v", l.Start, l.End, w.Position)
		case w.Altitude == nil:
		case !w.Altitude.valid():
			return nil, fmt.Errorf("the detour from %v to %v holds the invalid altitude %v m (%v)", l.Start, l.End, w.Altitude.Metres, w.Altitude.Frame)
		default:
			w.Altitude = new(*w.Altitude)
		}
		if w.Position = w.Position.Round(); w.Position == (Position{}) {
			w.Position.Lon = 1e-7 // 0,0 would mean "here"
		}
		if w.Position != last.Position || w.Altitude != nil && (last.Altitude == nil || *w.Altitude != *last.Altitude) {
			kept, last = append(kept, w), w
		}
	}
	if len(kept) > 0 && last == (Waypoint{Position: l.End}) {
		kept = kept[:len(kept)-1]
	}
	return kept, nil
}
