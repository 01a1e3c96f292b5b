package mission_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestReturns(t *testing.T) {
	const out = "straight 0,0>0,900 20..20; "
	rally := func(m *mission.Mission) {
		m.Rally = []mission.Item{nav(mission.CmdRallyPoint, 0, 3000, 0), nav(mission.CmdRallyPoint, 100, 900, 45)}
	}
	runLegCases(t, []legCase{
		{name: "at the default altitude", mission: px4(takeoff(20), wp(0, 900, 20), rtl(), wp(900, 900, 20)), note: "at least 30 m",
			want: out + "return 0,900>0,0 20..30; climb 0,0 0..30"},
		{name: "never lower than before", mission: px4(takeoff(20), wp(0, 900, 20), rtl()), options: mission.LegOptions{ReturnAltitude: 10},
			want: out + "return 0,900>0,0 20..20; climb 0,0 0..20"},
		{name: "to a new home", mission: arduCopter(takeoff(20), in(mission.FrameSeaLevel, nav(mission.CmdSetHome, 300, 0, homeAltitude)), wp(0, 900, 20), rtl()),
			want: out + "return 0,900>300,0 20..20; climb 300,0 0..20", note: "home moves at item 2"},
		{name: "to a home set in the air", mission: arduCopter(takeoff(20), wp(0, 900, 20), do(mission.CmdSetHome, 1), wp(500, 900, 20), rtl()),
			want: out + "straight 0,900>500,900 20..40; return 500,900>0,900 20..40; climb 0,900 0..40"},
		{name: "to a home that is not known", mission: px4(takeoff(20), wp(0, 900, 20), mission.Item{Frame: 2, Command: mission.CmdSetHome, X: 47, Y: 8}, rtl()),
			want: out + "return 0,900>0,0 20..30 unknown; climb 0,0 0..30"},
		{name: "to the nearest rally point", mission: changed(px4(takeoff(20), wp(0, 900, 20), rtl()), rally), note: "rally point",
			want: out + "return 0,900>100,900 20..45 fixed alternate; return 0,900>0,0 20..30; climb 100,900 0..45 alternate; climb 0,0 0..30"},
		{name: "ArduPlane prefers a rally point to a nearer home",
			mission: changed(build(mission.ArduPilot, plane, takeoff(20), wp(0, 900, 20), rtl()), func(m *mission.Mission) { rally(m); m.Rally = m.Rally[:1] }),
			want: out + "return 0,900>0,3000 20..100 fixed alternate; return 0,900>0,0 20..100; " +
				"loiter 0,3000 100..100 r=80 hold=+Inf alternate; loiter 0,0 100..100 r=80 hold=+Inf"},
		{name: "ArduPlane returns at the end, and circles", mission: build(mission.ArduPilot, plane, takeoff(20), wp(0, 900, 20)),
			options: mission.LegOptions{LoiterRadius: 70}, note: "ArduPlane returns to launch",
			want: out + "return 0,900>0,0 20..100; loiter 0,0 100..100 r=70 hold=+Inf"},
		{name: "home is not known", mission: changed(px4(nav(mission.CmdTakeoff, 50, 0, 30), wp(0, 900, 30), rtl()), func(m *mission.Mission) { m.Home = nil }),
			want: "straight 50,0>0,900 30..30; return 0,900>50,0 30..30; climb 50,0 0..30", note: "home is not known: it is taken to be at item 1"},
	})
}

// Whatever the parameters, the start and the items, every leg is sound, and a
// splice can be undone and keeps the pilot's active item.
func TestRandomReturnsAndStartsAreSound(t *testing.T) {
	commands := []mission.Command{16, 16, 16, 16, 17, 19, 20, 20, 21, 22, 31, 84, 85, 177, 178, 179, 188, 189, 189, 206, 3000}
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 3))
		m := build([]mission.Firmware{mission.PX4, mission.ArduPilot}[r.IntN(2)], []mission.VehicleType{plane, quadcopter, tiltrotor}[r.IntN(3)])
		for count := 1 + r.IntN(9); len(m.Items) < count; {
			it := randomWaypoint(r)
			it.Command, it.Params = commands[r.IntN(len(commands))], [4]float32{float32(1 + r.IntN(count)), float32(r.IntN(3))}
			if m.Items = append(m.Items, it); r.IntN(8) == 0 {
				m.Rally = append(m.Rally, randomWaypoint(r))
			}
		}
		o := set("")
		for _, name := range mission.ParameterNames(m.Firmware, m.Vehicle) {
			o.Parameters.Values[name] = []float64{0, 0, 1, 2, 3, 4, -1, 60, math.NaN()}[r.IntN(9)]
		}
		o.Start = &mission.Start{Position: randomWaypoint(r).Position(), Altitude: relative(40), Item: r.IntN(len(m.Items)), Airborne: r.IntN(2) == 0}
		out, err := m.Splice(t.Context(), o, func(ctx context.Context, l mission.Leg) (waypoints []mission.Waypoint, _ error) {
			if !crossesHole(l.Start, l.Start) && !crossesHole(l.End, l.End) && !l.Alternate {
				points, _ := roundTheHole(ctx, l)
				for _, p := range points {
					waypoints = append(waypoints, mission.Waypoint{Position: p})
				}
			}
			return waypoints, nil
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		earlier, _ := slices.BinarySearch(out.Inserted, out.Options.Start.Item)
		if !slices.EqualFunc(out.Mission.Without(out.Inserted).Items, m.Items, mission.Item.Equal) || out.Options.Start.Item-earlier != o.Start.Item {
			t.Fatalf("seed %d: item %d of %s became item %d of %s", seed, o.Start.Item, listing(m.Items), out.Options.Start.Item, listing(out.Mission.Items))
		}
		legs := trackOf(t, out.Mission, out.Options).Legs
		for _, l := range legs {
			low, high := l.Band(0.5, mission.Elevations{})
			if !(l.Low <= l.High && low <= high && l.Radius >= 0 && l.Hold >= 0 && l.Passes >= 0) || (l.Shape == mission.ShapeFree) != (l.Why == "") {
				t.Fatalf("seed %d: %+v", seed, l)
			}
		}
		if len(legs) > 0 && !slices.ContainsFunc(legs, func(l mission.Leg) bool { return l.Start == o.Start.Position || l.Passes == 0 }) {
			t.Fatalf("seed %d: no leg starts at the vehicle", seed)
		}
	}
}
