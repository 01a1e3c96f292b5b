package verify

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// fan is all the returns from some stretches that share a goal.
type fan struct {
	stretches []Stretch
	// fixed, if set, is the only way that the fan holds.
	fixed []mission.Leg

	// axis is a point of the stretches, as one of no length. Every return lies within
	// spread metres of the one from there, and starts between low and high.
	axis              Stretch
	spread, low, high float64
	// bound is a value that none of the returns exceeds.
	bound float64
}

// size is how much the fan's returns differ, in metres.
func (f fan) size() float64 { return max(f.spread, f.high-f.low) }

// measure is one way in which a return can be bad. Values above 0 are harmful.
type measure struct {
	// of returns a value that holds for all that is within spread metres of some legs,
	// and the place that gives it. single says that the legs stand for one return.
	of func(ctx context.Context, legs []mission.Leg, spread float64, single bool) (value float64, where string, err error)
	// tolerance is by how much the result may overstate the worst return.
	tolerance float64
	// cost estimates the work of a call of of.
	cost func(length, spread float64) float64
	// yesOrNo says that any harmful value is as bad as another.
	yesOrNo bool
}

const (
	// finestFan is the size, in metres, at which a fan's bound is taken for its value.
	finestFan = 1
	// widestFan is the greatest spread, in metres, for which a bound is worth its cost.
	widestFan = 400
	// stretchesPerUnit is how many stretches are divided for one unit of work.
	stretchesPerUnit = 100
	// relativeTolerance widens a measure's tolerance for large values.
	relativeTolerance = 0.03
)

// fans groups the stretches from which returns leave the route.
func (c *returnCheck) fans() (fans []fan) {
	index := map[mission.ReturnGoal]int{}
	for _, s := range c.result.Stretches {
		if s.Goal.OnRoute {
			continue
		}
		i, seen := index[s.Goal]
		if !seen {
			i, index[s.Goal], fans = len(fans), len(fans), append(fans, fan{})
		}
		fans[i].stretches = append(fans[i].stretches, s)
	}
	return fans
}

func (c *returnCheck) routeCost(cost func(length, spread float64) float64) (sum float64) {
	for _, leg := range c.legs {
		if !leg.Unmendable() {
			sum += cost(leg.Length, 0)
		}
	}
	return sum
}

// search finds the worst return by branch and bound. It judges the axis of a fan, and
// then the whole fan at once, by widening the margin by its spread. A fan that may
// hold something worse than has been found is halved, the widest first.
func (c *returnCheck) search(ctx context.Context, m measure, roots []fan, worst *Worst) error {
	work := c.routeCost(m.cost) / 2
	if len(c.legs) < longFlight {
		work = max(work, leastWork)
	}
	// sampled is the worst of single returns, which the bounds are set against.
	sampled := worst.Value
	settled := func(bound float64) bool {
		if m.yesOrNo && sampled > 0 {
			return true
		}
		return bound <= sampled || bound <= sampled+max(m.tolerance, relativeTolerance*math.Abs(sampled)) && bound > 0 == (sampled > 0) && !math.IsInf(sampled, 0)
	}
	var open, unsearched []fan
	push := func(f fan, bound float64) error {
		f.bound = bound
		err := c.aim(ctx, &f)
		i, _ := slices.BinarySearchFunc(open, f, func(a, b fan) int {
			// What may yet turn out harmful comes before what only sharpens a figure.
			return cmp.Or(cmp.Compare(min(1, math.Ceil(max(0, a.bound))), min(1, math.Ceil(max(0, b.bound)))), cmp.Compare(a.size(), b.size()))
		})
		open = slices.Insert(open, i, f)
		return err
	}
	for _, f := range roots {
		if err := push(f, math.Inf(1)); err != nil {
			return err
		}
	}
	for len(open) > 0 {
		f := open[len(open)-1]
		open = open[:len(open)-1]
		if err := ctx.Err(); err != nil {
			return err
		}
		legs := f.fixed
		if !settled(f.bound) {
			if legs == nil && work > 0 {
				legs = c.failsafe.Legs(f.axis.Goal, f.axis.Start, f.axis.Low, f.axis.High)
			}
			if work <= 0 || c.tooLong(legs) {
				unsearched = append(unsearched, f)
				continue
			}
			judge := func(legs []mission.Leg, spread float64, single bool) (found Worst, err error) {
				for _, leg := range legs {
					work -= m.cost(c.v.Coverage.Surface().Distance(leg.Start, leg.End)+2*math.Pi*leg.Radius, spread)
				}
				found = Worst{Legs: legs, Leg: f.axis.Leg}
				found.Value, found.Where, err = m.of(ctx, legs, spread, single)
				return found, err
			}
			found, err := judge(legs, 0, true)
			if err != nil {
				return err
			}
			sampled = max(sampled, found.Value)
			if worst.raise(found); f.size() == 0 {
				continue
			}
			if finest := f.size() <= finestFan || f.indivisible(); finest || f.spread <= widestFan && !settled(f.bound) {
				if found, err = judge(c.failsafe.Legs(f.axis.Goal, f.axis.Start, f.low, f.high), f.spread, finest); err != nil {
					return err
				}
				if f.bound = min(f.bound, found.Value); finest {
					found.Value = f.bound
					worst.raise(found)
					sampled = max(sampled, f.bound)
					continue
				}
			}
		}
		if settled(f.bound) {
			if !m.yesOrNo {
				worst.Value = max(worst.Value, f.bound)
			}
			continue
		}
		work -= float64(len(f.stretches)) / stretchesPerUnit
		halves, err := c.halve(ctx, f)
		for _, half := range halves {
			err = cmp.Or(err, push(half, f.bound))
		}
		if err != nil {
			return err
		}
	}
	for _, f := range unsearched {
		if settled(f.bound) && !m.yesOrNo {
			worst.Value = max(worst.Value, f.bound)
		} else if !settled(f.bound) {
			worst.Doubt = worst.Doubt || f.bound > 0 && sampled <= 0
			for _, s := range f.stretches {
				worst.Unsearched += max(finestFan, c.legs[s.Leg].Length*(s.To-s.From))
			}
		}
	}
	return nil
}

// indivisible reports whether a fan starts from one place, such as a climb or a loiter.
func (f fan) indivisible() bool {
	const shortest = 1e-6
	s := f.stretches[0]
	return len(f.stretches) == 1 && (s.Start == s.End || s.To-s.From < shortest)
}

// halve divides a fan in the way in which its returns differ most.
func (c *returnCheck) halve(ctx context.Context, f fan) ([]fan, error) {
	if n := len(f.stretches); n > 1 {
		if sectors := c.sectors(f); sectors != nil {
			return sectors, nil
		}
		sorted := slices.SortedStableFunc(slices.Values(f.stretches), func(a, b Stretch) int {
			return cmp.Or(cmp.Compare(c.legs[a.Leg].Radius, c.legs[b.Leg].Radius), cmp.Compare(a.Low, b.Low))
		})
		return []fan{{stretches: sorted[:n/2]}, {stretches: sorted[n/2:]}}, nil
	}
	s := f.stretches[0]
	a, err := c.stretch(ctx, s.Leg, s.From, (s.From+s.To)/2, s.Goal)
	if err != nil {
		return nil, err
	}
	b, err := c.stretch(ctx, s.Leg, a.To, s.To, s.Goal)
	return []fan{{stretches: []Stretch{a}}, {stretches: []Stretch{b}}}, err
}

// sectors cuts a fan along the middle of its bearings from the goal, so that the lines
// of a survey, which lie behind each other, stay together. It returns nil if the
// bearings are not what makes the fan large.
func (c *returnCheck) sectors(f fan) []fan {
	plane := c.v.Coverage.Surface().Project(f.axis.Goal.To)
	goal, axis := plane.Point(f.axis.Goal.To), plane.Point(f.axis.Start)
	ahead, ends := math.Atan2(axis.Y-goal.Y, axis.X-goal.X), make([][2]planner.Point, len(f.stretches))
	var least, most float64
	for i, s := range f.stretches {
		for k, at := range [...]geo.Position{s.Start, s.End} {
			p := plane.Point(at)
			if ends[i][k] = (planner.Point{X: p.X - goal.X, Y: p.Y - goal.Y}); p.Dist(goal) > finestFan {
				bearing := math.Remainder(math.Atan2(p.Y-goal.Y, p.X-goal.X)-ahead, 2*math.Pi)
				least, most = min(least, bearing), max(most, bearing)
			}
		}
	}
	if (most-least)*axis.Dist(goal) < 0.75*f.size() {
		return nil
	}
	sin, cos := math.Sincos(ahead + (least+most)/2)
	halves := make([]fan, 2)
	add := func(s Stretch, side float64) {
		half := &halves[0]
		if side > 0 {
			half = &halves[1]
		}
		half.stretches = append(half.stretches, s)
	}
	for i, s := range f.stretches {
		a, b := cos*ends[i][0].Y-sin*ends[i][0].X, cos*ends[i][1].Y-sin*ends[i][1].X
		if a*b >= 0 || min(math.Abs(a), math.Abs(b)) < planner.Tolerance {
			add(s, a+b)
			continue
		}
		rest := s
		s.To = s.From + (s.To-s.From)*a/(a-b)
		s.End = c.pointOn(&c.legs[s.Leg], s.To)
		rest.From, rest.Start = s.To, s.End
		add(s, a)
		add(rest, b)
	}
	if len(halves[0].stretches) == 0 || len(halves[1].stretches) == 0 {
		return nil
	}
	return halves
}

// aim sets a fan's axis: the point farthest from the goal or, if the returns keep
// nearer to that, the middle of its stretch.
func (c *returnCheck) aim(ctx context.Context, f *fan) (err error) {
	if f.axis = f.stretches[0]; f.fixed != nil {
		return nil
	}
	plane := c.v.Coverage.Surface().Project(f.axis.Goal.To)
	goal, ends := plane.Point(f.axis.Goal.To), make([]planner.Point, 0, 2*len(f.stretches))
	f.low, f.high = math.Inf(1), math.Inf(-1)
	far := 0
	for _, s := range f.stretches {
		f.low, f.high = min(f.low, s.Low), max(f.high, s.High)
		for _, p := range [...]geo.Position{s.Start, s.End} {
			if ends = append(ends, plane.Point(p)); ends[len(ends)-1].Dist(goal) > ends[far].Dist(goal) {
				far = len(ends) - 1
			}
		}
	}
	spreadFrom := func(origin planner.Point) (spread float64) {
		dx, dy := origin.X-goal.X, origin.Y-goal.Y
		for i, p := range ends {
			t := min(1, max(0, ((p.X-goal.X)*dx+(p.Y-goal.Y)*dy)/max(dx*dx+dy*dy, planner.Tolerance)))
			spread = max(spread, p.Dist(goal.Lerp(origin, t))+c.legs[f.stretches[i/2].Leg].Radius)
		}
		return spread
	}
	s := f.stretches[far/2]
	t := [...]float64{s.From, s.To}[far%2]
	f.spread = spreadFrom(ends[far])
	if spread := spreadFrom(ends[far].Lerp(ends[far^1], 0.5)); spread < f.spread {
		f.spread, t = spread, (s.From+s.To)/2
	}
	if f.spread < geo.SamePlace {
		f.spread = 0
	}
	f.axis, err = c.stretch(ctx, s.Leg, t, t, s.Goal)
	return err
}
