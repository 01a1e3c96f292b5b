package planner

import "context"

// connected reports whether coverage joins two points in the given disks. It
// floods from both ends in turn, nearest to the other end first: a way is found
// after little more than its own disks, and the lack of one after twice the
// smaller side.
func (s *exactSearch) connected(ctx context.Context, ends [2]routeEnd) (bool, error) {
	var fronts [2]minQueue[int32]
	var flooded []int32
	defer func() {
		for _, slot := range flooded {
			s.marks[slot].floodedFrom = 0
		}
	}()
	// reach adds a disk to a side, and reports whether that joins the sides.
	reach := func(side int, slot int32) bool {
		if from := s.marks[slot].floodedFrom; from != 0 {
			return from != uint8(side+1)
		}
		s.marks[slot].floodedFrom, flooded = uint8(side+1), append(flooded, slot)
		d := s.disk(slot)
		gap := d.Center.Dist(ends[1-side].inside) - d.Radius
		fronts[side].push(gap, slot)
		return gap <= 0
	}
	if reach(0, ends[0].slot) || reach(1, ends[1].slot) {
		return true, nil
	}
	for step := 0; len(fronts[0]) > 0 && len(fronts[1]) > 0; step++ {
		if step%stepsPerPoll == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		_, slot := fronts[step%2].pop()
		r := s.rim(slot)
		for _, arc := range s.arcs[r.firstArc:r.endArc] {
			if arc.beyond != exposed && reach(step%2, arc.beyond) {
				return true, nil
			}
		}
	}
	return false, nil
}
