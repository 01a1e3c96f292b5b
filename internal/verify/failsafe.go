package verify

import (
	"context"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/mission"
)

// Returns is the worst that a failsafe flies, from any point of a flight.
type Returns struct {
	// Outage is in seconds. Depth is the metres below the ground, and so negative for
	// a clearance, and -Inf with no terrain. Breach is 1 if a fence is broken.
	Outage, Depth, Breach Worst
	// Landing is Depth for returns that start in the descent of a vertical landing.
	Landing Worst
	// GroundUnknown says that some return passes over ground that is not known.
	GroundUnknown bool
	// KeepsToRoute says that no return leaves the legs of the flight, but to get home
	// from their start. TurnsBack says that some follow them backwards on wings.
	KeepsToRoute, TurnsBack bool
	// Stretches lists the parts of the flight, each with its way back.
	Stretches []Stretch
}

// Worst is the worst return by one measure.
type Worst struct {
	// Value is never better than that of any return that was checked.
	Value float64
	// Legs is that return, as far as it is off the route, and Leg the index of the leg
	// that it leaves. Where is what is wrong with it, if anything is.
	Legs  []mission.Leg
	Leg   int
	Where string
	// Unsearched is 0 if Value holds for every point. Otherwise it is the length of
	// route, in metres, from which only some returns were checked, and Doubt says
	// that Value is harmless while the others may not be.
	Unsearched float64
	Doubt      bool
}

// returnCheck is the state of one call of Returns.
type returnCheck struct {
	v        Verifier
	failsafe *mission.Failsafe
	legs     []Leg
	result   Returns
	// heights are those for which the zones of v.Fence were chosen.
	heights geofence.Heights
}

// The least work that a search is given, in the units of measure.cost, on a flight
// of fewer than longFlight legs. Otherwise it gets half of what a pass over the flight costs.
const leastWork, longFlight = 5000, 100

// Returns judges what a failsafe flies from every point of some legs. judged is
// their flight, whose figures hold for the returns that keep to it. rally says
// that there are rally points, which may draw returns from short parts of a leg.
func (v Verifier) Returns(ctx context.Context, failsafe *mission.Failsafe, legs []Leg, judged Flight, rally bool) (Returns, error) {
	c := &returnCheck{v: v, failsafe: failsafe, legs: legs}
	c.v.Fence = v.FenceDuring(judged.Legs)
	r := &c.result
	r.Depth.Value, r.Landing.Value = math.Inf(-1), math.Inf(-1)
	if err := c.divide(ctx, rally); err != nil {
		return *r, err
	}
	fans := c.fans()
	r.KeepsToRoute = len(fans) == 0
	fans = append(fans, c.alongRoute(judged)...)

	searches := map[*Worst]measure{&r.Outage: c.outageMeasure()}
	if v.Ground != nil {
		searches[&r.Depth] = c.depthMeasure()
	}
	if !v.Fence.During(geofence.Heights{}).Empty() {
		searches[&r.Breach] = c.breachMeasure()
	}
	for _, worst := range []*Worst{&r.Depth, &r.Breach, &r.Outage} {
		if m, wanted := searches[worst]; wanted {
			if err := c.search(ctx, m, fans, worst); err != nil {
				return *r, err
			}
		}
	}
	err := c.checkLandings(ctx)
	return *r, err
}

// alongRoute takes over the figures of the legs that returns follow. It gives back
// the legs that they fly after joining the mission, but that are not the flight's.
func (c *returnCheck) alongRoute(judged Flight) (others []fan) {
	// Every return along the mission ends as one of these two does.
	var first, last *Stretch
	for i := range c.result.Stretches {
		switch s := &c.result.Stretches[i]; {
		case s.Goal.Item < 0:
		case s.Goal.Backwards && (last == nil || s.Goal.Item > last.Goal.Item):
			last = s
		case !s.Goal.Backwards && (first == nil || s.Goal.Item < first.Goal.Item):
			first = s
		}
	}
	if first == nil && last == nil {
		return nil
	}
	r, flown := &c.result, map[[2]geo.Position]bool{}
	for _, leg := range c.legs {
		flown[[2]geo.Position{leg.Start, leg.End}], flown[[2]geo.Position{leg.End, leg.Start}] = true, true
		r.TurnsBack = r.TurnsBack || last != nil && leg.OnWings
	}
	for i, leg := range judged.Legs {
		if last == nil && len(judged.Legs) == len(c.legs) && leg.To >= 0 && leg.To <= first.Goal.Item && !first.Goal.OnRoute {
			continue
		}
		outage := leg.Outage
		if c.failsafe.Action == mission.FailsafeReturns {
			outage *= max(1, leg.speed/c.v.Aircraft.Slowest(mission.Leg{Kind: mission.LegReturn, OwnSpeed: true, OnWings: leg.OnWings}))
		}
		r.Outage.raise(Worst{Value: outage, Leg: i})
		if leg.Clearance != nil {
			r.Depth.raise(Worst{Value: -leg.Clearance.Least.Metres, Leg: i, Where: leg.Clearance.Least.At.String()})
		}
		if leg.Has(CodeFence) {
			r.Breach.raise(Worst{Value: 1, Leg: i, Where: "keeps to a leg that breaks a fence"})
		}
	}
	for _, s := range []*Stretch{first, last} {
		if s == nil {
			continue
		}
		for _, leg := range c.failsafe.Onward(s.Goal) {
			if leg.Start != leg.End && !flown[[2]geo.Position{leg.Start, leg.End}] {
				others = append(others, fan{stretches: []Stretch{*s}, fixed: []mission.Leg{leg}})
			}
		}
	}
	return others
}

// raise makes w the worse of two, and keeps what it says of the search.
func (w *Worst) raise(other Worst) {
	if other.Value > w.Value {
		w.Value, w.Legs, w.Leg, w.Where = other.Value, other.Legs, other.Leg, other.Where
	}
}

// checkLandings judges the return from low in the descent of each vertical landing.
func (c *returnCheck) checkLandings(ctx context.Context) error {
	g := c.v.Ground
	for _, s := range c.result.Stretches {
		leg := c.legs[s.Leg]
		if g == nil || !leg.TouchesDown || leg.Start != leg.End || s.Goal.OnRoute {
			continue
		}
		e, err := g.Elevations(leg.Leg)
		if err != nil {
			return err
		}
		height := e.End - e.Home + g.MinClearance
		if !(height < s.Low) {
			continue
		}
		legs := c.failsafe.Legs(s.Goal, leg.End, height, height)
		if c.tooLong(legs) {
			continue
		}
		depth, where, err := c.depth(ctx, legs, 0, true)
		if err != nil {
			return err
		}
		c.result.Landing.raise(Worst{Value: depth, Legs: legs, Leg: s.Leg, Where: where})
	}
	return nil
}

func (c *returnCheck) tooLong(legs []mission.Leg) bool {
	return slices.ContainsFunc(legs, func(l mission.Leg) bool { return c.v.Coverage.Surface().TooLong(coverage.SegmentOf(l).Segment) })
}

// marginFor returns the margin for a leg of a return. On wings it takes in a turn to
// either side, since the vehicle may be heading anywhere when it sets off.
func (c *returnCheck) marginFor(leg mission.Leg, spread float64) float64 {
	const gravity = 9.81
	var turn float64
	for _, w := range c.v.Aircraft.Wings {
		if speed := c.v.Aircraft.Fastest(leg); leg.OnWings && leg.Radius == 0 && w.Bank > 0 {
			turn = max(turn, 2*speed*speed/(gravity*math.Tan(w.Bank)))
		}
	}
	return c.v.Margin + spread + turn
}

// survey returns a leg of a return with its heights above the ground.
func (c *returnCheck) survey(ctx context.Context, l mission.Leg, margin float64) (Leg, error) {
	segment := coverage.SegmentOf(l).Segment
	leg := Leg{Leg: l, Length: c.v.Coverage.Surface().Length(segment), speed: c.v.Aircraft.Slowest(l), topSpeed: c.v.Aircraft.Fastest(l)}
	g := c.v.Ground
	if g == nil {
		return leg, nil
	}
	e, err := g.Elevations(l)
	if err != nil {
		return leg, err
	}
	clearance, err := g.clearance(ctx, l, e, pass{segment, margin, 0, 1, l.Radius == 0})
	leg.Clearance = &clearance
	return leg, err
}

// perLength is the cost of a check that looks at every piece of a corridor.
func perLength(metres float64) func(length, spread float64) float64 {
	return func(length, spread float64) float64 { return (1 + (length+2*spread)/metres) * (1 + spread/20) }
}

// perArea is the cost of a check that looks at all that lies round a line.
func perArea(length, _ float64) float64 { return 1 + length/2000*(1+length/2000) }

func (c *returnCheck) outageMeasure() measure {
	m := measure{of: c.outage, tolerance: 0.5, cost: perArea}
	if _, cells := c.v.Coverage.(coverage.Rasterized); cells {
		m.cost = perLength(5)
	} else if c.v.Ground != nil {
		m.cost = perLength(100)
	}
	return m
}

func (c *returnCheck) depthMeasure() measure {
	return measure{of: c.depth, tolerance: 1, cost: perLength(400)}
}

func (c *returnCheck) breachMeasure() measure {
	m := measure{of: c.breach, cost: perArea, yesOrNo: true}
	if c.v.Ground != nil {
		m.cost = perLength(400)
	}
	return m
}

// outage returns the longest time without coverage on a return.
func (c *returnCheck) outage(ctx context.Context, flown []mission.Leg, spread float64, _ bool) (longest float64, where string, err error) {
	legs := make([]Leg, len(flown))
	for i, l := range flown {
		margin := c.marginFor(l, spread)
		if l.Kind == mission.LegLoiter && i == 0 && c.v.Aircraft.Climb > 0 {
			l.Hold += (l.High - l.Low) / c.v.Aircraft.Climb
		}
		if i+1 < len(flown) {
			l.Next = []int{i + 1}
		}
		if legs[i], err = c.survey(ctx, l, margin); err != nil {
			return 0, "", err
		}
		if legs[i].Gaps, err = c.v.Coverage.Gaps(ctx, legs[i].Segment(), margin); err != nil {
			return 0, "", err
		}
	}
	if !slices.ContainsFunc(legs, func(l Leg) bool { return len(l.Gaps) > 0 }) {
		return 0, "", nil
	}
	c.v.checkOutages(legs)
	for _, leg := range legs {
		// A return beside this one crosses the same gap at a slant.
		if seconds := max(leg.Outage+spread/leg.speed, outageSlack); len(leg.Gaps) > 0 && seconds > longest {
			longest, where = seconds, c.v.Coverage.Surface().Format(leg.LongestGap().Start)
		}
	}
	return longest, where, nil
}

// depth returns how far a return gets below the ground.
func (c *returnCheck) depth(ctx context.Context, flown []mission.Leg, spread float64, single bool) (deepest float64, where string, err error) {
	deepest = math.Inf(-1)
	for i, l := range flown {
		if i == 0 && l.Kind == mission.LegLoiter && l.Radius == 0 {
			continue // a climb from the route only gains clearance
		}
		leg, err := c.survey(ctx, l, c.marginFor(l, spread))
		if err != nil {
			return 0, "", err
		}
		if !leg.Clearance.Complete && !c.result.GroundUnknown {
			if !single {
				return math.Inf(1), "", nil
			}
			c.result.GroundUnknown = true
		}
		if least := leg.Clearance.Least; -least.Metres > deepest {
			deepest, where = -least.Metres, least.At.String()
		}
	}
	return deepest, where, nil
}

// breach returns 1 if a return breaks a zone's edge, ceiling or floor.
func (c *returnCheck) breach(ctx context.Context, flown []mission.Leg, spread float64, _ bool) (broken float64, where string, err error) {
	for _, l := range flown {
		v := c.v
		v.Margin = c.marginFor(l, spread)
		leg, err := c.survey(ctx, l, v.Margin)
		if err != nil {
			return 0, "", err
		}
		// A return may climb into zones that lie above the whole flight.
		if h := v.HeightsOf(leg); c.heights == (geofence.Heights{}) {
			c.heights, c.v.Fence = h, v.Fence.During(h)
		} else if h = h.Union(c.heights); h != c.heights {
			c.heights, c.v.Fence = h, v.Fence.During(h)
		}
		v.Fence = c.v.Fence
		if v.checkFence(&leg); !leg.Good() {
			return 1, leg.Fault().Text, nil
		}
	}
	return 0, "", nil
}
