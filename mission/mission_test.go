package mission_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// Tests place things in metres east and north of home.
var field = geo.NewPlane(mission.Position{Lat: 47, Lon: 8})

const (
	homeAltitude = 500

	plane      mission.VehicleType = 1
	quadcopter mission.VehicleType = 2
	tiltrotor  mission.VehicleType = 21

	cmdServo   mission.Command = 183
	cmdROI     mission.Command = 195
	cmdTrigger mission.Command = 206
)

var nan = float32(math.NaN())

func at(x, y float64) mission.Position { return field.Position(planner.Point{X: x, Y: y}).Round() }

func nav(c mission.Command, x, y float64, z float32, params ...float32) mission.Item {
	it := inPlace(c, z, params...)
	return it.At(at(x, y))
}

// inPlace returns a navigation item at 0,0.
func inPlace(c mission.Command, z float32, params ...float32) mission.Item {
	it := do(c, params...)
	it.Frame, it.Z = mission.FrameRelative, z
	return it
}

func do(c mission.Command, params ...float32) mission.Item {
	it := mission.Item{Frame: mission.FrameMission, Command: c, AutoContinue: true}
	copy(it.Params[:], params)
	return it
}

func wp(x, y float64, z float32) mission.Item { return nav(mission.CmdWaypoint, x, y, z) }
func takeoff(z float32) mission.Item          { return nav(mission.CmdTakeoff, 0, 0, z) }
func land(x, y float64) mission.Item          { return nav(mission.CmdLand, x, y, 0) }
func jump(to, times float32) mission.Item     { return do(mission.CmdJump, to, times) }
func speed(v float32) mission.Item            { return do(mission.CmdChangeSpeed, 1, v, -1) }
func rtl() mission.Item                       { return do(mission.CmdReturnToLaunch) }

func in(f mission.Frame, it mission.Item) mission.Item {
	it.Frame = f
	return it
}

func build(f mission.Firmware, v mission.VehicleType, items ...mission.Item) *mission.Mission {
	return &mission.Mission{Home: &mission.Home{Position: at(0, 0), Altitude: homeAltitude}, Firmware: f, Vehicle: v, Items: items}
}

func px4(items ...mission.Item) *mission.Mission { return build(mission.PX4, quadcopter, items...) }
func arduCopter(items ...mission.Item) *mission.Mission {
	return build(mission.ArduPilot, quadcopter, items...)
}

func xy(p mission.Position) string {
	q := field.Point(p)
	return fmt.Sprintf("%d,%d", int(math.Round(q.X)), int(math.Round(q.Y)))
}

// describe writes a leg in one line, leaving out what is zero.
func describe(l mission.Leg) string {
	s := fmt.Sprintf("%v %s", l.Kind, xy(l.Start))
	if l.End != l.Start {
		s += ">" + xy(l.End)
	}
	s += fmt.Sprintf(" %.0f..%.0f", l.Low, l.High)
	if l.Kind != mission.LegClimb && l.Kind != mission.LegLoiter && l.Shape != mission.ShapeFree {
		s += " " + l.Shape.String()
	}
	for i, v := range []float64{l.Radius, l.Speed, l.Hold} {
		if v != 0 {
			s += fmt.Sprintf(" %s=%v", []string{"r", "v", "hold"}[i], v)
		}
	}
	if l.Alternate {
		s += " alternate"
	}
	return s
}

func legsOf(t testing.TB, m *mission.Mission, o mission.LegOptions) ([]mission.Leg, string) {
	t.Helper()
	legs, notes, err := m.Legs(o)
	if err != nil {
		t.Fatal(err)
	}
	return legs, strings.Join(notes, "\n")
}

// listing writes items as "waypoint 100,0 @50; jump 2".
func listing(items []mission.Item) string {
	var parts []string
	for _, it := range items {
		switch s := it.Command.String(); {
		case it.Command == mission.CmdJump:
			parts = append(parts, fmt.Sprint(s, " ", it.Params[0]))
		case it.X == 0:
			parts = append(parts, s)
		case it.Frame == mission.FrameRelative:
			parts = append(parts, fmt.Sprintf("%s %s @%.0f", s, xy(it.Position()), it.Z))
		default:
			parts = append(parts, fmt.Sprintf("%s %s @%.0f %v", s, xy(it.Position()), it.Z, it.Frame))
		}
	}
	return strings.Join(parts, "; ")
}

// detours maps a leg, as "0,0>100,0", to its detour.
type detours map[string][]mission.Position

func (d detours) detour(_ context.Context, l mission.Leg) ([]mission.Position, error) {
	return d[xy(l.Start)+">"+xy(l.End)], nil
}

func reroute(t testing.TB, m *mission.Mission, o mission.LegOptions, d detours) (*mission.Mission, []int) {
	t.Helper()
	out, inserted, err := m.Reroute(t.Context(), o, d.detour)
	if err != nil {
		t.Fatal(err)
	}
	return out, inserted
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func trackOf(t testing.TB, m *mission.Mission, o mission.LegOptions) *mission.Track {
	t.Helper()
	track, err := m.Track(o)
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func relative(metres float64) mission.Altitude {
	return mission.Altitude{Frame: mission.FrameRelative, Metres: metres}
}
