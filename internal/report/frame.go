package report

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

const (
	// circleSides is the number of chords in which a circle is drawn.
	circleSides = 72
	// longestChord is the longest piece, in metres, in which a leg is drawn.
	longestChord = 2000
)

// frame is the plane that a map is drawn in, with its origin at the map's centre.
type frame struct {
	surface geo.Surface
	center  geo.Position
	plane   geo.Projection
	origin  planner.Point
}

func newFrame(surface geo.Surface, center geo.Position) frame {
	plane := surface.Project(center)
	return frame{surface, center, plane, plane.Point(center)}
}

func (f frame) point(p geo.Position) planner.Point {
	at := f.plane.Point(p)
	return planner.Point{X: at.X - f.origin.X, Y: at.Y - f.origin.Y}
}

func (f frame) position(p planner.Point) geo.Position {
	return f.plane.Position(planner.Point{X: p.X + f.origin.X, Y: p.Y + f.origin.Y})
}

// box returns the corners of the rectangle that holds the positions.
func (f frame) box(positions line) (low, high planner.Point) {
	low, high = f.point(positions[0]), f.point(positions[0])
	for _, position := range positions {
		p := f.point(position)
		low = planner.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}
		high = planner.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return low, high
}

func (f frame) circle(center geo.Position, radius float64) line {
	about := newFrame(f.surface, center)
	ring := make(line, circleSides+1)
	for i := range ring {
		ring[i] = about.onCircle(radius, float64(i%circleSides)/circleSides)
	}
	return ring
}

// onCircle goes a fraction of the way round the centre, clockwise from north.
func (f frame) onCircle(radius, turn float64) geo.Position {
	sin, cos := math.Sincos(2 * math.Pi * turn)
	return f.position(planner.Point{X: radius * sin, Y: radius * cos})
}

// stretch draws a geodesic in pieces, since it is curved on a web map.
func (f frame) stretch(a, b geo.Position) line {
	if f.surface == geo.Flat {
		return line{a, b}
	}
	pieces := min(200, max(1, int(geo.Distance(a, b)/longestChord)))
	out := make(line, pieces+1)
	for i := range out {
		out[i] = geo.Between(a, b, float64(i)/float64(pieces))
	}
	return out
}

func (f frame) leg(leg verify.Leg) line {
	if leg.Radius > 0 {
		return f.circle(leg.End, leg.Radius)
	}
	return f.stretch(leg.Start, leg.End)
}

func (f frame) shapes(zones []mission.Zone) []shape {
	var shapes []shape
	for _, z := range zones {
		if z.Radius > 0 {
			z.Outer = f.circle(z.Center, z.Radius)[1:]
		}
		shapes = append(shapes, shape{z.Name, append([]line{z.Outer}, z.Holes...)})
	}
	return shapes
}
