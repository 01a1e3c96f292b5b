package daemon

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

// The test field, in metres from home. Towers of radius 600 stand at home, 1400
// to the east, and between them 700 to the north, so that the straight way east
// has a gap and a detour to the north has none.
var (
	home       = mission.Home{Position: mission.Position{Lat: 47, Lon: 8}, Altitude: 400}
	northField = [][2]float64{{0, 0}, {700, 700}, {1400, 0}}
	southField = [][2]float64{{0, 0}, {700, -700}, {1400, 0}}
	bothFields = [][2]float64{{0, 0}, {700, 700}, {700, -800}, {1400, 0}}
	fullField  = [][2]float64{{0, 0}, {700, 0}, {1400, 0}}
)

func at(east, north float64) mission.Position {
	return mission.Position{Lat: home.Lat + north/111_171, Lon: home.Lon + east/76_056}.Round()
}

func item(c mission.Command, east, north float64, altitude float32) mission.Item {
	return mission.Item{Frame: mission.FrameRelative, Command: c, Z: altitude, AutoContinue: true}.At(at(east, north))
}

func waypoint(east, north float64) mission.Item { return item(mission.CmdWaypoint, east, north, 50) }

// across returns a mission over the gap. Those with different tags differ in
// one early item.
func across(tag int) []mission.Item {
	return []mission.Item{
		item(mission.CmdTakeoff, 0, 0, 50), waypoint(100, float64(tag)), waypoint(1400, 0), item(mission.CmdLand, 1400, 0, 0),
	}
}

func nearby() []mission.Item {
	return []mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(300, 100), item(mission.CmdLand, 0, 0, 0)}
}

func towersCSV(field [][2]float64) []byte {
	text := []byte("lat,lon\n")
	for _, p := range field {
		text = fmt.Appendf(text, "%.7f,%.7f\n", at(p[0], p[1]).Lat, at(p[0], p[1]).Lon)
	}
	return text
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func testSettings(t testing.TB, field [][2]float64) settings.Settings {
	s := settings.Defaults()
	s.Planning.Towers, s.Planning.Radius = filepath.Join(t.TempDir(), "towers.csv"), new(600.0)
	must(t, os.WriteFile(s.Planning.Towers, towersCSV(field), 0o644))
	return s
}

func testConfig(t testing.TB, field [][2]float64, changes ...func(*settings.Settings)) Config {
	t.Helper()
	s := testSettings(t, field)
	for _, change := range changes {
		change(&s)
	}
	c, err := Load(t.Context(), s)
	must(t, err)
	return c
}

// long returns a mission of n items over the gap.
func long(n int, tag float64) []mission.Item {
	items := []mission.Item{item(mission.CmdTakeoff, 0, 0, 50)}
	for i := range n - 3 {
		items = append(items, waypoint(float64(100+i), tag))
	}
	return append(items, across(0)[2:]...)
}

func keepOut(east, north float64, radius float32) []mission.Item {
	circle := item(mission.CmdFenceKeepOutCircle, east, north, 0)
	circle.Frame, circle.Params[0] = mission.FrameSeaLevel, radius
	return []mission.Item{circle}
}

func toDestination(east, north float64) func(*settings.Settings) {
	return func(s *settings.Settings) { s.To = &geo.Pair{at(east, north).Lat, at(east, north).Lon} }
}
