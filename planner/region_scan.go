package planner

import "math"

// scanSlack absorbs rounding where a ray meets a corner, in cells. A ray between two
// vertices that misses a third misses it by at least 2⁻²⁰.
const scanSlack = 1e-8

// visibilityScan finds the corners that a point sees. It follows ranges of rays
// through the portals of a mesh, so it costs what is in sight.
type visibilityScan struct {
	mesh *rectMesh
	// seen lists the bends of the rays that touch a corner without entering its cell.
	seen    []bend
	pending []rayRange
}

// rayRange is the rays that enter a rectangle, by the X that they gain in each row.
type rayRange struct {
	west, east float64
	rect       int32
}

// fromPoint lists the bends in sight of any point. The result lasts until the next scan.
func (s *visibilityScan) fromPoint(p meshPoint) []bend {
	s.seen = s.seen[:0]
	for direction, rect := range p.rects {
		if side := s.mesh.rects[rect].sides[direction]; float64(side.y) != p.at.Y {
			s.follow(p.at, direction, rayRange{math.Inf(-1), math.Inf(1), rect})
		}
	}
	for _, rect := range p.rects {
		for _, side := range s.mesh.rects[rect].sides {
			for i := side.first; float64(side.y) == p.at.Y && i < side.end; i++ {
				s.seeAlongRow(p.at.X, i, westEnd)
				s.seeAlongRow(p.at.X, i, eastEnd)
			}
		}
	}
	return s.seen
}

// fromBend lists the bends in sight in the quadrant of a bend's headings. Of those
// along its own row it lists only the nearest, since a path may go on through that.
func (s *visibilityScan) fromBend(b bend) []bend {
	s.seen = s.seen[:0]
	portals, i, at := s.mesh.portals, b.portal(), s.mesh.pointOf(b)
	eastwards, steepens := s.mesh.turn(b)
	rays := rayRange{0, math.Inf(1), portals[i].beyond[b.direction()]}
	if eastwards < 0 {
		rays.west, rays.east = math.Inf(-1), 0
	}
	s.follow(at, b.direction(), rays)
	if steepens < 0 {
		i += int32(eastwards)
	}
	if i >= 0 && int(i) < len(portals) && (portals[i].beyond[0] == rays.rect || portals[i].beyond[1] == rays.rect) && float64(portals[i].y) == at.Y {
		s.seeAlongRow(at.X, i, 1-b.end())
	}
	return s.seen
}

// seeAlongRow notes the end of a portal that is in sight along its own line.
func (s *visibilityScan) seeAlongRow(fromX float64, portal int32, end int) {
	p := &s.mesh.portals[portal]
	if offset := float64(p.x[end]) - fromX; p.blocked[end] != 0 && offset != 0 {
		b := bendAt(portal, end, northwards)
		if eastwards, _ := s.mesh.turn(b); eastwards*offset < 0 {
			b = b.reversed()
		}
		s.seen = append(s.seen, b)
	}
}

// follow takes rays northwards or southwards until walls have stopped them all.
func (s *visibilityScan) follow(from Point, direction int, rays rayRange) {
	rects, portals, seen, pending := s.mesh.rects, s.mesh.portals, s.seen, s.pending[:0]
	direction &= 1
	sign := float64(1 - 2*direction)
	for {
		side := &rects[rays.rect].sides[direction]
		rise := (float64(side.y) - from.Y) * sign
		west, east := rays.west*rise, rays.east*rise
		for i := side.first; i < side.end; i++ {
			p := &portals[i]
			westX, eastX := float64(p.x[westEnd])-from.X, float64(p.x[eastEnd])-from.X
			if eastX < west-scanSlack {
				continue
			}
			if westX > east+scanSlack {
				break
			}
			through := rayRange{rays.west, rays.east, p.beyond[direction]}
			if westX >= west-scanSlack {
				through.west = westX / rise
				if blocked := p.blocked[westEnd]; blocked != 0 && westX*sign*float64(blocked) >= 0 {
					seen = append(seen, bendAt(i, westEnd, direction))
				}
			}
			if eastX <= east+scanSlack {
				through.east = eastX / rise
				if blocked := p.blocked[eastEnd]; blocked != 0 && eastX*sign*float64(blocked) <= 0 {
					seen = append(seen, bendAt(i, eastEnd, direction))
				}
			}
			// A single ray that is left has touched a corner, and goes on from there.
			if smaller(east, eastX)-larger(west, westX) > scanSlack {
				pending = append(pending, through)
			}
		}
		last := len(pending) - 1
		if last < 0 {
			s.seen, s.pending = seen, pending
			return
		}
		rays, pending = pending[last], pending[:last]
	}
}
