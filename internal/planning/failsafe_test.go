package planning_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

type settingsOf = map[string]float64

func px4With(returnType, hold float64) planning.Conditions {
	return planning.Conditions{Firmware: mission.PX4, Vehicle: 2, Params: settingsOf{
		"NAV_DLL_ACT": 2, "RTL_TYPE": returnType, "COM_FAIL_ACT_T": hold, "RTL_RETURN_ALT": 30, "MPC_XY_CRUISE": 5,
	}}
}

func copterWith(action, points float64) planning.Conditions {
	return planning.Conditions{Firmware: mission.ArduPilot, Vehicle: 2, Params: settingsOf{
		"FS_GCS_ENABLE": action, "SRTL_POINTS": points, "RTL_ALT": 1500, "WPNAV_SPEED": 500,
	}}
}

// arch follows the towers of archWorld.
func (w *world) arch() *mission.Mission {
	return w.mission(w.waypoint(500, 1500), w.waypoint(2000, 2000), w.waypoint(3500, 1500), w.waypoint(4000, 0))
}

func (w *world) failsafe(t *testing.T, m *mission.Mission, c planning.Conditions) *planning.Result {
	t.Helper()
	r := must(t)(w.service(t).Check(t.Context(), m, c))
	if err := r.CheckFailsafe(t.Context()); err != nil || !r.Feasible || r.Findings.Has(finding.Fault) {
		t.Fatal(err, r.Reason)
	}
	return r
}

func failsafeCodes(r *planning.Result) string {
	ours := slices.DeleteFunc(codes(r.Findings), func(c finding.Code) bool { return !strings.HasPrefix(string(c), "failsafe") })
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(ours), "[]"), "failsafe-", "")
}

// worstWayBack tries the straight return from every 10 m of a path, and returns the
// longest gap of any.
func (w *world) worstWayBack(t *testing.T, path []geo.Position) (gap float64) {
	for i, to := range path[1:] {
		steps := math.Ceil(geo.Distance(path[i], to) / 10)
		for k := 1.0; k <= steps; k++ {
			back := mission.New([]geo.Position{geo.Between(path[i], to, k/steps), path[0]}, 90, 5)
			gap = max(gap, w.longestGap(t, back, 10))
		}
	}
	return gap
}

func TestTheFailsafeFollowsTheVehiclesSettings(t *testing.T) {
	w := archWorld(t)
	gap := w.worstWayBack(t, w.check(t, w.arch()).Path)
	with := func(c planning.Conditions, name string, value float64) planning.Conditions {
		c.Params[name] = value
		return c
	}
	for name, c := range map[string]struct {
		vehicle planning.Conditions
		outage  float64
		codes   string
	}{
		"no vehicle":        {planning.Conditions{}, gap / w.settings.Speed, "uncovered"},
		"PX4 straight":      {px4With(0, 5), gap / 5, "uncovered"},
		"PX4 on the route":  {px4With(2, 0), 0, ""},
		"PX4 off":           {with(px4With(0, 5), "NAV_DLL_ACT", 0), 0, "off"},
		"PX4 flies on":      {with(px4With(0, 5), "COM_DLL_EXCEPT", 1), 0, ""},
		"PX4 lands":         {with(px4With(0, 5), "NAV_DLL_ACT", 3), 0, "stays"},
		"PX4 terminates":    {with(px4With(0, 5), "NAV_DLL_ACT", 5), 0, "falls"},
		"Copter straight":   {copterWith(1, 300), gap / 5, "uncovered"},
		"Copter off":        {copterWith(0, 300), 0, "off"},
		"Copter flies on":   {with(copterWith(1, 300), "FS_OPTIONS", 2), 0, ""},
		"SmartRTL":          {copterWith(3, 300), 0, ""},
		"SmartRTL runs out": {copterWith(3, 14), gap / 5, "track-full uncovered"},
	} {
		r := w.failsafe(t, w.arch(), c.vehicle)
		got := r.CheckJSON(w.arch()).Failsafe
		if s := *got.LongestOutage; s < 0.99*c.outage || s > 1.05*c.outage || !got.Complete || !got.InsideFences || failsafeCodes(r) != c.codes {
			t.Errorf("%s: %.1f s, %+v and %q, want %.1f s and %q", name, s, got, failsafeCodes(r), c.outage, c.codes)
		}
	}
	wantText(t, findingOf(t, w.failsafe(t, w.arch(), px4With(0, 5)), "failsafe-uncovered", finding.Assumed), "RTL_TYPE 2 with COM_FAIL_ACT_T 0")
	wantText(t, findingOf(t, w.failsafe(t, w.arch(), copterWith(1, 300)), "failsafe-uncovered", finding.Assumed), "SmartRTL")
}

func TestOnlyTheReturnsThatCrossASmallZoneBreakIt(t *testing.T) {
	w := archWorld(t)
	w.settings.Radius, w.settings.Margin = new(30_000.0), 0
	for y, inside := range map[float64]bool{300: false, 777: false, -10: true} {
		m := w.arch()
		m.Fence.KeepOut = []mission.Zone{w.box(3000, y, 3002, y+2)}
		r := w.failsafe(t, m, px4With(0, 5))
		if got := r.CheckJSON(m).Failsafe; got.InsideFences != inside || !got.Complete {
			t.Errorf("a zone at y = %g gives %+v", y, got)
		} else if !inside {
			findingOf(t, r, "failsafe-fence", finding.Unchecked)
		}
		if r := w.failsafe(t, m, px4With(2, 0)); r.Failsafe.Breach.Value > 0 {
			t.Errorf("the return along the route breaks the zone at y = %g", y)
		}
	}
}

func TestAfterAHoldPX4JoinsTheNearestItem(t *testing.T) {
	w := archWorld(t)
	w.settings.Radius = new(30_000.0)
	m := w.mission(w.waypoint(0, 3000), w.waypoint(500, 3000), w.waypoint(500, 1500))
	m.Fence.KeepOut = []mission.Zone{w.box(200, 1000, 300, 2000)}
	for hold, want := range map[float64]string{0: "", 5: "fence"} {
		if got := failsafeCodes(w.failsafe(t, m, px4With(2, hold))); got != want {
			t.Errorf("COM_FAIL_ACT_T %g gives %q, want %q", hold, got, want)
		}
	}
}

func TestARallyPointDrawsTheReturnsNearIt(t *testing.T) {
	w, c := archWorld(t), px4With(0, 5)
	m := w.mission(w.waypoint(500, 1500), w.waypoint(2000, 2000))
	m.Fence.KeepOut = []mission.Zone{w.box(1900, 2300, 2100, 2400)}
	if r := w.failsafe(t, m, c); r.Failsafe.Breach.Value > 0 {
		t.Fatal("the way home breaks the zone")
	}
	rally := w.waypoint(2000, 2700)
	rally.Command, rally.Z = 5100, 0
	c.Rally = []mission.Item{rally}
	if legs := w.failsafe(t, m, c).Failsafe.Breach.Legs; len(legs) == 0 || legs[len(legs)-1].End != rally.Position() {
		t.Errorf("the return through the zone is %+v", legs)
	}
}

func TestAReturnIntoAHillIsAWarning(t *testing.T) {
	w := openWorld(t, hill(2000, 500, 130, 200))
	r := w.failsafe(t, w.arch(), px4With(0, 5))
	findingOf(t, r, "failsafe-ground", finding.Unchecked)
	if got := *r.CheckJSON(w.arch()).Failsafe.LeastClearance; math.Abs(got+40) > 3 {
		t.Errorf("90 m up, a hill of 130 m is cleared by %.1f m", got)
	}
	high := px4With(0, 5)
	high.Params["RTL_RETURN_ALT"] = 150
	r = w.failsafe(t, w.arch(), high)
	if got := *r.CheckJSON(w.arch()).Failsafe.LeastClearance; math.Abs(got-20) > 3 || failsafeCodes(r) != "" {
		t.Errorf("150 m up, it is cleared by %.1f m, with %q", got, failsafeCodes(r))
	}
}

func TestAPlannedRouteHasAFailsafe(t *testing.T) {
	w := archWorld(t)
	for _, r := range []*planning.Result{w.route(t, w.at(0, 0), w.at(4000, 0), planning.Conditions{}), w.reroute(t, w.mission(w.waypoint(4000, 0)))} {
		if err := r.CheckFailsafe(t.Context()); err != nil {
			t.Fatal(err)
		}
		if got, want := *r.PlanJSON().Failsafe.LongestOutage*w.settings.Speed, w.worstWayBack(t, r.Path); got < 0.99*want || got > 1.05*want {
			t.Errorf("the straight way back is outside coverage for %.0f m, want %.0f m", got, want)
		}
	}
}

func TestAPlanesFailsafe(t *testing.T) {
	w := archWorld(t)
	m := w.mission(w.waypoint(500, 1500), w.waypoint(2000, 2000), w.waypoint(3500, 1500), w.waypoint(2000, 2000), w.waypoint(500, 1500))
	for action, want := range map[float64]string{0: "", 1: "uncovered", 3: "falls"} {
		c := planning.Conditions{Firmware: mission.ArduPilot, Vehicle: 1, Params: settingsOf{"FS_GCS_ENABL": 1, "FS_LONG_ACTN": action, "RTL_ALTITUDE": 100}}
		r := must(t)(w.service(t).Check(t.Context(), m, c))
		if err := r.CheckFailsafe(t.Context()); err != nil || failsafeCodes(r) != want {
			t.Errorf("FS_LONG_ACTN %g gives %q and %v, want %q", action, failsafeCodes(r), err, want)
		}
	}
}

func TestTheWayBackMustFitTheBattery(t *testing.T) {
	w := archWorld(t)
	// At 5 m/s the arch takes 1,265 s, and the straight way back 800 s.
	w.settings.Battery.Endurance = 2400
	straight, along := w.failsafe(t, w.arch(), px4With(0, 5)), w.failsafe(t, w.arch(), px4With(2, 0))
	if b := straight.Failsafe.Battery; b.Left < 100 || b.Left > 335 || b.From != w.at(4000, 0) || strings.Contains(failsafeCodes(straight), "battery") {
		t.Errorf("a straight return leaves %+v", b)
	}
	if more := straight.Failsafe.Battery.Left - along.Failsafe.Battery.Left; math.Abs(more-465) > 70 {
		t.Errorf("the way back along the route takes %.0f s more", more)
	}
	findingOf(t, along, "failsafe-battery", finding.Unchecked)
}

// BenchmarkFailsafe sets the analysis of a survey of 500 legs against its check.
func BenchmarkFailsafe(b *testing.B) {
	for _, ground := range []string{"level", "hills"} {
		var xy []float64
		for i := range 49 {
			xy = append(xy, float64(i%7)*900-500, float64(i/7)*900-500)
		}
		w := newWorld(b, zurich, xy...)
		if ground == "hills" {
			w.withGround(b, func(x, y float64) float64 { return 20 * math.Sin(x/300) * math.Sin(y/400) })
		}
		m := w.mission()
		for i := range 499 {
			m.Items = append(m.Items, w.waypoint(float64((i+1)/2%2)*1000+1000, float64(i/2)*15))
		}
		m.Fence.KeepOut = []mission.Zone{w.box(2500, 1000, 2600, 1100)}
		w.settings.Battery.Endurance = 86_400
		s := w.service(b)
		for name, c := range map[string]planning.Conditions{"assumed": {}, "nearest-item": px4With(2, 5), "smart": copterWith(3, 300)} {
			b.Run(ground+"/"+name, func(b *testing.B) {
				checked := must(b)(s.Check(b.Context(), m, c))
				var r planning.Result
				compare(b, "failsafe", "check", func() {
					if r = *checked; r.CheckFailsafe(b.Context()) != nil {
						b.Fatal("the analysis failed")
					}
				}, func() { must(b)(s.Check(b.Context(), m, c)) })
				b.ReportMetric(r.Failsafe.Outage.Unsearched+r.Failsafe.Depth.Unsearched+r.Failsafe.Breach.Unsearched, "sampled-m")
			})
		}
	}
}
