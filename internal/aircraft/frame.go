package aircraft

import (
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// frame is the plane in which a leg is flown: it starts at 0 and ends at length.
type frame struct {
	plane        geo.Projection
	origin, axis vector
	length       float64
}

// frameOf returns a leg's frame. That of a leg on the spot points along otherwise,
// whose real part is east.
func frameOf(surface geo.Surface, leg mission.Leg, otherwise vector) frame {
	f := frame{plane: surface.Project(leg.Start), axis: 1}
	f.origin = f.point(leg.Start)
	end := f.point(leg.End)
	if f.length, f.axis = norm(end), unit(end); f.length == 0 {
		f.axis = otherwise
	}
	return f
}

func (f frame) point(p geo.Position) vector {
	pt := f.plane.Point(p)
	return relative(complex(pt.X, pt.Y)-f.origin, f.axis)
}

func (f frame) position(v vector) geo.Position {
	v = v*f.axis + f.origin
	return f.plane.Position(planner.Point{X: real(v), Y: imag(v)})
}

func (f frame) end() vector { return complex(f.length, 0) }

// change takes what lies near the end of one frame into another.
type change struct{ from, to, turn vector }

func (f frame) into(next frame) change {
	to := next.point(f.position(f.end()))
	return change{f.end(), to, unit(next.point(f.position(f.end()+100)) - to)}
}

func (c change) point(v vector) vector { return c.to + (v-c.from)*c.turn }

func (c change) state(s state) state {
	s.at, s.heading, s.wind, s.slip = c.point(s.at), s.heading*c.turn, s.wind*c.turn, s.slip*c.turn
	return s
}
