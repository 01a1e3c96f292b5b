package terrain

import (
	"context"
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

const (
	maxSections = 4 << 20
	// viewReach is how far along a segment, in metres, one set of views serves each way.
	viewReach = 1000
	// Three errors each stay within a tolerance: the views' quadratic, the bend of
	// a straight edge in the grid or of a circle, and the plane's scale. It is a
	// share of the margin, but at least leastTolerance metres.
	toleranceShare, leastTolerance = 0.003, 0.0003
	// sharedShare is how much longer than a section, as a share of the margin, a run
	// of sections that share their bounds may be. With a polygon of 16 sides (2 %)
	// and the tolerances, that stays within a tenth. Alone, a section has 8 sides (8.2 %).
	sharedShare = 0.065
)

// Section is a part of a segment, in metres along it, with the range of the ground's height about it.
type Section struct {
	From, To        float64
	Lowest, Highest float64
}

// Corridor cuts a segment into equal sections, at most step metres long. The
// ground at every point within margin metres of a section lies between its Lowest
// and Highest, which are NaN if any of that ground is unknown. The bounds come
// from every cell, not from samples, and are no wider than the true ones for a
// margin that is a tenth, or 2 mm, larger.
func (m *Model) Corridor(ctx context.Context, s geo.Segment, margin, step float64) ([]Section, error) {
	length := geo.Globe.Length(s)
	count := max(1, math.Ceil(length/step))
	if !(step > 0 && margin >= 0 && margin <= geo.MaxRoute && count <= maxSections) {
		return nil, fmt.Errorf("terrain: cannot bound the ground within %g m of %g m in steps of %g m", margin, length, step)
	}
	sections := make([]Section, int(count))
	for i := range sections {
		sections[i].From, sections[i].To = length*(float64(i)/count), length*(float64(i+1)/count)
	}
	shared, sides := 1, 8
	if more := sharedShare * margin * count / length; more >= 1 {
		shared, sides = 1+int(min(more, count)), 16
	}
	w := m.newSweep(s, margin, sides)
	for first := 0; first < len(sections); first += shared {
		run := sections[first:min(first+shared, len(sections))]
		e, err := w.bound(ctx, run[0].From, run[len(run)-1].To)
		if err != nil {
			return nil, err
		}
		for i := range run {
			run[i].Lowest, run[i].Highest = e.lowest, e.highest
		}
	}
	return sections, nil
}

// sweep bounds the ground about the parts of one segment. It covers each part
// with polygons that hold all points within the margin of it.
type sweep struct {
	model   *Model
	segment geo.Segment
	length  float64
	plane   geo.Plane
	// end is the segment's end in the plane, and reach its distance from the middle, or a circle's radius.
	end   planner.Point
	reach float64
	// tolerance is in metres, and longest is the longest part that one polygon may cover.
	tolerance, longest float64
	// corners are those of half a polygon about the origin, ahead along X. radius is their distance.
	corners []planner.Point
	radius  float64

	centre planner.Point
	views  []view
	// outline and located are scratch space.
	outline []planner.Point
	located polygon
	// unknown is the place at which bound last met unknown ground.
	unknown func() geo.Position
}

func (m *Model) newSweep(s geo.Segment, margin float64, sides int) *sweep {
	bound := geo.Globe.Bound(s)
	w := &sweep{
		model: m, segment: s, length: geo.Globe.Length(s), plane: geo.NewPlane(bound.Center),
		tolerance: max(leastTolerance, toleranceShare*margin), centre: planner.Point{X: math.Inf(1)},
	}
	w.end, w.reach = w.plane.Point(s.End), w.inPlane(bound.Radius)
	// A straight line bends in a grid of degrees as the meridians converge.
	const earthRadius = 6.3e6
	latitude := min(math.Abs(bound.Center.Lat)+(bound.Radius+margin)/leastDegree, maxLatitude)
	curvature := (1 + 2*math.Tan(latitude*math.Pi/180)) / earthRadius
	if s.Radius > 0 {
		curvature += 1 / s.Radius
	}
	w.longest = min(viewReach, math.Sqrt(8*w.tolerance/curvature))
	w.radius = (margin + 3*w.tolerance) / math.Cos(math.Pi/float64(sides))
	for i := range sides / 2 {
		sin, cos := math.Sincos(math.Pi * float64(2*i+1) / float64(sides))
		w.corners = append(w.corners, planner.Point{X: w.radius * sin, Y: -w.radius * cos})
	}
	w.outline, w.located = make([]planner.Point, sides), make(polygon, sides)
	return w
}

// inPlane returns the distance in the plane of a point so many metres from its origin.
func (w *sweep) inPlane(metres float64) float64 { return w.plane.Disk(planner.Point{}, metres).Radius }

// at returns the point so many metres along the segment.
func (w *sweep) at(metres float64) planner.Point {
	switch {
	case w.segment.Radius > 0:
		sin, cos := math.Sincos(metres / w.segment.Radius)
		return planner.Point{X: w.reach * sin, Y: w.reach * cos}
	case w.reach == 0:
		return w.end
	}
	return planner.Point{}.Lerp(w.end, w.inPlane(metres-w.length/2)/w.reach)
}

// bound returns the extremes about a part of the segment, or NaNs.
func (w *sweep) bound(ctx context.Context, from, to float64) (extremes, error) {
	e, a := noExtremes(), w.at(from)
	parts := max(1, math.Ceil((to-from)/w.longest))
	for i := 1.0; i <= parts; i++ {
		b := w.at(from + (to-from)*i/parts)
		known := w.add(&e, a, b)
		if err := firstError(w.views); err != nil {
			return e, err
		}
		if err := ctx.Err(); err != nil || !known {
			return extremes{math.NaN(), math.NaN()}, err
		}
		a = b
	}
	return e, nil
}

// add adds the ground about the line from a to b, and reports whether all of it is known.
func (w *sweep) add(e *extremes, a, b planner.Point) bool {
	if max(math.Abs(a.X-w.centre.X), math.Abs(a.Y-w.centre.Y), math.Abs(b.X-w.centre.X), math.Abs(b.Y-w.centre.Y)) > viewReach {
		w.centre = a.Lerp(b, 0.5)
		w.views = w.model.views(w.plane, w.centre, viewReach+w.radius, w.tolerance)
	}
	ahead := planner.Point{X: 1}
	if d := a.Dist(b); d > 0 {
		ahead = planner.Point{X: (b.X - a.X) / d, Y: (b.Y - a.Y) / d}
	}
	for i, c := range w.corners {
		x, y := c.X*ahead.X-c.Y*ahead.Y, c.X*ahead.Y+c.Y*ahead.X
		w.outline[i], w.outline[len(w.corners)+i] = planner.Point{X: b.X + x, Y: b.Y + y}, planner.Point{X: a.X - x, Y: a.Y - y}
	}
	for k := range w.views {
		v := &w.views[k]
		for i, p := range w.outline {
			w.located[i] = v.locate(p)
		}
		if e.addPolygon(&v.cursor, w.located) {
			return true
		}
		if rest, some := e.addKnown(&v.cursor, w.located); some {
			return w.addRest(e, k, rest)
		}
	}
	w.unknown = func() geo.Position { return w.plane.Position(a) }
	return false
}

// addRest adds the ground in the polygons that view k does not know, from the views after it.
func (w *sweep) addRest(e *extremes, k int, rest []polygon) bool {
	from := w.views[k].grid
	for _, p := range rest {
		if k+1 == len(w.views) {
			w.unknown = func() geo.Position { return from.position(p.centre()) }
			return false
		}
		next := &w.views[k+1].cursor
		for i := range p {
			p[i] = from.convert(p[i], next.grid)
		}
		if !e.addPolygon(next, p) {
			if rest, _ := e.addKnown(next, p); !w.addRest(e, k+1, rest) {
				return false
			}
		}
	}
	return true
}
