package planning

import (
	"context"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// course is a mission with its detours, and the legs that it flies. Its edits
// return another course.
type course struct {
	mission.Spliced
	legs []mission.Leg
	// anchors tells items apart while edits renumber them. A waypoint that an edit
	// inserts shares the anchor of the item that it leads to.
	anchors []int
}

// newCourse follows a spliced mission. Each item is its own anchor.
func newCourse(s mission.Spliced) (course, error) {
	anchors := make([]int, len(s.Mission.Items))
	for i := range anchors {
		anchors[i] = i
	}
	return course{Spliced: s, anchors: anchors}.followed()
}

func (c course) followed() (course, error) {
	flown, err := c.Mission.Track(c.Options)
	if err == nil {
		c.legs = flown.Legs
	}
	return c, err
}

// added reports whether an item is cellpath's own.
func (c course) added(item int) bool {
	_, found := slices.BinarySearch(c.Inserted, item)
	return found
}

// pilotsIndex returns the index that an item has in the pilot's mission.
func (c course) pilotsIndex(item int) int {
	before, _ := slices.BinarySearch(c.Inserted, item)
	return item - before
}

// anchor returns that of an item, or -1 for home and the start.
func (c course) anchor(item int) int {
	if item < 0 || item >= len(c.anchors) {
		return -1
	}
	return c.anchors[item]
}

// verify judges some of the course's legs.
func (c course) verify(ctx context.Context, v verify.Verifier, legs []mission.Leg, label func(item int) string) (verify.Flight, error) {
	v.Added = c.added
	return v.Verify(ctx, legs, label)
}

// moved returns the course with an item in another place, at the same altitude.
func (c course) moved(item int, to geo.Position) (course, error) {
	m := *c.Mission
	m.Items = slices.Clone(m.Items)
	m.Items[item], c.Mission = m.Items[item].At(to), &m
	return c.followed()
}

// without returns the course without one of the added waypoints.
func (c course) without(item int) (course, error) {
	c.Mission, c.anchors = c.Mission.Without([]int{item}), slices.Delete(slices.Clone(c.anchors), item, item+1)
	c.Inserted = slices.DeleteFunc(slices.Clone(c.Inserted), func(i int) bool { return i == item })
	for k, i := range c.Inserted {
		if i > item {
			c.Inserted[k]--
		}
	}
	if start := c.Options.Start; start != nil && start.Item > item {
		c.Options.Start = new(*start)
		c.Options.Start.Item--
	}
	return c.followed()
}

// through returns the course with a waypoint added to a leg, if the mission allows it.
func (c course) through(ctx context.Context, leg mission.Leg, p geo.Position) (course, error) {
	spliced, err := c.Mission.Splice(ctx, c.Options, func(_ context.Context, l mission.Leg) ([]mission.Waypoint, error) {
		if l.From != leg.From || l.To != leg.To || l.Start != leg.Start || l.End != leg.End {
			return nil, nil
		}
		return []mission.Waypoint{{Position: p}}, nil
	})
	if err != nil {
		return c, err
	}
	fresh, out := course{Spliced: *spliced}, course{Spliced: *spliced}
	out.Inserted = nil
	for i := range spliced.Mission.Items {
		old := fresh.pilotsIndex(i)
		if fresh.added(i) || c.added(old) {
			out.Inserted = append(out.Inserted, i)
		}
		if fresh.added(i) {
			old = leg.To
		}
		out.anchors = append(out.anchors, c.anchor(old))
	}
	return out.followed()
}

// among returns the legs that keep passes, as a flight of their own.
func (c course) among(keep func(mission.Leg) bool) (legs []mission.Leg) {
	place := map[int]int{}
	for i, leg := range c.legs {
		if keep(leg) {
			place[i], legs = len(legs), append(legs, leg)
		}
	}
	for i, leg := range legs {
		legs[i].Next = nil
		for _, next := range leg.Next {
			if k, kept := place[next]; kept {
				legs[i].Next = append(legs[i].Next, k)
			}
		}
	}
	return legs
}
