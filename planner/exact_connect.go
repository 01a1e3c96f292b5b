package planner

import "context"

// connected reports whether coverage joins the ends. If it does, then one way
// keeps to the straight line between them and follows the outline round each
// gap on that line. So only the disks on the line and round those gaps are
// looked at, nearest to the goal first, however much lies to either side.
func (s *exactSearch) connected(ctx context.Context, start, goal routeEnd) (bool, error) {
	w := shoreWalk{outline: &s.outline, from: start.inside, to: goal.inside, seen: map[shorePlace]bool{}}
	w.add(shorePlace{start.slot, onTheLine}, start.inside)
	for step := 0; len(w.queue) > 0; step++ {
		if step%stepsPerPoll == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		switch _, place := w.queue.pop(); {
		case w.disk(place.slot).holds(goal.inside, 0):
			return true, nil
		case place.corner == onTheLine:
			w.leaveDisk(place.slot)
		default:
			w.passCorner(place)
		}
	}
	return false, nil
}

// shorePlace is a corner of a disk's rim, or a whole disk on the line.
type shorePlace struct{ slot, corner int32 }

const onTheLine = -1

type shoreWalk struct {
	*outline
	from, to Point
	queue    minQueue[shorePlace]
	seen     map[shorePlace]bool
}

func (w *shoreWalk) add(place shorePlace, at Point) {
	if !w.seen[place] {
		w.seen[place] = true
		w.queue.push(at.Dist(w.to), place)
	}
}

func (w *shoreWalk) addIfOnLine(slot int32) {
	if d := w.disk(slot); d.holds(d.Center.nearestOnSegment(w.from, w.to), Tolerance) {
		w.add(shorePlace{slot, onTheLine}, d.Center)
	}
}

func (w *shoreWalk) addCorner(slot, corner int32) {
	w.add(shorePlace{slot, corner}, w.disk(slot).Center.add(w.corners[corner].at))
}

// leaveDisk goes on along the line, and both ways round every gap at the disk's rim.
func (w *shoreWalk) leaveDisk(slot int32) {
	r := w.rim(slot)
	for _, arc := range w.arcs[r.firstArc:r.endArc] {
		if arc.beyond != exposed {
			w.addIfOnLine(arc.beyond)
		}
	}
	for i := r.firstCorner; i < r.endCorner; i++ {
		w.addCorner(slot, i)
	}
}

// passCorner follows the outline along the next disk's arc, to its other end.
func (w *shoreWalk) passCorner(place shorePlace) {
	corner := w.corners[place.corner]
	at, found := w.disk(place.slot).Center.add(corner.at), false
	w.addIfOnLine(corner.into)
	r, offset := w.rim(corner.into), at.sub(w.disk(corner.into).Center)
	count := r.endCorner - r.firstCorner
	for i := range count {
		if twin := w.corners[r.firstCorner+i]; twin.turn != corner.turn && twin.at.Dist(offset) < Tolerance {
			w.addCorner(corner.into, r.firstCorner+(i+count+int32(twin.turn))%count)
			found = true
		}
	}
	if found {
		return
	}
	// The two rims disagree, as equal disks do: try every disk that is there.
	for begin, end := range w.index.tree.inBox(box{at, at}) {
		for slot := begin; slot < end; slot++ {
			if w.disk(slot).holds(at, roundingSlack) {
				w.add(shorePlace{slot, onTheLine}, at)
			}
		}
	}
}
