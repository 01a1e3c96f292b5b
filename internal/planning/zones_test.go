package planning_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

// feature writes a zone as GeoJSON.
func feature(properties string, z mission.Zone) string {
	if z.Outer == nil {
		return fmt.Sprintf(`{"properties":{%s},"geometry":{"type":"Point","coordinates":[%v,%v]}}`, properties, z.Center.Lon, z.Center.Lat)
	}
	var ring []string
	for _, p := range z.Outer {
		ring = append(ring, fmt.Sprintf("[%v,%v]", p.Lon, p.Lat))
	}
	return fmt.Sprintf(`{"properties":{%s},"geometry":{"type":"Polygon","coordinates":[[%s]]}}`, properties, strings.Join(ring, ","))
}

func zoneFile(t *testing.T, features ...string) []string {
	return []string{writeFile(t, "zones.geojson", `{"features":[`+strings.Join(features, ",")+`]}`)}
}

// aboutZones returns the findings about zones, as "severity code: text".
func aboutZones(r *planning.Result) (list []string) {
	for _, f := range r.Findings {
		if strings.HasPrefix(string(f.Code), "zone") {
			list = append(list, fmt.Sprintf("%s %s: %s", f.Severity, f.Code, f.Text))
		}
	}
	return list
}

func TestAZoneClearlyAboveTheFlightOrOverDoesNotBlockIt(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	for _, c := range []struct {
		properties string
		home       float64
		passes     bool
		says       string
	}{
		{`"lower":"120 m AGL"`, 400, true, "unchecked zone-overhead"},
		{`"lower":"119 m AGL"`, 400, false, "does not stay 30 m under"},
		{`"lower":"505 m AMSL"`, 400, true, "assumed zone-overhead"},
		{`"lower":"504 m AMSL"`, 400, false, "does not stay 15 m under"},
		{`"lower":"5000 m AMSL"`, 0, false, "home's altitude is not known"},
		{`"lower":"FL45"`, 400, true, "floor of FL45"},
		{`"lower":"FL35"`, 400, false, "cold air and low pressure"},
		{`"lower":"550 m WGS84"`, 400, false, "above the ellipsoid"},
		{`"lower":"300 m"`, 400, false, "may count from sea level"},
		{`"lower":"600 m"`, 400, true, "zone-overhead"},
		{`"upper":"20 m AGL","valid_to":"2020-01-01"`, 400, true, "assumed zone-expired"},
		{`"valid_from":"2998-01-01","valid_to":"2999-01-01"`, 400, false, "assumed zone-times"},
	} {
		w.settings.NoFly = zoneFile(t, feature(`"name":"Lid",`+c.properties, w.box(200, -100, 400, 100)))
		m := w.mission(w.waypoint(600, 0))
		m.Home.Altitude = c.home
		r := w.check(t, m)
		if wantText(t, strings.Join(aboutZones(r), "\n"), c.says, `"Lid"`); r.Feasible != c.passes || (len(r.Fence.KeepOut) == 0) != c.passes {
			t.Errorf("%s: feasible is %v: %s", c.properties, r.Feasible, r.Reason)
		}
	}
}

func TestOneHighLegBringsAZoneBackForEveryDetour(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	w.settings.NoFly = zoneFile(t, feature(`"lower":"150 m AGL"`, w.box(200, -100, 400, 100)))
	last := w.waypoint(600, 500)
	for _, last.Z = range []float32{90, 140} {
		if r := w.reroute(t, w.mission(w.waypoint(600, 0), last)); !r.Feasible || (len(r.Inserted) > 0) != (last.Z > 90) {
			t.Errorf("at %v m: %d inserted: %s", last.Z, len(r.Inserted), r.Reason)
		}
	}
}

func TestKeepInCeilingsCountLegByLeg(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	// A low cell lies across the way east, and a high one leads round it by the north.
	w.settings.KeepIn = zoneFile(t,
		feature(`"name":"Low","ceiling":"60 m AGL"`, w.box(-100, -100, 700, 100)), feature(`"name":"West","ceiling":"120 m AGL"`, w.box(-100, -100, 100, 400)),
		feature(`"ceiling":"120 m AGL"`, w.box(-100, 200, 700, 400)), feature(`"ceiling":"120 m AGL"`, w.box(500, -100, 700, 400)))
	m := w.mission(w.waypoint(600, 0))
	wantText(t, w.check(t, m).Reason, `reaches 90 m above the ground, over the ceiling of 60 m above the ground of the keep-in area "Low"`)
	if r := w.reroute(t, m); !r.Feasible || r.Flight.Length < 800 {
		t.Errorf("at 90 m the flight is %v m: %s", r.Flight.Length, r.Reason)
	}
	m.Items[0].Z, m.Items[1].Z = 60, 60
	r := w.reroute(t, m)
	if wantText(t, strings.Join(aboutZones(r), "\n"), "unchecked zone-heights", "level with home"); !r.Feasible || len(r.Inserted) > 0 {
		t.Errorf("at 60 m, %d are inserted: %s", len(r.Inserted), r.Reason)
	}
	w.settings.Altitude = 130
	wantText(t, w.route(t, w.at(0, 0), w.at(600, 0), planning.Conditions{}).Reason, "the flight reaches 130 m above the ground, over the ceiling")
}

func TestFindingsNameOnlyZonesNearTheRoute(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	const conditional = `"identifier":"1","restriction":"CONDITIONAL","lower":"500 m AGL"`
	w.settings.NoFly = zoneFile(t,
		feature(`"name":"near pin"`, mission.Zone{Center: w.at(0, 3000)}), feature(`"name":"far pin"`, mission.Zone{Center: w.at(0, 8000)}),
		feature(`"name":"near lid",`+conditional, w.box(0, 500, 100, 600)), feature(`"name":"far lid",`+conditional, w.box(-20_000, 2000, 20_000, 3000)),
		feature(`"name":"far show","valid_to":"2020-01-01"`, w.box(5000, 0, 5100, 100)))
	said := strings.Join(aboutZones(w.check(t, w.mission(w.waypoint(600, 0)))), "\n")
	if wantText(t, said, "near pin", "near lid"); strings.Contains(said, "far ") {
		t.Error(said)
	}
}

func TestAFileThatIsMisplacedOrOutOfDateIsNoticed(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	ended := feature(`"valid_to":"2020-01-01"`, w.box(5000, 0, 5100, 100))
	for want, features := range map[string][]string{
		"swapped":                      {feature(`"radius":50`, mission.Zone{Center: geo.Position{Lat: zurich.Lon, Lon: zurich.Lat}})},
		"150 km away: is it the right": {feature(`"radius":50`, mission.Zone{Center: w.at(151_000, 0)})},
		"5 of its 5 zones have ended":  slices.Repeat([]string{ended}, 5),
	} {
		w.settings.NoFly = slices.Concat(zoneFile(t, features...), zoneFile(t, feature(`"radius":50`, mission.Zone{Center: w.at(50_000, 0)})))
		r := w.check(t, w.mission(w.waypoint(600, 0)))
		if said := aboutZones(r); len(said) != 1 || !strings.Contains(said[0], want) || !r.Findings.Has(finding.Unchecked) || !r.Feasible {
			t.Errorf("want %q: %q", want, said)
		}
	}
}

func TestAMissionsKeepOutRingListedTwiceStillForbids(t *testing.T) {
	w := newWorld(t, zurich, 0, 0)
	twice := w.box(-100, -100, 700, 100)
	twice.Outer = slices.Repeat(twice.Outer, 2)
	m := w.mission(w.waypoint(600, 0))
	m.Fence.KeepOut = []mission.Zone{twice}
	wantText(t, w.check(t, m).Reason, `is in keep-out zone "box"`)
	// An autopilot finds nothing inside such a ring.
	m.Fence = mission.Fence{KeepIn: [][]mission.Zone{{twice}}}
	wantText(t, w.check(t, m).Reason, `is outside the keep-in area "box"`)
}
