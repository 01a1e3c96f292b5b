package planner

import (
	"context"
	"slices"
)

const (
	// outageLeastPull is the shortest move of a bend that is tried, in metres.
	outageLeastPull = 0.05
	outagePasses    = 4
)

// outageString is a valid path that is being pulled taut, and stays valid.
type outageString struct {
	*outageProblem
	path []Point
	// meters[i] is no better than the true reading at path[i].
	meters []outageMeter
	trial  []outageMeter // scratch space
}

// tighten shortens a valid path by dropping and moving its bends. It adds none.
func (p *outageProblem) tighten(ctx context.Context, path []Point) ([]Point, error) {
	s := outageString{outageProblem: p, path: slices.Clone(path), meters: p.readings(path)}
	for pass, moved := 0, s.meters != nil; moved && pass < outagePasses; pass++ {
		moved = false
		for i := 1; i+1 < len(s.path); i++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if s.drop(i) {
				i = max(0, i-2)
			} else if s.pull(i) {
				moved = true
			}
		}
	}
	for i := len(s.path) - 2; i > 0 && s.meters != nil; i-- {
		s.drop(i)
	}
	return s.path, nil
}

func (s *outageString) drop(i int) bool {
	if !s.move(i, s.path[i-1]) {
		return false
	}
	s.path, s.meters = slices.Delete(s.path, i, i+1), slices.Delete(s.meters, i, i+1)
	return true
}

// pull moves a bend as far as it goes straight towards the line between its
// neighbours, and then along each of its legs. All three shorten the path.
func (s *outageString) pull(i int) (moved bool) {
	before, after := s.path[i-1], s.path[i+1]
	for _, target := range [...]Point{s.path[i].nearestOnSegment(before, after), before, after} {
		from := s.path[i]
		dir, far := target.sub(from).direction(), target.Dist(from)
		near := outageLeastPull
		if far <= near || !s.move(i, from.add(dir.scale(near))) {
			continue
		}
		moved = true
		for far-near > max(outageLeastPull, near/256) {
			if mid := (near + far) / 2; s.move(i, from.add(dir.scale(mid))) {
				near = mid
			} else {
				far = mid
			}
		}
	}
	return moved
}

// move puts a bend elsewhere if the path stays valid. It flies on only until
// the meter reads no worse than it did.
func (s *outageString) move(i int, to Point) bool {
	old := s.path[i]
	s.path[i], s.trial = to, s.trial[:0]
	o, ok := s.meters[i-1], true
	for k := i; ok; k++ {
		o, ok = s.fly(o, s.path[k-1], s.path[k])
		s.trial = append(s.trial, o)
		if k > i && o.noWorse(s.meters[k], outageMeter{}) {
			break
		}
		if k == len(s.path)-1 {
			ok = ok && s.canFinish(o)
			break
		}
	}
	if ok {
		copy(s.meters[i:], s.trial)
	} else {
		s.path[i] = old
	}
	return ok
}
