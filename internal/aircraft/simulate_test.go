package aircraft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

func arduPlane(radius, period, bank, speed float64) Model {
	return New(mission.ArduPilot, plane, Parameters{
		"WP_RADIUS": radius, "NAVL1_PERIOD": period, "ROLL_LIMIT_DEG": bank, "AIRSPEED_CRUISE": speed, "AIRSPEED_MIN": 10, "AIRSPEED_MAX": 30,
	}, 10, false)
}

func px4Plane() Model { return New(mission.PX4, plane, Parameters{"FW_AIRSPD_TRIM": 15}, 10, false) }

func at(v vector) geo.Position { return geo.XY(real(v), imag(v)) }

// chain returns legs on wings that start eastwards. Each pair of figures is a turn
// to the left, in degrees, and the length of the leg after it.
func chain(figures ...float64) (legs []mission.Leg) {
	p, heading := vector(0), vector(1)
	for i := 0; i < len(figures); i += 2 {
		heading *= cmplx.Rect(1, figures[i]*degree)
		legs = appendLeg(legs, mission.Leg{Start: at(p), End: at(p + scaled(heading, figures[i+1])), OnWings: true})
		p += scaled(heading, figures[i+1])
	}
	return legs
}

func appendLeg(legs []mission.Leg, leg mission.Leg) []mission.Leg {
	if leg.From, leg.To = len(legs), len(legs)+1; len(legs) > 0 {
		legs[len(legs)-1].Next = []int{len(legs)}
	}
	return append(legs, leg)
}

func sweepsOf(tb testing.TB, m Model, legs []mission.Leg) []Sweep {
	tb.Helper()
	sweeps, err := m.Sweeps(tb.Context(), geo.Flat, legs, 15)
	if err != nil {
		tb.Fatal(err)
	}
	return sweeps
}

func vectorOf(p geo.Position) vector {
	pair := geo.Flat.Pair(p)
	return complex(pair[0], pair[1])
}

// outside returns how far a point is from all legs and all that they sweep.
func outside(p vector, legs []mission.Leg, sweeps []Sweep) float64 {
	nearest := math.Inf(1)
	for i, leg := range legs {
		for _, piece := range append(slices.Clip(sweeps[i].Pieces), Piece{Segment: geo.Segment{Start: leg.Start, End: leg.End, Radius: leg.Radius}}) {
			distance := distanceToLine(p, vectorOf(piece.Start), vectorOf(piece.End))
			nearest = min(nearest, math.Abs(distance-piece.Radius)-piece.Margin)
		}
	}
	return max(0, nearest)
}

// The strays are those of real firmware, simulated in the loop, in the turns of 70°,
// 100° and 171° of one route. The manual has the method.
func TestTheAllowanceHoldsWhatRealFirmwareFlew(t *testing.T) {
	var ratios []float64
	for i, c := range []struct {
		model  Model
		wind   float64
		strays [3]float64
	}{
		{arduPlane(50, 15, 65, 22), 0, [3]float64{20, 35, 98}},
		{arduPlane(90, 17, 45, 15), 0, [3]float64{10, 16, 70}},
		{arduPlane(90, 17, 45, 22), 0, [3]float64{16, 27, 132}},
		{arduPlane(90, 17, 45, 22), 8, [3]float64{35, 87, 211}},
		{arduPlane(90, 17, 45, 28), 8, [3]float64{74, 201, 105}},
		{arduPlane(30, 17, 30, 22), 0, [3]float64{64, 183, 241}},
		{arduPlane(30, 17, 30, 22), 8, [3]float64{137, 316, 135}},
		{px4Plane(), 0, [3]float64{12, 21, 35}},
		{px4Plane(), 5, [3]float64{22, 33, 31}},
	} {
		c.model.Wind = c.wind
		for k, s := range sweepsOf(t, c.model, chain(0, 580, -40, 400, 70, 230, -100, 580, -171, 500))[2:] {
			if ratios = append(ratios, s.Stray/c.strays[k]); s.Stray < c.strays[k] {
				t.Errorf("set-up %d, turn %d: %.0f m are allowed, and %v were flown", i, k, s.Stray, c.strays[k])
			}
		}
	}
	if slices.Sort(ratios); ratios[len(ratios)/2] > 2 {
		t.Errorf("the median allowance is %.2f times the stray", ratios[len(ratios)/2])
	}
}

func TestWindsAndAirframesBetweenThoseTriedStayInTheSweep(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 12 {
		m := []Model{arduPlane(90, 17, 45, 22), px4Plane()}[round%2]
		m.Wind = 6
		legs := chain(0, 600, 340*rng.Float64()-170, 150+400*rng.Float64(), 340*rng.Float64()-170, 150+400*rng.Float64(), 340*rng.Float64()-170, 600)
		sweeps := sweepsOf(t, m, legs)
		for range 4 {
			h := handlings[1]
			h.lift, h.lag, h.speed = 0.8+0.2*rng.Float64(), 0.3*rng.Float64(), 0.98+0.04*rng.Float64()
			other := newSimulation(m, geo.Flat, legs)
			if err := other.run(t.Context(), trial{&m.Wings[0], h, false, cmplx.Rect(6*math.Sqrt(rng.Float64()), 7*rng.Float64())}); err != nil {
				t.Fatal(err)
			}
			for _, e := range other.envelopes {
				for _, p := range e.finish(0).Pieces {
					if off := max(outside(vectorOf(p.Start), legs, sweeps), outside(vectorOf(p.End), legs, sweeps)); off > 5 {
						t.Fatalf("round %d: a flight is %.1f m outside the sweep", round, off)
					}
				}
			}
		}
	}
}

func TestAStraightLegSweepsNothing(t *testing.T) {
	m := arduPlane(90, 17, 45, 22)
	m.Wind = 8
	sweeps := sweepsOf(t, m, chain(0, 1000, 0, 1000, 90, 100_000))
	if len(sweeps[0].Pieces)+len(sweeps[1].Pieces) > 0 {
		t.Errorf("a straight line sweeps %d and %d pieces", len(sweeps[0].Pieces), len(sweeps[1].Pieces))
	}
	if pieces := sweeps[2].Pieces; sweeps[2].Unsettled || pieces[len(pieces)-1].To > 1500 {
		t.Errorf("a turn lasts for %.0f m", pieces[len(pieces)-1].To)
	}
}

func TestAnErrorIsCarriedOverAShortLeg(t *testing.T) {
	m := arduPlane(30, 17, 30, 22)
	short, long := sweepsOf(t, m, chain(0, 900, 90, 100, 90, 900)), sweepsOf(t, m, chain(0, 900, 90, 2000, 90, 900))
	if short[2].Stray < long[2].Stray+30 {
		t.Errorf("the second turn strays %.0f m after a short leg, and %.0f m after a long one", short[2].Stray, long[2].Stray)
	}
}

func TestWhereAManoeuvreTakesTheVehicle(t *testing.T) {
	with := func(legs []mission.Leg, i int, edit func(*mission.Leg)) []mission.Leg {
		edit(&legs[i])
		return legs
	}
	corner := func(edit func(*mission.Leg)) []mission.Leg { return with(chain(0, 1000, 90, 1000), 0, edit) }
	onRotors := func(edit func(*mission.Leg)) []mission.Leg {
		return with(with(corner(edit), 0, func(l *mission.Leg) { l.OnWings = false }), 1, func(l *mission.Leg) { l.OnWings = false })
	}
	after := func(first mission.Leg) []mission.Leg {
		legs := appendLeg([]mission.Leg{first}, mission.Leg{End: at(1000), OnWings: true})
		legs[0].From = -1
		return legs
	}
	loiter := func(radius float64) []mission.Leg {
		legs := appendLeg(chain(0, 1000), mission.Leg{Start: at(1000), End: at(1000), Kind: mission.LegLoiter, Radius: radius, Direction: 1, OnWings: true})
		return appendLeg(legs, mission.Leg{Start: at(1000), End: at(2000), OnWings: true})
	}
	stacked := appendLeg(appendLeg(chain(0, 1000), mission.Leg{Start: at(1000), End: at(1000), Kind: mission.LegClimb, High: 50}), mission.Leg{Start: at(1000), End: at(1000 + 1000i), OnWings: true})
	landing := appendLeg(chain(0, 1000, 90, 600), mission.Leg{Start: at(1000 + 600i), End: at(1000 + 600i), Kind: mission.LegClimb, TouchesDown: true})
	assisted := New(mission.ArduPilot, vtol, Parameters{"AIRSPEED_CRUISE": 18, "Q_ASSIST_SPEED": 18}, 5, false)
	ardu, facingNorth, high := arduPlane(90, 17, 45, 22), arduPlane(90, 17, 45, 22), arduPlane(90, 17, 45, 22)
	facingNorth.Heading, high.Elevation = new(0.0), 3000
	takeoff := mission.Leg{Kind: mission.LegClimb, High: 80, OnWings: true, HoldsHeading: true, LiftsOff: true}
	hover := mission.Leg{Kind: mission.LegClimb, High: 30, LiftsOff: true}
	px4Copter := New(mission.PX4, copter, Parameters{"NAV_ACC_RAD": 50}, 10, false)
	arduCopter := New(mission.ArduPilot, copter, Parameters{"WPNAV_RADIUS": 5000, "WPNAV_SPEED": 1500}, 10, false)
	plain := func(*mission.Leg) {}

	for name, c := range map[string]struct {
		model        Model
		legs         []mission.Leg
		swept, clear vector
	}{
		"an early turn":            {ardu, corner(plain), 985 + 18i, 940 + 80i},
		"a pass-by":                {ardu, corner(func(l *mission.Leg) { l.PassBy = 200 }), 1270 + 70i, 1400},
		"an item's own radius":     {ardu, corner(func(l *mission.Leg) { l.AcceptanceRadius = 250 }), 900 + 80i, 1060 + 80i},
		"a waypoint over another":  {ardu, stacked, 1075 + 90i, 960 - 60i},
		"an approach on wings":     {ardu, landing, 1000 + 630i, 1025 + 450i},
		"an approach on rotors":    {assisted, landing, 1025 + 250i, 1100 + 250i},
		"a faster leg":             {ardu, with(corner(func(l *mission.Leg) { l.Speed = 30 }), 1, func(l *mission.Leg) { l.Speed = 30 }), 1065 + 150i, 1200 + 150i},
		"a reversal, to the left":  {ardu, chain(0, 1000, 180, 900), 900 + 125i, 900 + 250i},
		"a reversal, to the right": {ardu, chain(0, 1000, 180, 900), 900 - 125i, 900 - 250i},
		"a takeoff's heading":      {facingNorth, after(takeoff), 335i, -100i},
		"a heading not known":      {ardu, after(takeoff), 335, 100i},
		"a transition":             {ardu, after(hover), -60, -300},
		"a transition's heading":   {facingNorth, after(hover), 20 + 60i, -60i},
		"a stop on rotors":         {ardu, with(corner(plain), 1, func(l *mission.Leg) { l.OnWings = false }), 1110, 1200},
		"a loiter's overshoot":     {ardu, loiter(80), 1000 - 91i, 1000 - 150i},
		"too tight a loiter":       {ardu, loiter(20), 1000 - 55i, 1000 - 250i},
		"a loiter in thin air":     {high, loiter(200), 1000 - 270i, 1000 - 350i},
		"PX4 leaves a loiter":      {px4Plane(), loiter(80), 1120 - 30i, 1120 - 200i},
		"PX4 circles to climb":     {px4Plane(), corner(func(l *mission.Leg) { l.High = 400 }), 1000 - 80i, 1000 - 200i},
		"PX4 keeps to a slope":     {px4Plane(), corner(func(l *mission.Leg) { l.High = 50 }), 1010 + 20i, 1000 - 80i},
		"PX4 cuts a corner":        {px4Copter, onRotors(plain), 985 + 500i, 1020 + 20i},
		"an item's corner":         {Model{Cruise: 10}, onRotors(func(l *mission.Leg) { l.AcceptanceRadius = 100 }), 950 + 50i, 850 + 50i},
		"ArduCopter blends":        {arduCopter, onRotors(plain), 988 + 12i, 985 + 500i},
	} {
		sweeps := sweepsOf(t, c.model, c.legs)
		if off := outside(c.swept, c.legs, sweeps); off > 3 {
			t.Errorf("%s: %v is %.0f m outside the sweep", name, c.swept, off)
		}
		if off := outside(c.clear, c.legs, sweeps); off < 10 {
			t.Errorf("%s: %v is swept", name, c.clear)
		}
	}
}

func TestALoopIsFlownUntilNothingIsNew(t *testing.T) {
	legs := chain(0, 300, 120, 300, 120, 300)
	legs[2].Next = []int{0}
	if s := sweepsOf(t, arduPlane(90, 17, 45, 22), legs)[0]; s.Stray < 30 || s.Unsettled {
		t.Errorf("the turn that closes the loop strays %.0f m; unsettled: %v", s.Stray, s.Unsettled)
	}
}

func TestAVehicleThatCannotTurnIsUnsettled(t *testing.T) {
	if s := sweepsOf(t, arduPlane(90, 17, 0.01, 22), chain(0, 500, 170, 500))[1]; !s.Unsettled {
		t.Errorf("it is said to stray %.0f m", s.Stray)
	}
}

func TestAWideLoiterSettles(t *testing.T) {
	m := px4Plane()
	m.Wind = 5
	legs := appendLeg(chain(0, 5000), mission.Leg{Start: at(5000), End: at(5000), Kind: mission.LegLoiter, Radius: 2000, Direction: 1, OnWings: true})
	if s := sweepsOf(t, m, legs); s[0].Unsettled || s[1].Unsettled || s[1].Stray > 150 {
		t.Errorf("unsettled %v and %v, %.0f m off the circle", s[0].Unsettled, s[1].Unsettled, s[1].Stray)
	}
}

func TestFiguresOfNoSenseGiveAnAnswer(t *testing.T) {
	for _, f := range []mission.Firmware{mission.PX4, mission.ArduPilot} {
		for _, value := range []float64{0, 1e-30, 4e9, math.Inf(1), math.NaN()} {
			for _, name := range ParameterNames(f, vtol) {
				legs := appendLeg([]mission.Leg{{Kind: mission.LegClimb, High: 30, LiftsOff: true}}, mission.Leg{End: at(500), OnWings: true})
				legs = appendLeg(legs, mission.Leg{Start: at(500), End: at(500i), OnWings: true, Speed: 1e30})
				legs = appendLeg(legs, mission.Leg{Start: at(500i), End: at(0)})
				m := New(f, vtol, Parameters{name: value}, 20, true)
				m.Heading = new(90.0)
				for i, s := range sweepsOf(t, m, legs) {
					if !(s.Stray < 1e6) {
						t.Fatalf("with %s = %v, leg %d strays %v m", name, value, i, s.Stray)
					}
				}
			}
		}
	}
}

func TestAMulticopterWithAnOrdinaryRadiusSweepsNothing(t *testing.T) {
	legs := chain(0, 100, 90, 100)
	legs[0].OnWings, legs[1].OnWings = false, false
	if sweeps := sweepsOf(t, New(mission.PX4, copter, Parameters{"NAV_ACC_RAD": 10}, 10, false), legs); sweeps != nil {
		t.Errorf("got %v", sweeps)
	}
}

func BenchmarkSweepsOfASurvey(b *testing.B) {
	var figures []float64
	for range 25 {
		figures = append(figures, -90, 800, 90, 100, 90, 800, -90, 100)
	}
	for name, wind := range map[string]float64{"still": 0, "wind": 8} {
		b.Run(name, func(b *testing.B) {
			m, legs := arduPlane(90, 17, 45, 22), chain(figures...)
			for m.Wind = wind; b.Loop(); {
				sweepsOf(b, m, legs)
			}
		})
	}
}
