package planner

import "math"

// direction returns p at unit length; for the zero vector, that is along X.
func (p Point) direction() Point {
	if length := p.norm(); length > 0 {
		return p.scale(1 / length)
	}
	return Point{1, 0}
}

// turnedLeft returns p turned a quarter turn anticlockwise.
func (p Point) turnedLeft() Point { return Point{-p.Y, p.X} }

// turnedBy returns p turned anticlockwise by an angle in radians.
func (p Point) turnedBy(angle float64) Point {
	sin, cos := math.Sincos(angle)
	return p.scale(cos).add(p.turnedLeft().scale(sin))
}

// nudged is turnedBy for angles so small that their square is negligible.
func (p Point) nudged(angle float64) Point {
	return p.scale(1 - angle*angle/2).add(p.turnedLeft().scale(angle))
}

// angleTo returns the anticlockwise angle from p to q, between -π and π.
func (p Point) angleTo(q Point) float64 { return math.Atan2(p.cross(q), p.dot(q)) }

// fullTurn is the range of pseudoAngle.
const fullTurn = 4

// pseudoAngle orders directions as their angles do, at the cost of one
// division. It grows by 1 with each quarter turn from the X axis.
func (p Point) pseudoAngle() float64 {
	x := p.X / (math.Abs(p.X) + math.Abs(p.Y) + 1e-300)
	if p.Y < 0 {
		return 3 + x
	}
	return 1 - x
}
