package mission_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

func TestNestedLoopsAddOneLegEach(t *testing.T) {
	const loops = 2000
	r := rand.New(rand.NewPCG(1, 1))
	m := px4(takeoff(30))
	for i := range loops {
		m.Items = append(m.Items, wp(float64(i+1), 0, 30), wp(float64(i+1), 50, 30), jump(float32(2+3*r.IntN(i+1)), 30000))
	}
	if legs, _ := legsOf(t, m, mission.LegOptions{}); len(legs) != 3*loops+2 {
		t.Errorf("got %d legs, want %d", len(legs), 3*loops+2)
	}
}

func TestJumpsFromEverywhereToEverywhereAreRefused(t *testing.T) {
	const n = 1000
	m := px4(takeoff(30))
	for i := range n {
		m.Items = append(m.Items, jump(float32(n+2+2*i), 1))
	}
	for i := range n {
		m.Items = append(m.Items, wp(float64(i+1), 0, 30), jump(2, 1))
	}
	_, _, err := m.Legs(mission.LegOptions{})
	wantError(t, err, "too many different paths")
}

func randomWaypoint(r *rand.Rand) mission.Item {
	p := planner.Point{X: holeX, Y: holeY}
	for math.Hypot(p.X-holeX, p.Y-holeY) < 1.2*holeRadius {
		p = planner.Point{X: 1400*r.Float64() - 700, Y: 1400*r.Float64() - 100}
	}
	z := float32(20 + r.IntN(80))
	if r.IntN(6) == 0 {
		return in(mission.FrameSeaLevel, wp(p.X, p.Y, z+homeAltitude))
	}
	return wp(p.X, p.Y, z)
}

// randomMission mixes waypoints, items with no position, and jumps of all kinds.
func randomMission(seed uint64) *mission.Mission {
	r := rand.New(rand.NewPCG(seed, 1))
	m := build([]mission.Firmware{mission.AnyFirmware, mission.PX4, mission.ArduPilot}[r.IntN(3)], quadcopter)
	m.Items = append(m.Items, []mission.Item{takeoff(30), inPlace(mission.CmdTakeoff, 30), nav(mission.CmdTakeoff, 300, 100, 30)}[r.IntN(3)])
	count, tagged := 3+r.IntN(12), false
	for len(m.Items) < count {
		it, times := randomWaypoint(r), []float32{0, 1, 1, 2, 3, -1}[r.IntN(6)]
		switch r.IntN(16) {
		case 0, 1, 2:
			it = jump(float32(1+r.IntN(count+1)), times)
		case 3:
			it = speed(float32(5 + r.IntN(3)))
		case 4:
			it = do(cmdServo, 9, 1500)
		case 5:
			it = []mission.Item{inPlace(mission.CmdLoiterTime, 45, 10), inPlace(mission.CmdWaypoint, 0), do(mission.CmdDelay, 5)}[r.IntN(3)]
		case 6:
			it = nav(cmdROI, holeX, holeY, 0)
		case 7:
			if m.Firmware == mission.ArduPilot {
				it, tagged = map[bool]mission.Item{false: do(mission.CmdJumpTag, 7), true: do(mission.CmdJumpToTag, 7, times)}[tagged], true
			}
		}
		m.Items = append(m.Items, it)
	}
	ending := randomWaypoint(r)
	m.Items = append(m.Items, []mission.Item{rtl(), mission.Item{Frame: 3, Command: mission.CmdLand}.At(ending.Position()), inPlace(mission.CmdLand, 0), ending}[r.IntN(4)])
	return m
}

func flownBy(m *mission.Mission) []mission.Firmware {
	if m.Firmware == mission.AnyFirmware {
		return []mission.Firmware{mission.PX4, mission.ArduPilot}
	}
	return []mission.Firmware{m.Firmware}
}

func forRandomMissions(t *testing.T, check func(m *mission.Mission) error) {
	for seed := range uint64(randomMissions) {
		m := randomMission(seed)
		if err := check(m); err != nil {
			t.Fatalf("seed %d, %v: %v\n%s", seed, m.Firmware, err, listing(m.Items))
		}
	}
}

func TestEveryFlightIsAChainOfLegs(t *testing.T) {
	forRandomMissions(t, func(m *mission.Mission) error {
		legs, _ := legsOf(t, m, propertyOptions)
		for _, f := range flownBy(m) {
			possible := []int{0}
			for _, v := range fly(m, f).moves {
				var next []int
				for i := 0; i < len(possible); i++ {
					l := legs[possible[i]]
					if v.within(l) {
						next = append(next, l.Next...)
					}
					for _, n := range l.Next { // waits, and climbs of no height, are not moves
						if l.Start == l.End && !slices.Contains(possible, n) {
							possible = append(possible, n)
						}
					}
				}
				if !slices.ContainsFunc(possible, func(i int) bool { return v.within(legs[i]) }) {
					return fmt.Errorf("%v flies %s>%s at %v..%v, which is no next leg", f, xy(v.from), xy(v.to), v.height, v.ending)
				}
				possible = slices.Compact(slices.Sorted(slices.Values(next)))
			}
		}
		return nil
	})
}

// exercise checks that a mission can be rerouted and restored, or is refused.
func exercise(t *testing.T, m *mission.Mission) *mission.Mission {
	legs, _, err := m.Legs(mission.LegOptions{})
	if err != nil {
		return m
	}
	for _, l := range legs {
		if !(l.Low <= l.High) || !l.Start.Valid() || !l.End.Valid() || slices.ContainsFunc(l.Next, func(i int) bool { return i >= len(legs) }) {
			t.Fatalf("bad leg %+v", l)
		}
	}
	d := detours{}
	for _, l := range legs {
		d[xy(l.Start)+">"+xy(l.End)] = []mission.Position{at(7, 7)}
	}
	out, inserted := reroute(t, m, mission.LegOptions{}, d)
	if !slices.EqualFunc(out.Without(inserted).Items, m.Items, mission.Item.Equal) {
		t.Fatalf("Without does not undo %+v", out.Items)
	}
	return out
}

// FuzzLegs builds missions of four bytes an item, so that most are flyable.
func FuzzLegs(f *testing.F) {
	f.Add([]byte{0, 0, 6, 0, 0, 9, 0, 1, 2, 9, 0, 3, 1, 9, 12, 2, 1, 0, 4, 0, 0, 0})
	known := []mission.Command{16, 17, 18, 19, 20, 21, 22, 31, 82, 85, 93, 94, 177, 178, 179, 183, 189, 206, 600, 601, 112, 34}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < 2 || len(data) > 200 {
			return
		}
		m := build([]mission.Firmware{0, mission.PX4, mission.ArduPilot}[data[0]%3], []mission.VehicleType{0, plane, quadcopter, tiltrotor}[data[1]%4])
		for b := data[2:]; len(b) >= 4; b = b[4:] {
			it := inPlace(known[int(b[0])%len(known)], float32(b[3]%32), float32(b[1]%16), float32(b[2]%4)-1, float32(b[2]))
			if it.Frame = []mission.Frame{3, 3, 0, 10, 2, 1, 6, 3}[b[3]/32]; b[1] > 0 {
				it = it.At(at(10*float64(b[1]), 10*float64(b[2])))
			}
			m.Items = append(m.Items, it)
		}
		exercise(t, m)
	})
}

func TestWhatMayDivertTheVehicleIsAnUncheckedNote(t *testing.T) {
	survey := []mission.Item{takeoff(30), do(cmdTrigger, 20), wp(0, 100, 30), wp(0, 900, 30), land(0, 900)}
	resumed := standing(0, 0, 3)
	resumed.Stored = true
	for code, c := range map[string]legCase{
		"soaring":            {mission: build(mission.ArduPilot, plane, survey...), options: set("SOAR_ENABLE=1")},
		"obstacle-avoidance": {mission: arduCopter(survey...), options: set("OA_TYPE=2")},
		"action-may-divert":  {mission: arduCopter(takeoff(30), do(218, 4, 2))},
		"jump-limit":         {mission: arduCopter(append(survey[:3:3], slices.Repeat([]mission.Item{jump(3, 1)}, 16)...)...)},
		"resumes-earlier":    {mission: px4(survey...), options: resumed},
		"rally-altitude":     {mission: withRally(px4(takeoff(30), wp(0, 900, 30), rtl()), rallyAt(0, 800, 50))},
		"return-approach": {mission: withRally(build(mission.PX4, tiltrotor, takeoff(30), rtl()), rallyAt(0, 0, 0), nav(mission.CmdLoiterToAlt, 0, 300, 40)),
			options: set("RTL_RETURN_ALT=60")},
	} {
		notes := trackOf(t, c.mission, c.options).Notes
		if !slices.ContainsFunc(notes, func(n mission.Note) bool { return n.Code == code && n.Unchecked && len(n.Brief) <= 40 }) {
			t.Errorf("no unchecked %s in %+v", code, notes)
		}
	}
}
