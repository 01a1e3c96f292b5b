package planning

import (
	"context"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// Reroute inserts waypoints on the legs of a mission that need a detour. That
// some leg cannot be made good is a Result, not an error.
func (s *Service) Reroute(ctx context.Context, m *mission.Mission, c Conditions) (*Result, error) {
	f, err := s.fly(m, c)
	if err != nil {
		return nil, err
	}
	first := s.newJob(c, m.Fence)
	first.whole = s.aroundAll(f.legs)
	tries := map[*Result]*rerouter{}
	result, err := first.answer(ctx, f.legs, func(ctx context.Context, j *job) (*Result, []obstacle, error) {
		r := &rerouter{job: j, pilots: f}
		result, obstacles, err := r.run(ctx)
		tries[result] = r
		return result, obstacles, err
	})
	if err != nil {
		return nil, err
	}
	last := tries[result]
	j := first.at(result.level, s.settings.MaxOutage)
	if result.Request = RequestReroute; result.Feasible {
		// What the vehicle told us is not part of the pilot's mission.
		out := result.Mission
		out.Home, out.Rally, out.Firmware, out.Vehicle = m.Home, m.Rally, m.Firmware, m.Vehicle
		if err := j.describeMission(ctx, result, last.final); err != nil {
			return nil, err
		}
	} else if result.Original, err = j.measure(ctx, last.original); err != nil {
		return nil, err
	}
	j.remark(result, f)
	return result, nil
}

func (s *Service) aroundAll(legs []mission.Leg) *circle {
	if len(legs) == 0 {
		return nil
	}
	farthest := func(from geo.Position) (far geo.Position, most float64) {
		far = from
		for _, leg := range legs {
			if d := s.ground.distance(from, leg.End); d > most {
				far, most = leg.End, d
			}
		}
		return far, most
	}
	a, _ := farthest(legs[0].Start)
	b, _ := farthest(a)
	center := s.ground.between(a, b, 0.5)
	_, radius := farthest(center)
	return &circle{center, radius}
}

// legKey knows a leg again after items have been renumbered.
type legKey struct {
	start, end geo.Position
	low, high  float64
}

func keyOf(leg mission.Leg) legKey { return legKey{leg.Start, leg.End, leg.Low, leg.High} }

// rerouter is one attempt at a mission.
type rerouter struct {
	*job
	pilots *flown
	// original and final are the verdicts on the pilot's mission and on ours.
	original, final verdict
	// faulty holds the pilot's legs that are not good.
	faulty map[legKey]bool
	// shared holds the waypoints that join two legs, and the time spent there.
	shared map[geo.Position]float64
	// allowed is the outage that one leg's detour may use, in seconds.
	allowed  float64
	refusals map[legKey]*refusal
	// solved holds the legs for which a detour was found.
	solved map[legKey]bool
}

func (r *rerouter) run(ctx context.Context) (*Result, []obstacle, error) {
	var err error
	if r.original, err = r.audit(ctx, r.pilots.legs, r.pilots.Label); err != nil {
		return nil, nil, err
	}
	result := r.newResult(r.pilots.legs)
	result.Original = r.original.flight()
	if r.original.good() {
		unchanged := *r.pilots.Mission
		result.Mission, r.final = &unchanged, r.original
		return result, nil, nil
	}
	r.survey()
	// Outages that are each tolerable can join up across a waypoint. If they
	// do, the legs get half as much each, and then none.
	var obstacles []obstacle
	for _, r.allowed = range slices.Compact([]float64{r.outage, max(0, r.outage-r.settings.Recovery()) / 2, 0}) {
		r.refusals, r.solved = map[legKey]*refusal{}, map[legKey]bool{}
		out, inserted, err := r.pilots.Reroute(ctx, r.pilots.options, r.detour)
		if err != nil {
			return nil, nil, err
		}
		legs, _, err := out.Legs(r.pilots.options)
		if err != nil {
			return nil, nil, err
		}
		if r.final, err = r.audit(ctx, legs, out.Label); err != nil {
			return nil, nil, err
		}
		if r.final.good() {
			result.Mission, result.Inserted = out, inserted
			return result, nil, nil
		}
		if obstacles == nil {
			obstacles = r.obstacles(out)
		}
	}
	return result, obstacles, nil
}

func (r *rerouter) survey() {
	r.faulty, r.shared = map[legKey]bool{}, map[geo.Position]float64{}
	for _, a := range r.original {
		if a.Fault != "" {
			r.faulty[keyOf(a.Leg.Leg)] = true
		}
		if a.endOut && a.Length > 0 && r.goesOn(a, len(r.original)) {
			r.shared[a.End] = max(r.shared[a.End], a.Hold)
		}
	}
}

// goesOn reports whether the vehicle may fly on after a leg, not only descend.
func (r *rerouter) goesOn(a audited, depth int) bool {
	return slices.ContainsFunc(a.Next, func(i int) bool {
		return r.original[i].Length > 0 || depth == 0 || r.goesOn(r.original[i], min(depth-1, 4))
	})
}

// detour is the callback of mission.Reroute.
func (r *rerouter) detour(ctx context.Context, leg mission.Leg) ([]geo.Position, error) {
	if leg.Kind == mission.LegLoiter || leg.Kind == mission.LegClimb {
		return nil, nil
	}
	alone := leg
	alone.Next, alone.Hold = nil, 0
	v, err := r.at(r.level, r.allowed).audit(ctx, []mission.Leg{alone}, r.pilots.Label)
	if err != nil || v[0].unmendable || v.good() && (len(v[0].Gaps) == 0 || !r.faulty[keyOf(leg)]) {
		return nil, err
	}
	s, err := r.solve(ctx, request{leg: leg, outage: r.allowed, before: r.reserve(leg.Start), after: r.reserve(leg.End)})
	if err != nil {
		r.refusals[keyOf(leg)], err = asRefusal(err)
		return nil, err
	}
	if len(s.Path) <= 2 {
		return nil, nil // straight after all: the fault lies with a neighbour
	}
	r.solved[keyOf(leg)] = true
	return s.waypoints[1 : len(s.waypoints)-1], nil
}

// reserve returns the seconds of outage that a leg leaves to its neighbour at
// a waypoint outside coverage: half of what the stay there does not use.
func (r *rerouter) reserve(waypoint geo.Position) float64 {
	hold, ok := r.shared[waypoint]
	if !ok {
		return 0
	}
	return math.Min(r.allowed, (r.allowed+hold)/2)
}

// obstacles lists the legs still at fault, as the pilot numbers them if it can.
func (r *rerouter) obstacles(out *mission.Mission) []obstacle {
	remaining := map[legKey]bool{}
	for _, a := range r.final {
		remaining[keyOf(a.Leg.Leg)] = remaining[keyOf(a.Leg.Leg)] || a.Fault != ""
	}
	list := func(v verdict, label func(int) string) (obstacles []obstacle) {
		for _, a := range v {
			if key := keyOf(a.Leg.Leg); a.Fault != "" && remaining[key] {
				switch {
				case a.Shape == mission.ShapeFixed && a.Start != a.End:
					a.Fault += ", and may not be bent: " + a.Why
				case a.Kind == mission.LegJump && a.Shape == mission.ShapeFree && r.solved[key]:
					a.Fault += ", and its detour would change other legs or move an action: make a waypoint the jump's target"
				}
				obstacles = append(obstacles, obstacle{a, label(a.From), label(a.To), r.refusals[key]})
			}
		}
		return obstacles
	}
	if obstacles := list(r.original, r.pilots.Label); obstacles != nil {
		return obstacles
	}
	return list(r.final, out.Label)
}
