package planner_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellpath/cellpath/planner"
)

// baselineLength is the plain exact method: corners by testing all pairs, A*
// over them, and each visibility test against every disk. It shares no code with
// the planner, and is both its oracle and the yardstick for its speed. It
// returns +Inf if there is no route.
func baselineLength(disks []planner.Disk, from, to planner.Point) float64 {
	var spans []planner.Stretch
	return plainSearch(append([]planner.Point{from, to}, plainCorners(disks)...), func(a, b planner.Point) bool {
		return plainlyCovered(disks, a, b, &spans)
	})
}

// plainCorners lists the crossings of two rims that are inside no disk.
func plainCorners(disks []planner.Disk) []planner.Point {
	var corners []planner.Point
	for i, d := range disks {
		for _, e := range disks[:i] {
			for _, p := range plainCrossings(d, e) {
				buried := func(f planner.Disk) bool { return f.Center.Dist(p) < f.Radius-planner.Tolerance }
				if !slices.ContainsFunc(disks, buried) {
					corners = append(corners, p)
				}
			}
		}
	}
	return corners
}

func plainCrossings(d, e planner.Disk) []planner.Point {
	dist := d.Center.Dist(e.Center)
	if dist > d.Radius+e.Radius+planner.Tolerance || dist <= math.Abs(d.Radius-e.Radius) || min(d.Radius, e.Radius) < 0 {
		return nil
	}
	along := (dist*dist + d.Radius*d.Radius - e.Radius*e.Radius) / (2 * dist)
	across := math.Sqrt(max(0, d.Radius*d.Radius-along*along)) / dist
	middle, dx, dy := d.Center.Lerp(e.Center, along/dist), e.Center.X-d.Center.X, e.Center.Y-d.Center.Y
	return []planner.Point{xy(middle.X-across*dy, middle.Y+across*dx), xy(middle.X+across*dy, middle.Y-across*dx)}
}

func plainlyCovered(disks []planner.Disk, a, b planner.Point, spans *[]planner.Stretch) bool {
	length, ux, uy := a.Dist(b), 1.0, 0.0
	if length > 0 {
		ux, uy = (b.X-a.X)/length, (b.Y-a.Y)/length
	}
	*spans = (*spans)[:0]
	for _, d := range disks {
		x, y, radius := d.Center.X-a.X, d.Center.Y-a.Y, d.Radius+planner.Tolerance
		if off := math.Abs(x*uy - y*ux); off <= radius {
			foot, half := x*ux+y*uy, math.Sqrt((radius-off)*(radius+off))
			if foot+half >= 0 && foot-half <= length {
				*spans = append(*spans, planner.Stretch{From: foot - half, To: foot + half})
			}
		}
	}
	slices.SortFunc(*spans, func(s, t planner.Stretch) int { return cmp.Compare(s.From, t.From) })
	reached := 0.0
	for _, s := range *spans {
		if s.From > reached {
			return false
		}
		reached = max(reached, s.To)
	}
	return len(*spans) > 0 && reached >= length
}

// plainSearch runs A* from nodes[0] to nodes[1]. It tests a leg only if that would be an improvement.
func plainSearch(nodes []planner.Point, allowed func(a, b planner.Point) bool) float64 {
	length, done := slices.Repeat([]float64{math.Inf(1)}, len(nodes)), make([]bool, len(nodes))
	length[0] = 0
	for {
		next, least := 1, length[1]
		for i, p := range nodes {
			if estimate := length[i] + p.Dist(nodes[1]); !done[i] && estimate < least {
				next, least = i, estimate
			}
		}
		if next == 1 {
			return length[1]
		}
		done[next] = true
		for i, p := range nodes {
			if via := length[next] + nodes[next].Dist(p); !done[i] && via < length[i] && allowed(nodes[next], p) {
				length[i] = via
			}
		}
	}
}
