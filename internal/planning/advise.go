package planning

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/towers"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// Outages are advised in hundredths of a second, up to 2.9 hours above the guess.
const stepsPerSecond, outageStrides = 100, 10

// advise finds the least change of level, and the least outage, that would
// work. Between two points in open space, connectivity gives both. Otherwise
// that is only a first guess, and what is advised has been planned and audited.
func (j *job) advise(ctx context.Context, advice *Advice, obstacles []obstacle, try attempt) error {
	var legs []mission.Leg
	for _, o := range obstacles {
		if o.unmendable || o.fenced() && (o.refusal == nil || o.refusal.cause != planner.Fenced || o.refusal.text == walledOff) {
			return nil
		}
		legs = append(legs, o.Leg.Leg)
	}
	proven := j.whole == nil && j.fences.empty() && obstacles[0].refusal.text != tooLong
	works := func(level, outage float64) (bool, error) {
		if proven && j.settings.Method != settings.MethodStraight || proven && outage == j.outage {
			return true, nil
		}
		ok, err := try.works(ctx, j.at(level, outage))
		if _, refused := errors.AsType[InputError](err); refused {
			return false, nil
		}
		return ok, err
	}
	needed, err := j.neededLevel(ctx, legs, 0)
	if err != nil {
		return err
	}
	strides := radiusStrides
	if j.model != nil {
		strides = signalStrides
	}
	level, found, err := least(max(needed, j.level+1e-6), stepsPerLevel, strides, func(level float64) (bool, error) { return works(level, j.outage) })
	if err != nil {
		return err
	}
	if found {
		j.adviseLevel(advice, level)
	}
	if !plansOutages(j.settings.Method) || slices.ContainsFunc(legs, func(l mission.Leg) bool { return l.Radius > 0 }) {
		return nil
	}
	if needed, err = j.neededOutage(ctx, legs); err != nil {
		return err
	}
	outage, found, err := least(max(needed, j.outage+1e-6), stepsPerSecond, outageStrides, func(outage float64) (bool, error) { return works(j.level, outage) })
	if found {
		advice.Outage = &outage
	}
	return err
}

func (j *job) adviseLevel(advice *Advice, level float64) {
	switch {
	case j.model != nil:
		advice.Target = new(-level)
	case j.settings.Radius != nil && !slices.ContainsFunc(j.towers.Kinds(), hasOwnRadius):
		advice.Radius = new(math.Ceil((*j.settings.Radius+level)*stepsPerLevel-1e-7) / stepsPerLevel)
	default:
		advice.Growth = &level
	}
}

// neededOutage returns the seconds of outage that the worst leg needs alone.
func (j *job) neededOutage(ctx context.Context, legs []mission.Leg) (float64, error) {
	var needed float64
	guard := j.ground.guards()[0]
	for _, leg := range legs {
		if !j.bendable(leg) {
			continue
		}
		b, err := j.bottleneck(ctx, leg, j.settings.Margin+guard, 0)
		if err != nil {
			return 0, err
		}
		if j.widestGapDecides(leg) {
			needed = max(needed, (2*(b.level-j.level)+2*guard)/j.speed(leg))
			continue
		}
		f, err := j.field(j.reachOn(leg), guard, circle{b.region.center, min(b.region.radius, j.ground.limit()/2)})
		if err != nil {
			return 0, err
		}
		req := j.outageRequest(request{leg: leg}, f.end(leg.Start, guard), f.end(leg.End, guard), guard)
		distance, err := f.LeastOutage(ctx, req.From, req.To, req.Outage.Recovery)
		if err != nil {
			return 0, err
		}
		needed = max(needed, (distance+2*guard)/j.speed(leg))
	}
	return needed, nil
}

// widestGapDecides reports whether the least outage is just the gap that the
// bottleneck closes from both sides, which saves a second search. That holds in
// open space when levels are metres, the ends are covered, and every disk has
// room for a recovery.
func (j *job) widestGapDecides(leg mission.Leg) bool {
	r := j.reachOn(leg)
	room := j.settings.Margin + j.tolerance(leg, 0).Recovery + 1
	tooSmall := func(cell towers.Cell) bool { return r.cellRadius(cell, j.level) < room }
	if j.model != nil || !j.fences.empty() || slices.ContainsFunc(j.towers.Kinds(), tooSmall) {
		return false
	}
	fromStart, _ := j.distanceToCoverage(r, leg.Start)
	fromEnd, _ := j.distanceToCoverage(r, leg.End)
	return max(fromStart, fromEnd) <= 0
}

// Remedy writes the advice as the user would give it. It is empty if there is none.
func (r *Result) Remedy() string { return strings.Join(r.remedies(), ", or with ") }

func (r *Result) remedies() []string {
	a := r.Advice
	var flags []string
	add := func(before string, value *float64, after string) {
		if value != nil {
			flags = append(flags, before+strconv.FormatFloat(*value+0, 'f', -1, 64)+after)
		}
	}
	if r.Coverage.Unit == "dBm" {
		add("--rsrp ", a.Target, "")
	} else {
		add("--snr ", a.Target, "")
	}
	add("--radius ", a.Radius, "")
	add("every radius ", a.Growth, " m larger")
	add("--max-outage ", a.Outage, "")
	return flags
}
