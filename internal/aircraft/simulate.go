package aircraft

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// windSides is the number of directions from which the wind is tried.
const windSides = 12

// Strays reports whether the vehicle may leave a leg by more than a margin. On
// rotors, it does not while its acceptance radius is within that.
func (m Model) Strays(leg mission.Leg, margin float64) bool {
	return m.onWings(leg) || m.cornerRadius(leg) > margin
}

// Sweeps returns what the vehicle sweeps on each of the legs, or nil if it strays
// from none.
//
// On wings, the firmware's guidance is simulated through every order in which
// the legs can be flown: in still air and with the wind from each side, at the
// lowest and highest airspeed, and with each handling.
func (m Model) Sweeps(ctx context.Context, surface geo.Surface, legs []mission.Leg, margin float64) ([]Sweep, error) {
	cuts := func(leg mission.Leg) bool { return m.cornerRadius(leg) > margin }
	if !slices.ContainsFunc(legs, func(leg mission.Leg) bool { return m.Strays(leg, margin) }) {
		return nil, nil
	}
	s := newSimulation(m, surface, legs)
	s.cutCorners(cuts)
	for _, t := range m.trials(legs) {
		if err := s.run(ctx, t); err != nil {
			return nil, err
		}
	}
	sweeps := make([]Sweep, len(legs))
	for i, e := range s.envelopes {
		sweeps[i] = e.finish(legs[i].Radius)
	}
	return sweeps, nil
}

// trial is one of the ways in which the whole flight is simulated.
type trial struct {
	*Wing
	handling
	// fast picks the highest airspeed of each leg, and not the lowest.
	fast bool
	// wind has its real part to the east.
	wind vector
}

func (m Model) trials(legs []mission.Leg) (trials []trial) {
	winds := []vector{0}
	for i := 0; i < windSides && m.Wind > 0; i++ {
		winds = append(winds, cmplx.Rect(m.Wind, 2*math.Pi*float64(i)/windSides))
	}
	for i := range m.Wings {
		w := &m.Wings[i]
		varies := slices.ContainsFunc(legs, func(leg mission.Leg) bool {
			low, high := w.airspeeds(leg)
			return leg.OnWings && low < high
		})
		for _, h := range handlings {
			for _, wind := range winds {
				if trials = append(trials, trial{w, h, false, wind}); varies {
					trials = append(trials, trial{w, h, true, wind})
				}
			}
		}
	}
	return trials
}

// simulation gathers the sweeps of some legs.
type simulation struct {
	model     Model
	legs      []mission.Leg
	envelopes []*envelope
	// flown says that a leg is simulated: it is on wings, and its path is known.
	flown []bool
	// before lists the legs that can lead to each, and changes holds the change of
	// frame to each of a leg's Next.
	before  [][]int
	changes [][]change
}

func newSimulation(m Model, surface geo.Surface, legs []mission.Leg) *simulation {
	legs = withoutStops(legs)
	s := &simulation{model: m, legs: legs, before: make([][]int, len(legs)), changes: make([][]change, len(legs))}
	for _, leg := range legs {
		s.envelopes = append(s.envelopes, newEnvelope(frameOf(surface, leg, m.nose())))
		s.flown = append(s.flown, m.onWings(leg) && m.Headway(leg) && leg.Shape != mission.ShapeUnknown &&
			!surface.TooLong(geo.Segment{Start: leg.Start, End: leg.End, Radius: leg.Radius}))
	}
	for i, leg := range legs {
		for _, next := range leg.Next {
			s.before[next] = append(s.before[next], i)
			s.changes[i] = append(s.changes[i], s.envelopes[i].frame.into(s.envelopes[next].frame))
		}
	}
	return s
}

// withoutStops puts on wings each vertical leg that lies between two others on
// wings, as between two waypoints at one place. The vehicle does not stop there.
func withoutStops(legs []mission.Leg) []mission.Leg {
	legs = slices.Clone(legs)
	var fliesOn func(i int) bool
	fliesOn = func(i int) bool {
		leg := &legs[i]
		if !leg.OnWings && leg.Kind == mission.LegClimb && !leg.LiftsOff && !leg.TouchesDown {
			leg.OnWings = slices.ContainsFunc(leg.Next, func(next int) bool { return next > i && fliesOn(next) || legs[next].OnWings })
		}
		return leg.OnWings
	}
	for _, leg := range legs {
		for _, next := range leg.Next {
			if leg.OnWings {
				fliesOn(next)
			}
		}
	}
	return legs
}

// nose returns the direction in which the vehicle stands, with its real part to
// the east.
func (m Model) nose() vector {
	if m.Heading == nil {
		return 1
	}
	return cmplx.Rect(1, (90-*m.Heading)*degree)
}

// entry is a state in which a leg is taken up.
type entry struct {
	leg int
	state
	// from is where the line starts that the vehicle turns off.
	from vector
}

// entryKey is an entry, rounded so that those which fly alike are equal.
type entryKey struct {
	leg, x, y, heading, bank, airspeed int
	direct                             bool
}

func (e entry) key() entryKey {
	round := func(x float64) int { return int(math.Round(x)) }
	return entryKey{
		e.leg, round(real(e.at) / 5), round(imag(e.at) / 3),
		round(cmplx.Phase(e.heading) / (4 * degree)), round(e.bank / (10 * degree)), round(e.airspeed), e.direct,
	}
}

// mostEntries is how often one trial flies one leg. Only a loop of legs that are
// too short to settle on comes near it.
const mostEntries = 256

// run flies one trial from each start, until no leg is entered in a new state.
func (s *simulation) run(ctx context.Context, t trial) error {
	seen, entered := map[entryKey]bool{}, make([]int, len(s.legs))
	var queue []entry
	enter := func(e entry) {
		if key := e.key(); !seen[key] {
			if seen[key], entered[e.leg] = true, entered[e.leg]+1; entered[e.leg] > mostEntries {
				s.envelopes[e.leg].Unsettled = true
			} else {
				queue = append(queue, e)
			}
		}
	}
	for first := range s.legs {
		if !s.flown[first] {
			continue
		}
		for _, start := range s.newFlight(t, entry{leg: first}).starts(entered[first] > 0) {
			enter(entry{leg: first, state: start})
		}
		for ; len(queue) > 0; queue = queue[1:] {
			if err := ctx.Err(); err != nil {
				return err
			}
			// A leg that is in doubt already would only take long.
			if f := s.newFlight(t, queue[0]); !f.envelope.Unsettled {
				f.handOver = enter
				f.fly()
			}
		}
	}
	return nil
}
