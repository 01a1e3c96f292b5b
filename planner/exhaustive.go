package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// MaxExhaustive is the most disks that Exhaustive searches. Disks that lie
// inside another, or are not joined to the start, do not count.
const MaxExhaustive = 64

// maxSequences bounds the time and memory of Exhaustive on contrived layouts.
const maxSequences = 500_000

// Exhaustive is the paper's exhaustive search: the best result of
// PlaceHandovers over all sequences of distinct towers, and so the optimum to
// within 1 mm. It shares no search with Shortest, which it serves to check.
// Past MaxExhaustive it returns ErrTooLarge at once, and on a contrived layout
// after 500,000 sequences. It ignores fences.
//
// It skips only sequences that the optimum can do without. Give each point to
// the disk in which it has the least power, |p − centre|² − r². Each disk's
// share is convex, so a shortest path visits it at most once, and passes to the
// next through their common border, a gate. A sequence is dropped once no line
// that bends only on the edge of coverage passes its gates in turn, or once all
// such lines are longer than a way that is already known.
func (m *Map) Exhaustive(ctx context.Context, from, to Point) (Route, error) {
	if oneDisk, err := m.coveredEnds(ctx, from, to); err != nil {
		return Route{}, err
	} else if oneDisk {
		return m.Serve([]Point{from, to}), nil
	}
	joined, err := m.component(ctx, from, to)
	if err != nil {
		return Route{}, err
	}
	disks, err := outermost(m.disksOf(joined))
	if err != nil {
		return Route{}, err
	}
	s := sequenceSearch{
		disks: disks, gates: gatesOf(disks), from: from, to: to, reached: map[Point]float64{},
		tie: 4 * math.Sqrt(2*disks[0].Radius*Tolerance),
	}
	points, err := s.run(ctx)
	if err != nil {
		return Route{}, err
	}
	return m.Serve(m.sequenceRoute(nil, points).Path), nil
}

// outermost returns the disks that lie inside no other, largest first.
func outermost(disks []Disk) ([]Disk, error) {
	slices.SortStableFunc(disks, func(a, b Disk) int { return cmp.Compare(b.Radius, a.Radius) })
	var kept []Disk
	for _, d := range disks {
		if slices.ContainsFunc(kept, func(k Disk) bool { return k.Center.Dist(d.Center) <= k.Radius-d.Radius }) {
			continue
		}
		if len(kept) == MaxExhaustive {
			return nil, fmt.Errorf("%w: exhaustive search takes %d towers, and %d are joined to the start", ErrTooLarge, MaxExhaustive, len(disks))
		}
		kept = append(kept, d)
	}
	return kept, nil
}

type sequenceSearch struct {
	disks    []Disk
	gates    [][]gate // by the disk being left
	from, to Point
	// reached has the shortest known way to each corner. A way that is longer by
	// less than tie is kept: gates are that much too wide where disks are tangent.
	reached map[Point]float64
	tie     float64
	queue   minQueue[*towerSequence] // by a lower bound on any path that begins so
}

// towerSequence is the beginning of a sequence.
type towerSequence struct {
	before *towerSequence
	last   int
	used   uint64 // a bit for each disk
	views  []gateView
}

func (s *sequenceSearch) run(ctx context.Context) ([]Point, error) {
	for i, d := range s.disks {
		if d.Contains(s.from) {
			s.queue.push(0, &towerSequence{last: i, used: 1 << i, views: []gateView{{bend: s.from, wide: true}}})
		}
	}
	var best []Point
	for tried := 0; len(s.queue) > 0; tried++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if tried > maxSequences {
			return nil, fmt.Errorf("%w: exhaustive search gave up after %d sequences", ErrTooLarge, maxSequences)
		}
		bound, sequence := s.queue.pop()
		if best != nil && bound >= Length(best)-soughtGap {
			break
		}
		if !s.disks[sequence.last].Contains(s.to) {
			s.extend(sequence)
			continue
		}
		points, _, err := PlaceHandovers(ctx, s.spell(sequence), s.from, s.to)
		if err != nil {
			return nil, err
		}
		if best == nil || Length(points) < Length(best) {
			best = points
		}
	}
	if best == nil {
		return nil, &NoRouteError{NotFound}
	}
	return best, nil
}

func (s *sequenceSearch) spell(sequence *towerSequence) []Disk {
	var disks []Disk
	for ; sequence != nil; sequence = sequence.before {
		disks = append(disks, s.disks[sequence.last])
	}
	slices.Reverse(disks)
	return disks
}

// extend queues each way to add one tower that is still of use.
func (s *sequenceSearch) extend(sequence *towerSequence) {
	open := slices.DeleteFunc(sequence.views, func(v gateView) bool {
		known, ok := s.reached[v.bend]
		return ok && v.length > known+s.tie
	})
	sequence.views = nil
	for _, g := range s.gates[sequence.last] {
		if sequence.used&(1<<g.into) != 0 {
			continue
		}
		views, bound := s.through(open, g), math.Inf(1)
		for _, v := range views {
			bound = min(bound, v.length+v.bend.Dist(s.to))
		}
		if len(views) > 0 {
			s.queue.push(bound, &towerSequence{sequence, g.into, sequence.used | 1<<g.into, views})
		}
	}
}

// through returns what is left of the views behind a gate, and new ones from
// those of its corners that they see.
func (s *sequenceSearch) through(views []gateView, g gate) []gateView {
	var behind []gateView
	toCorner := [2]float64{math.Inf(1), math.Inf(1)}
	for _, v := range views {
		v, ok := v.through(g)
		if !ok {
			continue
		}
		behind = append(behind, v)
		for k, end := range g.ends {
			if g.corner[k] && (v.wide || v.window[k].Dist(end) <= gateSlack) && v.bend.Dist(end) > gateSlack {
				toCorner[k] = min(toCorner[k], v.length+v.bend.Dist(end))
			}
		}
	}
	for k, length := range toCorner {
		known, ok := s.reached[g.ends[k]]
		if !ok || length < known {
			known, s.reached[g.ends[k]] = length, length
		}
		if !math.IsInf(length, 1) && length <= known+s.tie {
			behind = append(behind, gateView{bend: g.ends[k], length: length, wide: true})
		}
	}
	return behind
}
