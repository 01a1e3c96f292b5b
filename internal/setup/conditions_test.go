package setup

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// place is some metres east and north of home.
func place(east, north float64) geo.Position {
	return geo.NewPlane(testHome.Position).Position(planner.Point{X: east, Y: north}).Round()
}

// twoWays has coverage from home to 1,400 m east by a short arch to the south, and
// by a longer one to the north.
func twoWays(t *testing.T) *planning.Service {
	csv := "lat,lon\n"
	for _, p := range [][2]float64{{0, 0}, {1400, 0}, {200, -550}, {700, -750}, {1200, -550}, {0, 600}, {350, 1050}, {900, 950}, {1250, 550}} {
		csv += fmt.Sprintf("%.7f,%.7f\n", place(p[0], p[1]).Lat, place(p[0], p[1]).Lon)
	}
	s := settings.Defaults().Planning
	s.Towers, s.Radius = filepath.Join(t.TempDir(), "towers.csv"), new(350.0)
	if err := os.WriteFile(s.Towers, []byte(csv), 0o600); err != nil {
		t.Fatal(err)
	}
	service, err := Service(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return service
}

func fenceCircle(c mission.Command, east, north float64, radius float32) mission.Item {
	return mission.Item{Frame: mission.FrameRelative, Command: c, Params: [4]float32{radius}}.At(place(east, north))
}

func TestTheVehiclesFenceDecidesTheDetour(t *testing.T) {
	const south, north, none, straight = "south", "north", "none", "straight"
	type params = map[string]float64
	type items = []mission.Item
	blockSouth := items{fenceCircle(mission.CmdFenceKeepOutCircle, 700, -700, 450)}
	twoAreas := items{fenceCircle(mission.CmdFenceKeepInCircle, 0, 0, 1000), fenceCircle(mission.CmdFenceKeepInCircle, 1400, 0, 1000)}
	onTheWay := items{fenceCircle(mission.CmdFenceKeepOutCircle, 100, 0, 30)}
	copter, plane, px4 := sim.Config{Firmware: mission.ArduPilot}, sim.Config{Firmware: mission.ArduPilot, Vehicle: 1}, sim.Config{}
	service := twoWays(t)
	for name, c := range map[string]struct {
		vehicle      sim.Config
		params       params
		fence        items
		switched     bool
		goal         float64 // metres east; 0 for 1,400
		way, finding string
	}{
		"no fence":            {vehicle: copter, way: south},
		"a disabled zone":     {vehicle: copter, fence: blockSouth, way: south, finding: "unchecked fence-off"},
		"an enabled zone":     {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_TYPE": 4}, fence: blockSouth, way: north},
		"switched on":         {vehicle: copter, params: params{"FENCE_TYPE": 4}, switched: true, fence: blockSouth, way: north},
		"a wide circle":       {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_RADIUS": 1500}, way: south},
		"a narrow circle":     {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_RADIUS": 1300}, way: none, finding: "FENCE_RADIUS"},
		"a low ceiling":       {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_TYPE": 1, "FENCE_ALT_MAX": 80}, way: none, finding: "FENCE_ALT_MAX"},
		"a floor":             {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_TYPE": 8, "FENCE_ALT_MIN": 50}, way: south},
		"a high floor":        {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_TYPE": 8, "FENCE_ALT_MIN": 95}, way: none, finding: "FENCE_ALT_MIN"},
		"an intersection":     {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_TYPE": 4}, fence: twoAreas, way: none, finding: "fault fence"},
		"a union":             {vehicle: copter, params: params{"FENCE_ENABLE": 1, "FENCE_TYPE": 4, "FENCE_OPTIONS": 2}, fence: twoAreas, way: south},
		"a plane has no ring": {vehicle: plane, params: params{"FENCE_ENABLE": 1, "FENCE_RADIUS": 100}, goal: 200, way: straight},
		"PX4's zone":          {vehicle: px4, fence: blockSouth, way: north},
		"PX4's circle":        {vehicle: px4, params: params{"GF_MAX_HOR_DIST": 1300}, way: none, finding: "GF_MAX_HOR_DIST"},
		"PX4's ceiling":       {vehicle: px4, params: params{"GF_MAX_VER_DIST": 90}, way: none, finding: "GF_MAX_VER_DIST"},
		"PX4 idle, a detour":  {vehicle: px4, params: params{"GF_ACTION": 0}, fence: blockSouth, way: north},
		"PX4 idle, a leg":     {vehicle: px4, params: params{"GF_ACTION": 0}, fence: onTheWay, goal: 200, way: straight, finding: "assumed fence-off"},
		"PX4 idle, an item":   {vehicle: px4, params: params{"GF_ACTION": 0}, fence: onTheWay, goal: 100, way: none, finding: "fault fence"},
	} {
		withVehicle(t, c.vehicle, func(t *testing.T, autopilot *sim.Autopilot, v *mavlink.Vehicle, _ *sim.Cut) {
			for name, value := range c.params {
				autopilot.SetParam(name, value)
			}
			autopilot.SwitchFence(c.switched)
			autopilot.SetHeading(90)
			time.Sleep(10 * time.Second)
			read, err := ReadParameters(t.Context(), v)
			conditions, err2 := Conditions(v.State(), read, c.fence, nil)
			goal := place(cmp.Or(c.goal, 1400), 0)
			m := mission.New([]geo.Position{testHome.Position, goal}, 90, 10)
			if m.Fence = conditions.Fence; c.vehicle.Vehicle == 1 {
				m.Items, m.Items[0].Z = m.Items[:len(m.Items)-1], 20 // a long climb would leave coverage
			}
			result, err3 := service.Reroute(t.Context(), m, conditions)
			if err := errors.Join(err, err2, err3); err != nil {
				t.Fatal(err)
			}
			way, said := straight, ""
			for _, p := range result.Path {
				if y := geo.NewPlane(testHome.Position).Point(p).Y; math.Abs(y) > 1 {
					way = map[bool]string{true: north, false: south}[y > 0]
				}
			}
			if !result.Feasible {
				way = none
			}
			for _, f := range result.Findings {
				said += fmt.Sprintln(f.Severity, f.Code, f.Text)
			}
			if way != c.way || !strings.Contains(said, c.finding) {
				t.Errorf("%s: the way is %s, want %s and %q\n%s", name, way, c.way, c.finding, said)
			}
		})
	}
}

func TestTheVehiclesParametersDecideItsTurnsAndOutages(t *testing.T) {
	type params = map[string]float64
	copter, plane := sim.Config{Firmware: mission.ArduPilot}, sim.Config{Firmware: mission.ArduPilot, Vehicle: 1}
	service := twoWays(t)
	for name, c := range map[string]struct {
		vehicle sim.Config
		params  params
		// speed is set by the mission. The outages are on the way out and back.
		speed              float32
		out, back, atLeast float64
	}{
		"PX4":                     {vehicle: sim.Config{}, out: 146, back: 146},
		"PX4, at a set speed":     {vehicle: sim.Config{}, speed: 10, out: 73, back: 146},
		"ArduCopter":              {vehicle: copter, params: params{"WPNAV_SPEED": 2000, "RTL_SPEED": 1000}, out: 36.5, back: 73},
		"a speed that is taken":   {vehicle: plane, params: params{"AIRSPEED_CRUISE": 20}, speed: 10, out: 71.2, back: 35.6},
		"a speed that is ignored": {vehicle: plane, params: params{"AIRSPEED_CRUISE": 20}, speed: 5, out: 35.6, back: 35.6},
		"a shallow bank":          {vehicle: plane, params: params{"AIRSPEED_CRUISE": 20, "ROLL_LIMIT_DEG": 20}, out: 35.6, back: 42, atLeast: 250}, // the turn runs into the gap
	} {
		withVehicle(t, c.vehicle, func(t *testing.T, autopilot *sim.Autopilot, v *mavlink.Vehicle, _ *sim.Cut) {
			for name, value := range c.params {
				autopilot.SetParam(name, value)
			}
			autopilot.SetHeading(90)
			time.Sleep(10 * time.Second)
			read, err := ReadParameters(t.Context(), v)
			conditions, err2 := Conditions(v.State(), read, nil, nil)
			m := mission.New([]geo.Position{testHome.Position, place(1400, 0)}, 20, 10)
			m.Items[1].Params[0], m.Items[1].Params[1] = 0, c.speed
			m.Items[len(m.Items)-1] = mission.Item{Frame: mission.FrameMission, Command: mission.CmdReturnToLaunch, AutoContinue: true}
			result, err3 := service.Check(t.Context(), m, conditions)
			if err := errors.Join(err, err2, err3); err != nil {
				t.Fatal(err)
			}
			// The 730 m between the two ends' coverage, margins included, are flown twice.
			for _, leg := range result.Flight.Legs {
				want := c.out
				if leg.Kind == mission.LegReturn {
					if want = c.back; leg.Swept.Stray < c.atLeast {
						t.Errorf("%s: the turn for home strays %.0f m", name, leg.Swept.Stray)
					}
				}
				if leg.Length > 1000 && (leg.Outage < 0.99*want || leg.Outage > 1.1*want) {
					t.Errorf("%s: the outage from %s is %.1f s, want %v", name, leg.Name(), leg.Outage, want)
				}
			}
			if result.Flight.LongestOutage == 0 || strings.Contains(fmt.Sprint(result.Findings), "outage-speed") {
				t.Errorf("%s: %v", name, result.Findings)
			}
		})
	}
}
