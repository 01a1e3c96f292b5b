package planning_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/setup"
	"github.com/cellpath/cellpath/internal/terrain"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// world is a tower file laid out in metres about a point of the globe.
type world struct {
	plane    geo.Plane
	towers   []geo.Position
	settings settings.Planning
	// shadowless keeps the towers' disks, even with terrain.
	shadowless bool
}

var zurich = geo.Position{Lat: 47.4, Lon: 8.5}

// newWorld places a tower of radius 1000 m at each x, y.
func newWorld(tb testing.TB, origin geo.Position, xy ...float64) *world {
	w := &world{plane: geo.NewPlane(origin), settings: settings.Defaults().Planning}
	var csv strings.Builder
	csv.WriteString("lat,lon\n")
	for i := 0; i < len(xy); i += 2 {
		p := w.at(xy[i], xy[i+1])
		w.towers = append(w.towers, p)
		fmt.Fprintf(&csv, "%.7f,%.7f\n", p.Lat, p.Lon)
	}
	w.settings.Towers, w.settings.Radius = writeFile(tb, "towers.csv", csv.String()), new(1000.0)
	return w
}

// archWorld has coverage from (0,0) to (4000,0) only by way of the north.
func archWorld(tb testing.TB) *world {
	return newWorld(tb, zurich, 0, 0, 500, 1500, 2000, 2000, 3500, 1500, 4000, 0)
}

func randomTowers(rng *rand.Rand, n int, width, height float64) []float64 {
	var xy []float64
	for range n {
		xy = append(xy, width*rng.Float64(), height*(rng.Float64()-0.5))
	}
	return xy
}

func writeFile(tb testing.TB, name, text string) string {
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func (w *world) at(x, y float64) geo.Position {
	return w.plane.Position(planner.Point{X: x, Y: y}).Round()
}

func (w *world) box(x0, y0, x1, y1 float64) mission.Zone {
	return mission.Zone{Name: "box", Outer: []geo.Position{w.at(x0, y0), w.at(x1, y0), w.at(x1, y1), w.at(x0, y1)}}
}

func newService(tb testing.TB, p settings.Planning) *planning.Service {
	tb.Helper()
	s, err := setup.Service(tb.Context(), p)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func (w *world) service(tb testing.TB) *planning.Service {
	tb.Helper()
	if !w.shadowless {
		return newService(tb, w.settings)
	}
	level := w.settings
	level.Terrain = nil
	ground, err := terrain.Open(tb.Context(), w.settings.Terrain)
	if err != nil {
		tb.Fatal(err)
	}
	inputs := newService(tb, level).Inputs()
	inputs.Terrain = ground
	return planning.New(inputs, level.Settings)
}

// must fails the test if a request gave an error.
func must(tb testing.TB) func(*planning.Result, error) *planning.Result {
	return func(r *planning.Result, err error) *planning.Result {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return r
	}
}

func (w *world) route(t *testing.T, from, to geo.Position, c planning.Conditions) *planning.Result {
	t.Helper()
	return must(t)(w.service(t).Route(t.Context(), from, to, c))
}

func (w *world) reroute(t *testing.T, m *mission.Mission) *planning.Result {
	t.Helper()
	return must(t)(w.service(t).Reroute(t.Context(), m, planning.Conditions{}))
}

func (w *world) check(t *testing.T, m *mission.Mission) *planning.Result {
	t.Helper()
	return must(t)(w.service(t).Check(t.Context(), m, planning.Conditions{}))
}

// waypoint is an item at x, y and 90 m above home.
func (w *world) waypoint(x, y float64) mission.Item {
	return mission.Item{Frame: mission.FrameRelative, Command: mission.CmdWaypoint, Z: 90, AutoContinue: true}.At(w.at(x, y))
}

func command(c mission.Command, params ...float32) mission.Item {
	item := mission.Item{Frame: mission.FrameMission, Command: c, AutoContinue: true}
	copy(item.Params[:], params)
	return item
}

// mission takes off at (0,0) and flies the items.
func (w *world) mission(items ...mission.Item) *mission.Mission {
	takeoff := w.waypoint(0, 0)
	takeoff.Command = mission.CmdTakeoff
	return &mission.Mission{
		Home: &mission.Home{Position: w.at(0, 0)}, Firmware: mission.PX4, Vehicle: 2,
		Items: append([]mission.Item{takeoff}, items...),
	}
}

// longestGap is the tests' own judge. It walks the mission's legs in the order
// listed, and measures the distance to every tower at each step.
func (w *world) longestGap(t *testing.T, m *mission.Mission, step float64) float64 {
	t.Helper()
	legs, _, err := m.Legs(mission.LegOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var longest, running float64
	for _, leg := range legs {
		length := geo.Distance(leg.Start, leg.End)
		steps := math.Ceil(length / step)
		for i := range int(steps) {
			p := geo.Between(leg.Start, leg.End, float64(i+1)/steps)
			running += length / steps
			for _, tower := range w.towers {
				if math.Abs(p.Lat-tower.Lat)*110_000 < *w.settings.Radius && geo.Distance(p, tower) <= *w.settings.Radius-w.settings.Margin+1e-4 {
					running = 0
					break
				}
			}
			longest = max(longest, running)
		}
	}
	return longest
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q lacks %q", got, part)
		}
	}
}
