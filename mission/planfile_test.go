package mission_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cellpath/cellpath/mission"
)

func surveyPlan(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/survey.plan")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func parse[T string | []byte](t testing.TB, data T) *mission.Mission {
	t.Helper()
	m, err := mission.Parse("file", []byte(data))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func encode(t testing.TB, m *mission.Mission, f mission.Format) []byte {
	t.Helper()
	data, err := m.Encode(f)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// roundTrip writes a mission, and checks that it reads back with the same items.
func roundTrip(t testing.TB, m *mission.Mission, f mission.Format) *mission.Mission {
	t.Helper()
	back := parse(t, encode(t, m, f))
	if !slices.EqualFunc(m.Items, back.Items, func(a, b mission.Item) bool { return in(a.Frame.Plain(), a).Equal(b) }) {
		t.Fatalf("%v reads back as\n%+v, not\n%+v", f, back.Items, m.Items)
	}
	return back
}

// tree decodes any JSON, with its numbers as they were written.
func tree(t testing.TB, data []byte) (top map[string]any) {
	t.Helper()
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	if err := d.Decode(&top); err != nil {
		t.Fatal(err)
	}
	return top
}

func section(top map[string]any) map[string]any { return top["mission"].(map[string]any) }
func entries(top map[string]any) []any          { return section(top)["items"].([]any) }

func planOf(items ...string) string {
	return `{"fileType":"Plan","mission":{"firmwareType":12,"vehicleType":2,"plannedHomePosition":[47,8,null],"items":[` + strings.Join(items, ",") + `]}}`
}

func planWaypoint(id int, lat float64) string {
	return fmt.Sprintf(`{"type":"SimpleItem","command":16,"frame":3,"doJumpId":%d,"params":[0,0,0,null,%v,8,50]}`, id, lat)
}

func planJump(id, to int) string {
	return fmt.Sprintf(`{"type":"SimpleItem","command":177,"frame":2,"doJumpId":%d,"params":[%d,2,0,0,0,0,0]}`, id, to)
}

func commands(items []mission.Item) (list []mission.Command) {
	for _, it := range items {
		list = append(list, it.Command)
	}
	return list
}

func TestPlanIsExpanded(t *testing.T) {
	m := parse(t, surveyPlan(t))
	want := []mission.Command{22, 16, 16, 206, 16, 206, 16, 189, 178, 206, 2001, 2501, 31, 21}
	if got := commands(m.Items); !slices.Equal(got, want) || m.Uploadable() != nil {
		t.Fatalf("got %d, want %d; uploadable: %v", got, want, m.Uploadable())
	}
	loiter := mission.Item{Frame: 3, Command: 31, Params: [4]float32{1, -75, 0, 1}, X: 470000000, Y: 80100000, Z: 40, AutoContinue: true}
	if !m.Items[12].Equal(loiter) || m.Items[8].Params[1] != 14 || !math.IsNaN(float64(m.Items[1].Params[3])) {
		t.Errorf("wrong parameters in %+v", m.Items)
	}
	got := fmt.Sprint(*m.Home, m.Home.Altitude, m.Firmware, m.Vehicle, m.CruiseSpeed, m.HoverSpeed, len(m.Fence.KeepIn[0][0].Outer), m.Fence.KeepOut[0].Radius, m.Rally[0].Z)
	if want := "47.000000,8.000000 500.25 PX4 fixed-wing 17 4 4 40.5 25"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	legs, _ := legsOf(t, m, mission.LegOptions{})
	for _, l := range legs {
		if inSurvey := l.From == 2 || l.From == 4; inSurvey != (l.Why == "it is a survey line") {
			t.Errorf("leg from index %d: %q", l.From, l.Why)
		}
	}
}

func TestOlderPlans(t *testing.T) {
	m := parse(t, `{"geoFence":{"version":1,"polygon":[[47,8],[48,8],[48,9]]},"mission":{"items":[
		{"command":16,"frame":3,"params":[5,0,0,null],"coordinate":[47.5,8.5,20]},
		{"complexItemType":"vtolLandingPattern","loiterCoordinate":[47,8,540],"landCoordinate":[47.1,8,0],
		 "loiterAltitudeRelative":false,"landAltitudeRelative":true,"useLoiterToAlt":false}]}}`)
	first := mission.Item{Frame: 3, Command: 16, Params: [4]float32{5, 0, 0, nan}, X: 475000000, Y: 85000000, Z: 20, AutoContinue: true}
	if !slices.Equal(commands(m.Items), []mission.Command{16, 189, 16, 85}) || !m.Items[0].Equal(first) ||
		m.Items[2].Frame != mission.FrameSeaLevel || m.Items[3].Frame != mission.FrameRelative || len(m.Fence.KeepIn) != 1 || m.Home != nil {
		t.Errorf("got %+v", m)
	}
	if m = parse(t, `{"plannedHomePosition":[47,8,0],"items":[`+planWaypoint(1, 47)+`]}`); len(roundTrip(t, m, mission.FormatPlan).Items) != 1 {
		t.Errorf("a .mission file gives %+v", m)
	}
}

func TestADetourChangesNothingElseInAPlan(t *testing.T) {
	m := parse(t, surveyPlan(t))
	want := tree(t, surveyPlan(t))
	if diff := cmp.Diff(want, tree(t, encode(t, m, mission.FormatPlan))); diff != "" {
		t.Errorf("untouched plan (-want +got):\n%s", diff)
	}
	out, _ := reroute(t, m, mission.LegOptions{}, detours{"0,556>0,1112": {at(90, 800)}, xy(m.Items[6].Position()) + ">" + xy(m.Items[12].Position()): {at(900, 600)}})
	roundTrip(t, out, mission.FormatPlan)
	got := tree(t, encode(t, out, mission.FormatPlan))
	list := entries(got)
	if len(list) != 6 || list[2].(map[string]any)["doJumpId"] != json.Number("8") || len(out.Omits(mission.FormatPlan)) > 0 {
		t.Fatalf("got the entries %v", list)
	}
	section(got)["items"] = []any{list[0], list[1], list[3], list[5]}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("rerouted plan without its detours (-want +got):\n%s", diff)
	}
}

func TestABentSurveyBecomesSimpleItems(t *testing.T) {
	m := parse(t, surveyPlan(t))
	out, inserted := reroute(t, m, mission.LegOptions{BendSurveys: true}, detours{"0,1112>760,1112": {at(400, 1000)}})
	roundTrip(t, out, mission.FormatPlan)
	if got := len(entries(tree(t, encode(t, out, mission.FormatPlan)))); got != 2+5+1+1 || len(out.Omits(mission.FormatPlan)) != 1 {
		t.Errorf("got %d entries and the notes %q", got, out.Omits(mission.FormatPlan))
	}
	if !bytes.Equal(encode(t, out.Without(inserted), mission.FormatPlan), encode(t, m, mission.FormatPlan)) {
		t.Error("Without does not restore the survey")
	}
}

func TestEditsOfACopyAreWritten(t *testing.T) {
	m := parse(t, surveyPlan(t))
	m.Items[1].Z, m.Home.Altitude, m.Fence.KeepOut[0].Radius, m.Rally, m.Firmware = 77, 12, 99, nil, mission.ArduPilot
	back := roundTrip(t, m, mission.FormatPlan)
	if back.Home.Altitude != 12 || back.Fence.KeepOut[0].Radius != 99 || len(back.Rally) != 0 || back.Firmware != mission.ArduPilot {
		t.Errorf("got %+v", back)
	}
	if data := encode(t, m, mission.FormatPlan); !bytes.Contains(data, []byte("breachReturn")) || !bytes.Contains(data, []byte("CameraShots")) {
		t.Errorf("what was not edited is lost:\n%s", data)
	}
}

func TestJumpsNameAnIDAndAreWrittenAsSequenceNumbers(t *testing.T) {
	m := parse(t, planOf(planWaypoint(10, 47.001), planWaypoint(30, 47.01), planWaypoint(20, 47.02), planJump(40, 30)))
	if m.Items[3].Params[0] != 2 {
		t.Fatalf("the jump leads to item %v, want 2", m.Items[3].Params[0])
	}
	out, _ := reroute(t, m, mission.LegOptions{}, detours{"0,111>0,1112": {at(90, 500)}})
	roundTrip(t, out, mission.FormatPlan)
	list := entries(tree(t, encode(t, out, mission.FormatPlan)))
	if id, target := list[2].(map[string]any)["doJumpId"], list[4].(map[string]any)["params"].([]any)[0]; id != json.Number("3") || target != id {
		t.Errorf("the third entry has id %v, and the jump leads to %v", id, target)
	}
}

func TestAStructureScanIsKeptAndRefusedByName(t *testing.T) {
	scan := `{"type":"ComplexItem","complexItemType":"StructureScan","Layers":3}`
	m := parse(t, planOf(planWaypoint(1, 47.01), scan, planWaypoint(40, 47.02), scan))
	wantError(t, m.Uploadable(), `"StructureScan" (entry 2 of the plan)`, "(entry 4 of the plan)")
	_, err := m.Encode(mission.FormatWPL)
	wantError(t, err, "cannot write WPL", "StructureScan")
	if got := m.Label(1); got != "item 40 (waypoint)" {
		t.Errorf("the item after the scan is %s", got)
	}

	out, _ := reroute(t, m, mission.LegOptions{}, detours{"0,0>0,1112": {at(90, 500)}, "0,1112>0,2223": {at(90, 1500)}})
	var shapes []mission.Shape
	legs, _ := legsOf(t, roundTrip(t, out, mission.FormatPlan), mission.LegOptions{})
	for _, l := range legs[1 : len(legs)-1] {
		shapes = append(shapes, l.Shape)
	}
	if got := fmt.Sprintf("%v", shapes); got != "[free free unknown unknown]" {
		t.Errorf("the legs are %s", got)
	}
	wantError(t, out.Without([]int{0, 1, 2}).Uploadable(), "StructureScan")
}

func TestADownloadIsWrittenAsAPlan(t *testing.T) {
	m := px4(takeoff(30.1), mission.Item{Frame: 2, Command: 530, Params: [4]float32{0, 2, nan, nan}, X: mission.Unset, Y: 7, Z: nan}, jump(1, 2), jump(9, 0))
	ring := []mission.Position{at(0, 0), at(9, 0), at(0, 9)}
	m.Fence = mission.Fence{KeepIn: [][]mission.Zone{{{Outer: ring, Holes: [][]mission.Position{ring}}}}, KeepOut: []mission.Zone{{Center: at(5, 5), Radius: 3}}}
	m.Rally = []mission.Item{in(mission.FrameSeaLevel, nav(mission.CmdRallyPoint, 1, 1, homeAltitude+20))}
	back := roundTrip(t, m, mission.FormatPlan)
	if *back.Home != *m.Home || back.Firmware != mission.PX4 || back.Vehicle != quadcopter || back.Rally[0].Z != 20 ||
		!slices.Equal(back.Fence.KeepIn[0][0].Outer, ring) || len(back.Fence.KeepOut) != 2 {
		t.Errorf("got %+v", back)
	}
	top := tree(t, encode(t, mission.New(nil, 0, 0), mission.FormatPlan))
	want := `map[fileType:Plan geoFence:map[circles:[] polygons:[] version:2] groundStation:QGroundControl mission:map[cruiseSpeed:15 firmwareType:0 ` +
		`hoverSpeed:5 items:[] plannedHomePosition:[0 0 <nil>] vehicleType:0 version:2] rallyPoints:map[points:[] version:2] version:1]`
	if got := fmt.Sprint(top); got != want {
		t.Errorf("an empty plan is\n%s, want\n%s", got, want)
	}
	if notes := m.Omits(mission.FormatWPL); len(notes) != 2 || !strings.Contains(notes[0], "fence") || !strings.Contains(notes[1], "rally") {
		t.Errorf("WPL omits %q", notes)
	}
}

func TestBadPlansAreRefusedWithPlaceAndCause(t *testing.T) {
	fence := func(s string) string { return `{"mission":{"items":[]},"geoFence":` + s + `}` }
	for _, c := range [][2]string{
		{"{\n\"mission\": {,}}", "line 2, column 14: not valid JSON"},
		{`[1]`, "not a QGroundControl plan: expected an object"},
		{`{"type":"FeatureCollection"}`, `it has no "mission"`},
		{`{"fileType":"GeoFence"}`, `of type "GeoFence"`},
		{`{"corridor":{"complexItemType":"CorridorScan"}}`, `fragment: a lone "CorridorScan"`},
		{`{"mission":{}}`, "mission: items is missing"},
		{`{"mission":{"items":{}}}`, "mission: items: expected a list"},
		{`{"mission":{"items":[],"plannedHomePosition":[147,8,0]}}`, "plannedHomePosition: position 147,8 is out of range"},
		{planOf(planWaypoint(1, 47), planWaypoint(2, 147)), "entry 2 of mission.items: position 147,8 is out of range"},
		{planOf(`{"command":16,"frame":3,"params":[0,0,0,0]}`), "params: 4 numbers, where an item has 7"},
		{planOf(`{"command":"x","frame":3,"params":[0,0,0,0,0,0,0]}`), "command: expected a number"},
		{planOf(`{"command":16.5,"frame":3,"params":[0,0,0,0,0,0,0]}`), "command 16.5 is not a whole number"},
		{planOf(`null`), "entry 1 of mission.items: command is missing"},
		{planOf(planWaypoint(5, 47), planJump(6, 1)), "entry 2 of mission.items: it jumps to doJumpId 1, which no item has"},
		{planOf(`{"complexItemType":"survey","TransectStyleComplexItem":{"Items":[{}]}}`), "entry 1 of Items: command is missing"},
		{planOf(`{"complexItemType":"fwLandingPattern"}`), "landCoordinate is missing"},
		{fence(`{"polygons":[{"polygon":[[1,1],[1,2],[2,2]]}]}`), "geoFence: entry 1 of polygons: inclusion is missing"},
		{fence(`{"circles":[{"inclusion":true,"circle":{"center":[1,1],"radius":0}}]}`), "radius must be above 0"},
		{fence(strings.Repeat("[", 40) + strings.Repeat("]", 40)), "nested more than 32 deep"},
		{planOf(slices.Repeat([]string{"0"}, mission.MaxItems+1)...), "more than the limit of 65534 items"},
	} {
		_, err := mission.Parse("x.plan", []byte(c[0]))
		wantError(t, err, "x.plan: ", c[1])
	}
}
