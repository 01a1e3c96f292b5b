package planner

import "math"

// verifyInRing applies the even-odd rule.
func verifyInRing(ring []Point, p Point) bool {
	inside := false
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}

// verifyNearest returns the point of the segment ab that is nearest to p.
func verifyNearest(a, b, p Point) Point {
	if a == b {
		return a
	}
	dir := b.sub(a)
	return a.Lerp(b, min(1, max(0, p.sub(a).dot(dir)/dir.dot(dir))))
}

// verifyApproach returns the point of the segment ab that is nearest to an
// edge, and the distance between them.
func verifyApproach(a, b Point, edge [2]Point) (at Point, dist float64) {
	dir := edge[1].sub(edge[0])
	candidates := [5]Point{a, b, verifyNearest(a, b, edge[0]), verifyNearest(a, b, edge[1]), a}
	if sideA, sideB := dir.cross(a.sub(edge[0])), dir.cross(b.sub(edge[0])); sideA*sideB < 0 {
		candidates[4] = a.Lerp(b, sideA/(sideA-sideB))
	}
	dist = math.Inf(1)
	for _, p := range candidates {
		if d := p.Dist(verifyNearest(edge[0], edge[1], p)); d < dist {
			at, dist = p, d
		}
	}
	return at, dist
}

// verifyCrossings returns the points where two circles cross.
func verifyCrossings(c, d Disk) []Point {
	dist := c.Center.Dist(d.Center)
	if dist == 0 || dist > c.Radius+d.Radius || dist < math.Abs(c.Radius-d.Radius) {
		return nil
	}
	bearing := math.Atan2(d.Center.Y-c.Center.Y, d.Center.X-c.Center.X)
	spread := math.Acos(min(1, max(-1, (dist*dist+c.Radius*c.Radius-d.Radius*d.Radius)/(2*dist*c.Radius))))
	var points []Point
	for _, angle := range []float64{bearing - spread, bearing + spread} {
		points = append(points, c.Center.add(Point{math.Cos(angle), math.Sin(angle)}.scale(c.Radius)))
	}
	return points
}
