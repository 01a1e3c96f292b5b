package planning

import (
	"context"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/route"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// legKey knows a leg again after items have been renumbered.
type legKey struct {
	start, end geo.Position
	low, high  float64
}

func keyOf(leg mission.Leg) legKey { return legKey{leg.Start, leg.End, leg.Low, leg.High} }

// detours finds the detours for one pass over a mission, and remembers how each
// leg fared.
type detours struct {
	// scenario has the outage that one leg's detour may use.
	scenario scenario
	label    func(item int) string
	// faulty holds the pilot's legs that are not good.
	faulty map[legKey]bool
	// uncoveredStops holds the uncovered waypoints that join two legs, and the
	// seconds spent at each.
	uncoveredStops map[geo.Position]float64

	refusals   map[legKey]*route.Refusal
	solved     map[legKey]bool
	searchTime time.Duration
}

func newDetours(s scenario, original verify.Flight, label func(item int) string) *detours {
	d := &detours{
		scenario: s, label: label, faulty: faultyLegs(original), uncoveredStops: map[geo.Position]float64{},
		refusals: map[legKey]*route.Refusal{}, solved: map[legKey]bool{},
	}
	for _, leg := range original.Legs {
		if leg.EndsUncovered() && leg.Length > 0 && fliesOn(original, leg, len(original.Legs)) {
			d.uncoveredStops[leg.End] = max(d.uncoveredStops[leg.End], leg.Hold)
		}
	}
	return d
}

func faultyLegs(f verify.Flight) map[legKey]bool {
	faulty := map[legKey]bool{}
	for _, leg := range f.Legs {
		if !leg.Good() {
			faulty[keyOf(leg.Leg)] = true
		}
	}
	return faulty
}

// fliesOn reports whether the vehicle may fly on after a leg, not only descend.
func fliesOn(f verify.Flight, leg verify.Leg, depth int) bool {
	return slices.ContainsFunc(leg.Next, func(i int) bool {
		return f.Legs[i].Length > 0 || depth == 0 || fliesOn(f, f.Legs[i], min(depth-1, 4))
	})
}

// find is the callback of mission.Splice.
func (d *detours) find(ctx context.Context, leg mission.Leg) ([]mission.Waypoint, error) {
	if staysInPlace(leg) {
		return nil, nil
	}
	alone := leg
	alone.Next, alone.Hold = nil, 0
	f, err := d.scenario.verifier.Verify(ctx, []mission.Leg{alone}, d.label)
	if err != nil || f.Legs[0].Unmendable() || f.Good() && (len(f.Legs[0].Gaps) == 0 || !d.faulty[keyOf(leg)]) {
		return nil, err
	}
	s, err := d.scenario.solve(ctx, leg, d.reserve(leg.Start), d.reserve(leg.End))
	if d.searchTime += s.searchTime; err != nil || s.refusal != nil {
		d.refusals[keyOf(leg)] = s.refusal
		return nil, err
	}
	if len(s.proposal.Path) <= 2 {
		return nil, nil // straight after all: the fault lies with a neighbour
	}
	d.solved[keyOf(leg)] = true
	var added []mission.Waypoint
	for _, p := range s.proposal.Waypoints[1 : len(s.proposal.Waypoints)-1] {
		added = append(added, mission.Waypoint{Position: p})
	}
	return added, nil
}

// reserve returns the seconds of outage that a leg leaves to its neighbour at
// a waypoint outside coverage: half of what the stay there does not use.
func (d *detours) reserve(waypoint geo.Position) float64 {
	hold, ok := d.uncoveredStops[waypoint]
	if !ok {
		return 0
	}
	allowed := d.scenario.verifier.MaxOutage
	return min(allowed, (allowed+hold)/2)
}

// obstacles lists the legs of the spliced mission that are still at fault, as
// the pilot numbers them if it can.
func (d *detours) obstacles(original, spliced verify.Flight) (list []obstacle) {
	remaining := faultyLegs(spliced)
	for i, leg := range original.Legs {
		if !leg.Good() && remaining[keyOf(leg.Leg)] {
			list = append(list, d.obstacle(leg, &i))
		}
	}
	if list != nil {
		return list
	}
	for _, leg := range spliced.Legs {
		if !leg.Good() {
			list = append(list, d.obstacle(leg, nil))
		}
	}
	return list
}

// obstacle adds to a leg's faults why no detour was spliced in.
func (d *detours) obstacle(leg verify.Leg, index *int) obstacle {
	var why string
	switch {
	case leg.Shape == mission.ShapeFixed && leg.Start != leg.End:
		why = ", and may not be bent: " + leg.Why
	case leg.Kind == mission.LegJump && leg.Shape == mission.ShapeFree && d.solved[keyOf(leg.Leg)]:
		why = ", and its detour would change other legs or move an action: make a waypoint the jump's target"
	}
	leg.Findings = leg.Findings.Of(finding.Fault)
	for i := range leg.Findings {
		leg.Findings[i].Text += why
	}
	return obstacle{leg, index, d.refusals[keyOf(leg.Leg)]}
}
