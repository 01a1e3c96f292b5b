package planner

import "context"

// outageGuide is the shortest path through disks grown by half the tolerated
// distance. Every point of a tolerated gap is that close to one of its ends, so
// those disks hold every valid route. The path itself may skirt coverage for
// far too long.
type outageGuide struct {
	path []Point
	// chain holds disks, at their true size, that tolerated gaps join from the
	// start to the goal.
	chain []Disk
}

// relax finds the guide. If it finds none, there is no route.
func (p *outageProblem) relax(ctx context.Context) (outageGuide, error) {
	guide := outageGuide{path: []Point{p.From, p.To}}
	if err := ctx.Err(); err != nil || p.Outage.Distance > 0 && p.valid(guide.path) {
		return guide, err
	}
	half, disks := p.Outage.Distance/2, p.m.index.disks
	grown := make([]Disk, len(disks), len(disks)+2)
	for i, d := range disks {
		grown[i] = Disk{d.Center, d.Radius + half}
	}
	short := half > 0 && p.Before+p.From.Dist(p.To)+p.After <= p.Outage.Distance
	for _, end := range p.ends() {
		nearest, found := p.nearestDisk(end.at, max(0, end.reach))
		switch {
		case end.reach < -Tolerance || !found && !short:
			return guide, &NoRouteError{end.uncovered}
		case found:
			guide.chain = append(guide.chain, nearest)
		}
		// The gap at an uncovered end has only one end in coverage, so the
		// part that is further from it needs a disk of its own.
		if !found || !nearest.Contains(end.at) {
			grown = append(grown, Disk{end.at, max(0, end.reach-half)})
		}
	}
	m, err := NewMap(grown, p.m.fences)
	if err != nil {
		return guide, err
	}
	route, err := m.Shortest(ctx, p.From, p.To)
	guide.path = route.Path
	for _, i := range route.Serving {
		if i < len(disks) {
			guide.chain = append(guide.chain, disks[i])
		}
	}
	return guide, err
}

// nearestDisk returns the disk within reach that is nearest to a point, or has
// it furthest inside.
func (p *outageProblem) nearestDisk(at Point, reach float64) (nearest Disk, found bool) {
	for _, i := range p.m.index.within(at, reach, nil) {
		if d := p.m.disks[i]; !found || d.Center.Dist(at)-d.Radius < nearest.Center.Dist(at)-nearest.Radius {
			nearest, found = d, true
		}
	}
	return nearest, found
}

// outageEnd is the start or the goal, and how far from coverage it may be.
type outageEnd struct {
	at        Point
	reach     float64
	uncovered Cause
}

func (p *outageProblem) ends() [2]outageEnd {
	return [2]outageEnd{
		{p.From, p.Outage.Distance - p.Before, StartUncovered},
		{p.To, p.Outage.Distance - p.After, GoalUncovered},
	}
}

// lowerBound returns the guide's length, less the most that Shortest can have
// added by replacing arcs round fences with bends.
func (p *outageProblem) lowerBound(guide []Point) float64 {
	length := Length(guide)
	if p.fences.empty() || p.m.fences.widestMargin() == 0 && len(p.m.fences.KeepOut.Circles) == 0 {
		return length
	}
	bound := length
	for i := 1; i+1 < len(guide); i++ {
		longestArc := 2 * min(guide[i].Dist(guide[i-1]), guide[i].Dist(guide[i+1]))
		bound -= max(bendExcess, bendExcessShare*longestArc)
	}
	return max(bound, p.From.Dist(p.To))
}
