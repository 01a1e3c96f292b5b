package planning

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// edit is a change that may mend a turn.
type edit struct {
	// size is about the length, in metres, by which it changes the course.
	size  float64
	apply func(context.Context, course) (course, error)
}

// corner is where one leg meets the next, in a plane about that place. Directions
// are unit vectors, with the real part to the east.
type corner struct {
	in, out     verify.Leg
	plane       geo.Projection
	back, ahead complex128
}

func newCorner(surface geo.Surface, in, out verify.Leg) corner {
	c := corner{in: in, out: out, plane: surface.Project(in.End)}
	towards := func(p geo.Position) complex128 {
		pt := c.plane.Point(p)
		return cmplx.Rect(1, math.Atan2(pt.Y, pt.X))
	}
	if c.back, c.ahead = towards(in.Start), towards(out.End); out.End == in.End {
		c.ahead = -c.back
	}
	return c
}

func (c corner) at(direction complex128, metres float64) geo.Position {
	return c.plane.Position(planner.Point{X: metres * real(direction), Y: metres * imag(direction)}).Round()
}

// outwards returns the direction that leads straight out of the bend.
func (c corner) outwards() complex128 {
	if sum := c.back + c.ahead; cmplx.Abs(sum) > 1e-6 {
		return cmplx.Rect(1, cmplx.Phase(-sum))
	}
	return c.ahead * 1i
}

// around returns some directions that are evenly spaced, starting with one.
func around(first complex128, count int) (directions []complex128) {
	for i := range count {
		directions = append(directions, first*cmplx.Rect(1, 2*math.Pi*float64(i)/float64(count)))
	}
	return directions
}

// edits lists what may mend the first fault of a fitting, the smallest first.
func (f turnFitter) edits(now fitting) (edits []edit) {
	legs, surface := now.flight.Legs, f.scenario.surface()
	// into lists the corners at the start of a leg.
	into := func(i int) (corners []corner, before []int) {
		for k, in := range legs {
			if slices.Contains(in.Next, i) && in.Start != in.End && !in.Alternate {
				corners, before = append(corners, newCorner(surface, in, legs[i])), append(before, k)
			}
		}
		return corners, before
	}
	faulty := legs[now.first]
	reach := max(faulty.Swept.Stray, 10)
	corners, before := into(now.first)
	for _, c := range corners {
		edits = append(edits, f.insertions(c, reach)...)
	}
	if len(corners) == 0 && faulty.Start != faulty.End { // after a takeoff or a loiter
		in := verify.Leg{Leg: mission.Leg{Start: faulty.End, End: faulty.Start, Shape: mission.ShapeFixed}}
		edits = append(edits, f.insertions(newCorner(surface, in, faulty), reach)...)
	}
	for _, k := range before {
		if !settles(legs[k]) {
			earlier, _ := into(k)
			corners = append(corners, earlier...)
		}
	}
	if !settles(faulty) && faulty.Start != faulty.End {
		out := verify.Leg{Leg: mission.Leg{Start: faulty.End, End: faulty.End, Shape: mission.ShapeFixed}}
		if len(faulty.Next) > 0 {
			out = legs[faulty.Next[0]]
		}
		corners = append(corners, newCorner(surface, faulty, out))
	}
	for _, c := range corners {
		edits = append(edits, f.moves(now.course, c, reach)...)
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(a.size, b.size) })
	return edits
}

// moves lists the ways to move or drop the item at a corner. reach is how far the
// vehicle strays near it.
func (f turnFitter) moves(now course, c corner, reach float64) (edits []edit) {
	const shortest, sides = 3, 8
	item := c.in.To
	if item < 0 || !f.movable(now, item) {
		return nil
	}
	// What a shortest route bends round lies inside the bend.
	directions := around(c.outwards(), 2)
	if f.thorough {
		directions = around(c.outwards(), sides)
	}
	for metres := float64(shortest); metres < 4*reach; metres *= 2 {
		for _, direction := range directions {
			edits = append(edits, edit{metres, func(_ context.Context, from course) (course, error) {
				return from.moved(item, c.at(direction, metres))
			}})
		}
	}
	if now.added(item) {
		edits = append(edits, edit{0, func(_ context.Context, from course) (course, error) { return from.without(item) }})
	}
	return edits
}

// insertions lists the waypoints that could lead into a corner, or out of it, from
// another side.
func (f turnFitter) insertions(c corner, reach float64) (edits []edit) {
	// A waypoint more counts as so many metres.
	const sides, penalty = 12, 100
	for _, leg := range [...]verify.Leg{c.in, c.out} {
		if !f.inserts || !f.scenario.bendable(leg.Leg) {
			continue
		}
		for _, share := range [...]float64{0.5, 1.5, 3} {
			for _, direction := range around(c.back, sides) {
				p := c.at(direction, share*max(reach, 30))
				added := geo.Distance(leg.Start, p) + geo.Distance(p, leg.End) - leg.Length
				edits = append(edits, edit{penalty + added, func(ctx context.Context, from course) (course, error) {
					return from.through(ctx, leg.Leg, p)
				}})
			}
		}
	}
	return edits
}
