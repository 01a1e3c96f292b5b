package planning_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/route"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

func TestWhatIsAdvisedWorksAndLittleLessDoesNot(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	refused := 0
	for i := range 20 {
		w := newWorld(t, zurich, append(randomTowers(rng, 25, 12_000, 12_000), 0, 0, 12_000, 0)...)
		w.settings.Margin = float64(i % 3 * 15)
		if i%2 == 1 {
			w.settings.Radius, w.settings.SNR = nil, &settings.Target{Value: 20}
		}
		var c planning.Conditions
		if i%4 > 1 {
			c.Fence.KeepOut = []mission.Zone{w.box(5000, -2000, 7000, 2000)}
		}
		asked := w.settings
		r := w.route(t, w.at(0, 0), w.at(12_000, 0), c)
		if r.Feasible {
			continue
		}
		refused++
		for _, short := range []float64{0, 0.03} {
			w.settings = asked
			if asked.SNR != nil {
				w.settings.SNR = &settings.Target{Value: float64(*r.Advice.Target) + short}
			} else {
				w.settings.Radius = new(*r.Advice.Radius - short)
			}
			if got := w.route(t, w.at(0, 0), w.at(12_000, 0), c); got.Feasible != (short == 0) {
				t.Errorf("field %d, %v short of the advice in %q: feasible is %v", i, short, r.Reason, got.Feasible)
			}
			w.settings = asked
			w.settings.MaxOutage = *r.Advice.Outage * (1 - short)
			if got := w.route(t, w.at(0, 0), w.at(12_000, 0), c); got.Feasible != (short == 0) {
				t.Errorf("field %d, %v short of the outage in %q: feasible is %v", i, short, r.Reason, got.Feasible)
			}
		}
	}
	if refused < 15 {
		t.Errorf("only %d fields had no route", refused)
	}
}

func TestTheNarrowestGapMayLieFarAway(t *testing.T) {
	var xy []float64
	for y := 0.0; y <= 45_000; y += 1500 {
		xy = append(xy, 0, y, 4100, y)
	}
	w := newWorld(t, zurich, append(xy, 2100, 45_000)...)
	w.settings.Margin = 0
	a := w.route(t, w.at(0, 0), w.at(4100, 0), planning.Conditions{}).Advice
	if math.Abs(*a.Radius-1050) > 0.1 || math.Abs(*a.Outage-10) > 0.05 || geo.Distance(a.Gap[0], w.at(1000, 45_000)) > 1 {
		t.Errorf("radius %v, outage %v, gap %v", *a.Radius, *a.Outage, a.Gap)
	}
}

func TestFencesThatBlockWhateverTheCoverageGetNoAdvice(t *testing.T) {
	w := archWorld(t)
	ring := w.box(3500, -500, 4500, 500)
	ring.Holes = [][]geo.Position{w.box(3600, -400, 4400, 400).Outer}
	for name, fence := range map[string]mission.Fence{
		"a long wall":       {KeepOut: []mission.Zone{w.box(2000, -400_000, 2100, 400_000)}},
		"a ring":            {KeepOut: []mission.Zone{ring}},
		"two keep-in areas": {KeepIn: [][]mission.Zone{{w.box(-500, -500, 500, 500), w.box(3500, -500, 4500, 500)}}},
	} {
		for _, w.settings.MaxOutage = range []float64{0, 10} {
			if r := w.route(t, w.at(0, 0), w.at(4000, 0), planning.Conditions{Fence: fence}); !strings.HasSuffix(r.Reason, route.ErrWalledOff.Text) {
				t.Errorf("%s, outage %v: %s", name, w.settings.MaxOutage, r.Reason)
			}
		}
	}
}

func TestWhatIsAdvisedAmongManyZonesWorks(t *testing.T) {
	for seed := range uint64(6) {
		f, bySNR := newZonedField(t, 40, seed), seed%2 == 1
		request := func(p settings.Planning) *planning.Result {
			if seed%3 == 2 {
				return must(t)(newService(t, p).Reroute(t.Context(), mission.New([]geo.Position{f.from, f.to}, 90, 10), planning.Conditions{}))
			}
			return must(t)(newService(t, p).Route(t.Context(), f.from, f.to, planning.Conditions{}))
		}
		asked := f.withZones(t, 450, bySNR)
		r := request(asked)
		stronger, patient := asked, asked
		if stronger.Radius, patient.MaxOutage = r.Advice.Radius, *r.Advice.Outage; bySNR {
			stronger.SNR = &settings.Target{Value: float64(*r.Advice.Target)}
		}
		for _, p := range []settings.Planning{stronger, patient} {
			if got := request(p); !got.Feasible {
				t.Errorf("field %d, after %q: %s", seed, r.Reason, got.Reason)
			}
		}
	}
}
