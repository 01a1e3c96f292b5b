package verify

import (
	"context"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// Stretch is a part of a leg from all of which a failsafe has the same goal.
type Stretch struct {
	// Leg is the leg's index, and From and To are fractions of it.
	Leg        int
	From, To   float64
	Start, End geo.Position
	// Low and High span its heights above home. A takeoff or landing counts at its top.
	Low, High float64
	Goal      mission.ReturnGoal
}

const (
	// goalOverlap is the length, in metres, within which two goals are both checked
	// where the failsafe changes from one to the other.
	goalOverlap = 10
	// rallyProbes is how often, at most, the goal is asked for between the ends of legs.
	rallyProbes = 1000
)

// divide cuts the legs into stretches. The places that share a nearest goal make up a
// convex region, so a part whose ends agree has one goal. A limit on the distance to
// rally points breaks that rule, so with those the legs are probed as well.
func (c *returnCheck) divide(ctx context.Context, rally bool) error {
	surface, probe := c.v.Coverage.Surface(), math.Inf(1)
	if rally {
		probe = max(goalOverlap, c.routeCost(func(length, _ float64) float64 { return length })/rallyProbes)
	}
	for i := range c.legs {
		leg := &c.legs[i]
		if leg.Unmendable() {
			continue
		}
		whole, err := c.stretch(ctx, i, 0, 1, mission.ReturnGoal{})
		if err != nil {
			return err
		}
		first, _, err := c.heightsOn(ctx, leg, 0, 0)
		if err != nil {
			return err
		}
		last := whole.Low + whole.High - first
		goalAt := func(t float64) mission.ReturnGoal {
			return c.failsafe.Goal(&leg.Leg, c.pointOn(leg, t), first+t*(last-first))
		}
		var parts []Stretch
		add := func(from, to float64, goal mission.ReturnGoal) {
			if n := len(parts); n > 0 && parts[n-1].Goal == goal {
				parts[n-1].To = to
			} else {
				parts = append(parts, Stretch{From: from, To: to, Goal: goal})
			}
		}
		length := surface.Distance(leg.Start, leg.End)
		var split func(from, to float64, a, b mission.ReturnGoal)
		split = func(from, to float64, a, b mission.ReturnGoal) {
			if metres := (to - from) * length; metres <= goalOverlap || a == b && metres <= probe {
				add(from, to, a)
				add(from, to, b)
				return
			}
			middle := goalAt((from + to) / 2)
			split(from, (from+to)/2, a, middle)
			split((from+to)/2, to, middle, b)
		}
		split(0, 1, goalAt(0), goalAt(1))
		for _, part := range parts {
			s := whole
			if s.Goal = part.Goal; len(parts) > 1 {
				if s, err = c.stretch(ctx, i, part.From, part.To, part.Goal); err != nil {
					return err
				}
			}
			c.result.Stretches = append(c.result.Stretches, s)
		}
	}
	return ctx.Err()
}

func (c *returnCheck) pointOn(leg *Leg, t float64) geo.Position {
	switch t {
	case 0:
		return leg.Start
	case 1:
		return leg.End
	}
	return c.v.Coverage.Surface().Between(leg.Start, leg.End, t)
}

func (c *returnCheck) stretch(ctx context.Context, index int, from, to float64, goal mission.ReturnGoal) (s Stretch, err error) {
	leg := &c.legs[index]
	s = Stretch{Leg: index, From: from, To: to, Start: c.pointOn(leg, from), End: c.pointOn(leg, to), Goal: goal}
	s.Low, s.High, err = c.heightsOn(ctx, leg, from, to)
	return s, err
}

// heightsOn returns the least and greatest height above home between two fractions of a leg.
func (c *returnCheck) heightsOn(ctx context.Context, leg *Leg, from, to float64) (low, high float64, err error) {
	grounded := leg.LiftsOff || leg.TouchesDown
	if grounded {
		from, to = 0, 1
	}
	g, home := c.v.Ground, c.v.HomeAltitude
	has := func(frame mission.Frame) bool {
		return slices.ContainsFunc(leg.Profiles, func(p mission.Profile) bool { return p.Start.Frame == frame || p.End.Frame == frame })
	}
	switch {
	case len(leg.Profiles) == 0:
		low, high = leg.Low, leg.High
	case g != nil && (has(mission.FrameTerrain) || has(mission.FrameSeaLevel)):
		e, err := g.Elevations(leg.Leg)
		if err != nil {
			return 0, 0, err
		}
		segment := geo.Segment{Start: c.pointOn(leg, from), End: c.pointOn(leg, to), Radius: leg.Radius}
		found, err := g.clearance(ctx, leg.Leg, e, pass{segment, 0, from, to, leg.Radius == 0})
		if err != nil {
			return 0, 0, err
		}
		low, high = found.Lowest-e.Home, found.Highest-e.Home
	default:
		if !has(mission.FrameSeaLevel) {
			home = 0
		}
		level := mission.Elevations{Home: home, Start: home, End: home, Below: home}
		a, b := leg.Band(from, level)
		low, high = leg.Band(to, level)
		low, high = min(low, a)-home, max(high, b)-home
	}
	if !(low <= high) { // home or the ground is not known
		low, high = leg.Low, leg.High
	}
	if grounded {
		low = high
	}
	return low, high, nil
}
