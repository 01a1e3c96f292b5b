package mission_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestWhereDetoursGo(t *testing.T) {
	a, b := wp(0, 800, 30), wp(800, 800, 70)
	outward := detours{"0,0>0,800": {at(300, 400)}}
	across := detours{"0,800>800,800": {at(400, 1100)}}
	back := detours{"800,800>0,800": {at(400, 500)}}
	const start, loop = "takeoff 0,0 @30; ", "takeoff 0,0 @30; waypoint 0,800 @30; waypoint 800,800 @70; waypoint 400,500 @50; jump 2; "
	for _, c := range []struct {
		name    string
		mission *mission.Mission
		detours detours
		want    string
	}{
		{"after the last waypoint's actions, at an interpolated altitude", px4(takeoff(30), a, do(cmdServo), speed(5), b), across,
			start + "waypoint 0,800 @30; set servo; change speed; waypoint 400,1100 @50; waypoint 800,800 @70"},
		{"in the frame of the leg's end", px4(takeoff(30), a, in(mission.FrameSeaLevel, wp(800, 800, 570))), across,
			start + "waypoint 0,800 @30; waypoint 400,1100 @550 above sea level; waypoint 800,800 @570 above sea level"},
		{"clear of the hill that one end follows", arduCopter(takeoff(30), in(mission.FrameTerrain, a), b), across,
			start + "waypoint 0,800 @30 above terrain; waypoint 400,1100 @50 above terrain; waypoint 800,800 @70"},
		{"level before a landing", px4(takeoff(30), land(0, 800)), outward, start + "waypoint 300,400 @30; land 0,800 @0"},
		{"level before a waypoint that keeps its altitude", build(0, 0, takeoff(30), wp(0, 800, 0)), outward, start + "waypoint 300,400 @30; waypoint 0,800 @0"},
		{"at the return altitude, after a climb on the spot", px4(takeoff(30), a, rtl()), detours{"0,800>0,0": {at(300, 400)}},
			start + "waypoint 0,800 @30; waypoint 0,800 @60; waypoint 300,400 @60; return to launch"},
		{"at the end, where ArduPlane returns", build(mission.ArduPilot, plane, takeoff(30), a), detours{"0,800>0,0": {at(300, 400)}},
			start + "waypoint 0,800 @30; waypoint 300,400 @60"},
		{"before a landing sequence", px4(takeoff(30), do(mission.CmdLandStart), speed(5), a, land(0, 900)), outward,
			start + "waypoint 300,400 @30; landing start; change speed; waypoint 0,800 @30; land 0,900 @0"},
		{"outside a loop that starts at its end", px4(takeoff(30), a, b, jump(2, 1)), outward,
			start + "waypoint 300,400 @30; waypoint 0,800 @30; waypoint 800,800 @70; jump 3"},
		{"before a tag", arduCopter(takeoff(30), do(mission.CmdJumpTag, 1), a, b, do(mission.CmdJumpToTag, 1, 1)), outward,
			start + "waypoint 300,400 @30; jump tag; waypoint 0,800 @30; waypoint 800,800 @70; jump to tag"},
		{"before a jump, with the way on mended too", px4(takeoff(30), a, b, jump(2, 1), land(800, 0)),
			detours{"800,800>0,800": {at(400, 500)}, "400,500>800,0": {at(900, 500)}}, loop + "waypoint 900,500 @50; land 800,0 @0"},
		{"and back again for a landing on the spot", px4(takeoff(30), a, b, jump(2, 1), inPlace(mission.CmdLand, 0)), back, loop + "waypoint 800,800 @70; land"},
		{"and back again for an approach", build(mission.PX4, plane, takeoff(30), a, b, jump(2, 1), land(800, 0)), back, loop + "waypoint 800,800 @70; land 800,0 @0"},
		{"before a jump to a hover", px4(takeoff(30), a, do(mission.CmdDelay, 5), wp(0, 900, 30), b, jump(3, 1)), detours{"800,800>0,900": {at(400, 850)}},
			start + "waypoint 0,800 @30; delay; waypoint 0,900 @30; waypoint 800,800 @70; waypoint 400,850 @50; jump 3"},
		{"by way of a takeoff's position, which ArduCopter ignores", build(0, 0, nav(mission.CmdTakeoff, 500, 0, 30), a), outward,
			"takeoff 500,0 @30; waypoint 500,0 @30; waypoint 0,800 @30"},
		{"never on a leg with the camera running", px4(takeoff(30), do(cmdTrigger, 9), a), outward, start + "camera trigger distance; waypoint 0,800 @30"},
		{"nor where a jump with the camera running would fly it", px4(takeoff(30), speed(5), a, do(cmdTrigger, 9), b, jump(2, 1)), outward,
			start + "change speed; waypoint 0,800 @30; camera trigger distance; waypoint 800,800 @70; jump 2"},
		{"without repeating the ends", px4(takeoff(30), a), detours{"0,0>0,800": {at(0, 0), at(300, 400), at(300, 400), at(0, 800)}},
			start + "waypoint 300,400 @30; waypoint 0,800 @30"},
	} {
		t.Run(c.name, func(t *testing.T) {
			out, inserted := reroute(t, c.mission, propertyOptions, c.detours)
			if got := listing(out.Items); got != c.want {
				t.Errorf("\n got %s\nwant %s", got, c.want)
			}
			for _, i := range inserted {
				plain := mission.Item{Frame: out.Items[i].Frame, Command: mission.CmdWaypoint, Params: [4]float32{3: nan}, Z: out.Items[i].Z, AutoContinue: true}
				if !out.Items[i].Equal(plain.At(out.Items[i].Position())) {
					t.Errorf("inserted %+v, which is not a plain waypoint", out.Items[i])
				}
			}
		})
	}
}

func TestBothAutopilotsAcceptADetour(t *testing.T) {
	m := mission.New([]mission.Position{at(0, 0), at(0, 800)}, 90, 10)
	out, inserted := reroute(t, m, mission.LegOptions{}, detours{"0,0>0,800": {at(300, 400)}})
	for _, f := range []mission.Firmware{mission.PX4, mission.ArduPilot} {
		adapted, notes, err := mavlink.Adapt(mavlink.Profile{Firmware: f}, out.Items)
		if err != nil || len(notes) > 0 || len(inserted) != 1 || len(adapted) != len(out.Items) {
			t.Errorf("%v takes %s, with the notes %q and error %v", f, listing(adapted), notes, err)
		}
	}
}

// Two actions share a loop here, so the set of places where something is done
// stays the same even if a detour swaps them.
func TestADetourDoesNotMoveAnActionThatSeveralJumpsReach(t *testing.T) {
	m := arduCopter(takeoff(30), wp(58, 1052, 86), do(cmdServo), jump(10, 2), do(cmdServo), wp(173, 59, 50), jump(5, -1),
		wp(-411, 304, 46), jump(3, 3), jump(11, 0), jump(8, 3), land(-292, 979))
	out, _ := rerouted(t, m)
	if before, after := fly(m, mission.ArduPilot).actions[:5], fly(out, mission.ArduPilot).actions[:5]; !slices.Equal(before, after) {
		t.Errorf("got %v, want %v", after, before)
	}
}

func TestRerouteStopsOnErrors(t *testing.T) {
	m, failure := px4(takeoff(30), wp(0, 800, 30)), errors.New("no towers")
	_, _, err := m.Reroute(t.Context(), mission.LegOptions{}, func(context.Context, mission.Leg) ([]mission.Position, error) { return nil, failure })
	if !errors.Is(err, failure) {
		t.Errorf("got %v, want the callback's error", err)
	}
	_, _, err = m.Reroute(t.Context(), mission.LegOptions{}, detours{"0,0>0,800": {{Lat: 100}}}.detour)
	wantError(t, err, "invalid position")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err = m.Reroute(ctx, mission.LegOptions{}, roundTheHole); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}

// zigzag crosses the hole on each of its legs.
func zigzag(legs int) *mission.Mission {
	m := build(mission.AnyFirmware, quadcopter, takeoff(30))
	for i := range legs {
		m.Items = append(m.Items, wp(float64(i)/10, float64(1200*(1-i%2)), 30))
	}
	return m
}

func TestEveryLegOfALongMissionIsAskedForOnce(t *testing.T) {
	var asked []int
	_, inserted, err := zigzag(500).Reroute(t.Context(), mission.LegOptions{}, func(ctx context.Context, l mission.Leg) ([]mission.Position, error) {
		asked = append(asked, l.To)
		return roundTheHole(ctx, l)
	})
	if err != nil || len(asked) != 500 || !slices.IsSorted(asked) || asked[499] != 500 || len(inserted) < 500 {
		t.Errorf("asked %d times and inserted %d waypoints, with error %v", len(asked), len(inserted), err)
	}
}

func BenchmarkReroute500Legs(b *testing.B) {
	m := zigzag(500)
	for b.Loop() {
		if _, _, err := m.Reroute(b.Context(), mission.LegOptions{}, roundTheHole); err != nil {
			b.Fatal(err)
		}
	}
}
