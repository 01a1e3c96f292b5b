package mission

import (
	"context"
	"fmt"
	"slices"
)

// asker calls Reroute's callback, and remembers what it said.
type asker struct {
	detour  func(context.Context, Leg) ([]Position, error)
	answers map[span][]answer
}

// span is the ground that a leg covers.
type span struct{ start, end Position }

// answer is what detour said, or implied, for a span flown in a certain way.
type answer struct {
	low, high, speed float64
	ownSpeed         bool
	points           []Position
}

// holdsFor reports whether l is flown within the answer's terms, allowing for
// altitudes rounded to float32. In a narrower band a good leg is still good, but
// a detour may be needless.
func (a answer) holdsFor(l Leg) bool {
	const slack = 0.01
	if len(a.points) > 0 && (l.Low != a.low || l.High != a.high) {
		return false
	}
	return l.Low >= a.low-slack && l.High <= a.high+slack && l.Speed == a.speed && (a.ownSpeed || !l.OwnSpeed)
}

// ask calls detour unless its answer is known. The legs of a detour are as
// good as the detour.
func (a *asker) ask(ctx context.Context, l Leg) ([]Position, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, known := range a.answers[span{l.Start, l.End}] {
		if known.holdsFor(l) {
			return known.points, nil
		}
	}
	points, err := a.detour(ctx, l)
	if err != nil {
		return nil, err
	}
	path := []Position{l.Start}
	for _, p := range points {
		if !p.Valid() {
			return nil, fmt.Errorf("the detour from %v to %v holds the invalid position %v", l.Start, l.End, p)
		}
		path = append(path, storable(p))
	}
	path = slices.Compact(append(path, l.End))
	points = path[1:max(1, len(path)-1)]
	a.remember(l, span{l.Start, l.End}, points)
	for i := range len(path) - 1 {
		a.remember(l, span{path[i], path[i+1]}, nil)
	}
	return points, nil
}

func (a *asker) remember(l Leg, s span, points []Position) {
	a.answers[s] = append(a.answers[s], answer{l.Low, l.High, l.Speed, l.OwnSpeed, points})
}

// storable returns p as an item holds it. 0,0 would mean "here".
func storable(p Position) Position {
	if p = p.Round(); p == (Position{}) {
		p.Lon = 1e-7
	}
	return p
}
