package verify

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/aircraft"
	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// westOf is coverage of all that lies west of some x.
type westOf struct {
	stripe
	edge float64
}

func (c westOf) Gaps(_ context.Context, s coverage.Segment, margin float64) ([]coverage.Gap, error) {
	a, b := geo.Flat.Pair(s.Start)[0]+margin-c.edge, geo.Flat.Pair(s.End)[0]+margin-c.edge
	if max(a, b) <= 0 {
		return nil, nil
	}
	length := geo.Flat.Length(s.Segment)
	gap := coverage.Gap{Stretch: planner.Stretch{To: length}, Start: s.Start, End: s.End, HoldsStart: a > 0, HoldsEnd: b > 0}
	if a <= 0 {
		gap.From = length * a / (a - b)
	} else if b <= 0 {
		gap.To = length * a / (a - b)
	}
	return []coverage.Gap{gap}, nil
}

// planeVerifier is for a plane that turns late and wide: about 90 m past a right angle.
func planeVerifier(edge float64, fence mission.Fence) Verifier {
	v := stripeVerifier(fence)
	v.Coverage = westOf{edge: edge}
	v.Aircraft = aircraft.New(mission.ArduPilot, 1, aircraft.Parameters{"AIRSPEED_CRUISE": 22, "ROLL_LIMIT_DEG": 30, "WP_RADIUS": 30}, 10, false)
	return v
}

// rightAngle runs east to x = 1000, and then north.
func rightAngle() []mission.Leg {
	legs := eastward(0, 1000, 1000)
	legs[1].End = geo.XY(1000, 2000)
	legs[0].OnWings, legs[1].OnWings = true, true
	return legs
}

func TestATurnThatLeavesCoverageIsAnOutage(t *testing.T) {
	if f := mustVerify(t, planeVerifier(1130, mission.Fence{}), rightAngle()); !f.Good() || f.LongestOutage > 0 {
		t.Errorf("with 130 m to turn in: %v", f.Findings())
	}
	v := planeVerifier(1050, mission.Fence{})
	f := mustVerify(t, v, rightAngle())
	if fault := f.Legs[1].Fault(); !f.Legs[0].Good() || fault.Code != CodeUncovered || !strings.Contains(fault.Text, "off its line in a turn") {
		t.Errorf("with 50 m to turn in: %v", f.Findings())
	}
	if f.LongestOutage < 8 || f.LongestOutage > 20 {
		t.Errorf("the outage is %.1f s", f.LongestOutage)
	}
	if v.MaxOutage = f.LongestOutage + 0.01; mustVerify(t, v, rightAngle()).Legs[1].Status() != "tolerated" {
		t.Error("an outage that is allowed is not tolerated")
	}
	if v.MaxOutage = 0; !mustVerify(t, v.Straight(), rightAngle()).Good() {
		t.Error("the legs alone should be good")
	}
}

func TestAnOutageRunsOnThroughATurn(t *testing.T) {
	v := planeVerifier(910, mission.Fence{})
	legs := rightAngle()
	legs[1].End = geo.XY(0, 100)
	// The 200 m of the legs take 9 s, and turning about at 30° of bank takes 12 s or more.
	if lines, f := mustVerify(t, v.Straight(), legs), mustVerify(t, v, legs); lines.LongestOutage > 10 || f.LongestOutage < 18 || f.LongestOutage > 35 {
		t.Errorf("the outage is %.1f s, and %.1f s on the legs alone", f.LongestOutage, lines.LongestOutage)
	}
}

func TestATurnIntoAZoneIsAFaultWhateverTheOutage(t *testing.T) {
	v := planeVerifier(1e6, mission.Fence{KeepOut: []mission.Zone{{Name: "mast", Center: geo.XY(1070, 110), Radius: 20}}})
	v.MaxOutage = 1000
	if fault := mustVerify(t, v, rightAngle()).Legs[1].Fault(); fault.Code != CodeFence || !strings.Contains(fault.Text, `in a turn, and then is in keep-out zone "mast"`) {
		t.Errorf("got %+v", fault)
	}
}

func TestWindLengthensOutagesAndTheFlight(t *testing.T) {
	v := stripeVerifier(mission.Fence{})
	v.Aircraft.Wind = 5
	legs := eastward(0, 1000)
	if f := mustVerify(t, v, legs); math.Abs(f.LongestOutage-40) > 1e-6 || math.Abs(f.Time-200) > 1e-6 {
		t.Errorf("200 m of 1000 at 10 m/s into 5 m/s take %v s of %v", f.LongestOutage, f.Time)
	}
	// One wind cannot be against both ways.
	v = planeVerifier(1e6, mission.Fence{})
	v.Aircraft.Wind, legs = 11, rightAngle()
	legs[1].End = legs[0].Start
	if f := mustVerify(t, v, legs); math.Abs(f.Time-(1000.0/11+1000.0/33)) > 0.01 {
		t.Errorf("there and back takes %v s", f.Time)
	}
}

func TestAWindAsFastAsTheWingsIsAFault(t *testing.T) {
	v := planeVerifier(1e6, mission.Fence{})
	v.Aircraft.Wind = 22
	if leg := mustVerify(t, v, rightAngle()).Legs[0]; leg.Fault().Code != CodeWind || !leg.Unmendable() {
		t.Errorf("got %v", leg.Findings)
	}
}

func TestWhatTurnsRestOnIsSaid(t *testing.T) {
	takeoff := append([]mission.Leg{{From: -1, Kind: mission.LegClimb, High: 40, OnWings: true, HoldsHeading: true, LiftsOff: true}}, rightAngle()...)
	takeoff[0].Next, takeoff[1].Next = []int{1}, []int{2}
	landing := append(rightAngle(), mission.Leg{Kind: mission.LegClimb, Start: geo.XY(1000, 2000), End: geo.XY(1000, 2000), TouchesDown: true})
	landing[1].Next = []int{2}
	model := func(f mission.Firmware, v mission.VehicleType, p aircraft.Parameters, wind float64, heading *float64) aircraft.Model {
		m := aircraft.New(f, v, p, 10, false)
		m.Wind, m.WindGiven, m.Heading = max(wind, 0), wind >= 0, heading
		return m
	}
	read := aircraft.Parameters{"AIRSPEED_CRUISE": 22}
	for name, c := range map[string]struct {
		model              aircraft.Model
		legs               []mission.Leg
		unchecked, assumed []finding.Code
	}{
		"all is known":       {model(mission.ArduPilot, 1, read, 5, nil), rightAngle(), nil, nil},
		"no vehicle or wind": {model(0, 1, nil, -1, nil), rightAngle(), nil, []finding.Code{"turn-defaults", "still-air"}},
		"no heading":         {model(mission.ArduPilot, 1, read, 0, nil), takeoff, []finding.Code{"takeoff-run"}, nil},
		"a heading":          {model(mission.ArduPilot, 1, read, 0, new(90.0)), takeoff, nil, []finding.Code{"takeoff-heading"}},
		"other guidance":     {model(mission.PX4, 1, aircraft.Parameters{"FW_AIRSPD_TRIM": 15, "FW_L1_PERIOD": 20}, 0, nil), rightAngle(), []finding.Code{"wide-turns"}, nil},
		"no airspeed sensor": {model(mission.ArduPilot, 1, aircraft.Parameters{"AIRSPEED_CRUISE": 22, "ARSPD_USE": 0}, 0, nil), rightAngle(), []finding.Code{"wide-turns"}, nil},
		"a hover in a wind":  {model(mission.ArduPilot, 22, read, 5, nil), landing, []finding.Code{"strong-wind"}, nil},
		"rotors in a gale":   {model(mission.PX4, 2, nil, 12, nil), eastward(0, 100), []finding.Code{"strong-wind"}, nil},
	} {
		v := planeVerifier(1e6, mission.Fence{})
		v.Aircraft = c.model
		found := v.Caveats(mustVerify(t, v, c.legs))
		for severity, want := range map[finding.Severity][]finding.Code{finding.Unchecked: c.unchecked, finding.Assumed: c.assumed} {
			if !slices.EqualFunc(found.Of(severity), want, func(f finding.Finding, code finding.Code) bool { return f.Code == code }) {
				t.Errorf("%s: got %v, want %v", name, found.Of(severity), want)
			}
		}
	}
}
