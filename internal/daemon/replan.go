package daemon

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// planLimit bounds one pass of planning.
	planLimit = time.Minute
	// sameRoute is how far, in metres, a new plan's waypoints may be from stored
	// ones that are still covered without being worth an upload.
	sameRoute = 10
	// arrivedWithin is how near, in metres, to a destination counts as there.
	arrivedWithin = 30
)

// assessment sets the stored mission beside a fresh plan.
type assessment struct {
	plan *planning.Result
	// target is the plan as the vehicle takes it.
	target []mission.Item
	// fits says that the stored mission is as good as the plan. Otherwise covered
	// says that it was checked and passed.
	covered, fits bool
}

// replan plans afresh, uploads the result if it is needed and allowed, and
// gives the verdict.
func (k *keeper) replan(ctx context.Context) {
	r := Replan{Time: time.Now(), Cause: k.cause}
	k.cause = ""
	k.warnOfFailsafe()
	k.publishOriginal()
	r.Verdict = k.decide(ctx)
	if ctx.Err() != nil && r.Verdict.Kind == Unchecked {
		return
	}
	k.d.conclude(r.Verdict)
	r.Took = time.Since(r.Time)
	k.d.log.Debug("Replanned", "cause", r.Cause, "took", r.Took, "verdict", r.Verdict.Kind)
	if r.Verdict.Kind != Waiting {
		k.d.update(func(s *Status) { s.record(r) })
	}
}

func (k *keeper) decide(ctx context.Context) Verdict {
	j := k.journal
	a, err := k.assess(ctx)
	if k.publishPlan(a.plan); len(j.Stored) == 0 && (j.Order == nil || k.arrived()) {
		return noMission() // its empty plan still gives a map, and coverage to watch
	} else if err != nil {
		return unchecked(err)
	}
	why := k.barred()
	switch {
	case a.fits:
		if j.Outdated {
			j.Outdated = false
			k.commit(j)
		}
		return k.success(a.plan)
	case a.covered && (why != nil || !a.plan.Feasible && !j.Outdated):
		return covered()
	case !a.plan.Feasible:
		return noRoute(a.plan)
	case why != nil:
		return notCovered(*why)
	case !k.writes.due():
		return uploadFailed(k.writes.err)
	}
	if err := k.upload(ctx, a.plan, a.target, j.Order); err != nil {
		return k.setback(err)
	}
	return k.success(a.plan)
}

// success is the verdict when the vehicle holds the plan.
func (k *keeper) success(plan *planning.Result) Verdict {
	switch {
	case k.arrived():
		return covered()
	case k.journal.Order != nil:
		return ordered(plan)
	case len(plan.Inserted) > 0:
		return rerouted(plan)
	}
	return covered()
}

// barred returns why a plan may not be uploaded, or nil.
func (k *keeper) barred() *bar {
	switch {
	case k.journal.Held:
		return &bar{line: "it was restored on request", brief: "restored"}
	case k.arrived():
		return &bar{line: "the vehicle is at its destination", brief: "at destination"}
	}
	return k.forbidden()
}

func (k *keeper) arrived() bool {
	o := k.journal.Order
	return o != nil && o.Destination != nil && geo.Distance(k.state.Home.Position, *o.Destination) < arrivedWithin
}

func (k *keeper) assess(ctx context.Context) (a assessment, err error) {
	ctx, cancel := context.WithTimeout(ctx, planLimit)
	defer cancel()
	k.beat()
	c, err := k.conditions()
	if err != nil {
		return a, err
	}
	j, service := k.journal, k.config.Service
	source := &mission.Mission{Items: j.Original}
	switch o := j.Order; {
	case k.arrived():
		source.Items = j.Stored
	case o != nil:
		source.Items, source.Fence = o.Items, o.Fence
	}
	if j.Order != nil && j.Order.Destination != nil && !k.arrived() {
		a.plan, err = service.Route(ctx, c.Home.Position, *j.Order.Destination, c)
	} else {
		c.Stored = j.Order == nil || k.arrived()
		a.plan, err = service.Reroute(ctx, source, c)
	}
	if err != nil {
		return assessment{}, err
	}
	if a.plan.Feasible {
		a.target = k.adapt(a.plan.Mission.Items, j.Order == nil)
		unbent := j.Order == nil && len(a.plan.Inserted) == 0 && len(j.Stored) == len(j.Original)
		if a.fits = unbent || mavlink.SameItems(k.state.Profile, a.target, j.Stored); a.fits {
			return a, nil
		}
	}
	similar := a.plan.Feasible && !j.Outdated && alike(k.state.Profile, a.target, j.Stored)
	if a.plan.Feasible && !similar && k.barred() == nil {
		return a, nil // it is to be replaced, covered or not
	}
	c.Stored = true
	// A check that fails only means that the stored mission is not vouched for.
	if check, err := service.Check(ctx, &mission.Mission{Items: j.Stored, Fence: source.Fence}, c); err == nil {
		a.covered = check.Feasible && len(j.Stored) > 0
	}
	a.fits = a.covered && similar
	return a, nil
}

// adapt returns items as Upload will send them. Those of the pilot's came from
// the vehicle, which proves that it takes them, so none of them is dropped. A
// refusal is left for Upload to report.
func (k *keeper) adapt(items []mission.Item, pilots bool) []mission.Item {
	adapted, _, err := mavlink.Adapt(k.state.Profile, items)
	if err != nil || pilots && len(adapted) != len(items) {
		return items
	}
	return adapted
}

// alike reports whether stored is target but for small shifts, such as a home
// that is fixed anew brings.
func alike(p mavlink.Profile, target, stored []mission.Item) bool {
	if len(target) != len(stored) {
		return false
	}
	shifted := slices.Clone(target)
	for i, it := range stored {
		if flownTo(it) && geo.Distance(it.Position(), target[i].Position()) <= sameRoute && sameAltitude(it.Z, target[i].Z) {
			shifted[i].X, shifted[i].Y, shifted[i].Z = it.X, it.Y, it.Z
		}
	}
	return mavlink.SameItems(p, shifted, stored)
}

func (k *keeper) publishPlan(plan *planning.Result) {
	var planned *mission.Mission
	if plan != nil && plan.Feasible && (len(plan.Inserted) > 0 || k.journal.Order != nil && len(plan.Mission.Items) > 0) {
		planned = k.missionOf(plan.Mission.Items)
	}
	old := k.d.Status().Result
	k.d.update(func(s *Status) { s.Result, s.Rerouted = plan, planned })
	if plan == nil {
		return
	}
	for _, warning := range plan.Warnings {
		if old == nil || !slices.Contains(old.Warnings, warning) {
			k.d.log.Warn("Planning: " + warning)
		}
	}
}

func (k *keeper) warnOfFailsafe() {
	var r remark
	timeout, outage := k.limits.LinkLossTimeout.Seconds(), k.config.Service.Settings().MaxOutage
	if k.limits.LinkLossEnabled && timeout > 0 && timeout < outage {
		r.line = fmt.Sprintf("The autopilot's link-loss timeout, %g s, is shorter than --max-outage %g", timeout, outage)
		r.brief = fmt.Sprintf("link-loss timeout %g s < outage %g s", timeout, outage)
	}
	k.d.warn(topicFailsafe, r)
}

// takeOrder makes the settings' destination or mission the one to plan, when it
// is new or the vehicle has no mission. A pilot's later upload displaces it.
func (k *keeper) takeOrder() {
	j, c := k.journal, k.config
	vacant := c.order != nil && len(j.Stored) == 0 && j.Order == nil && !j.Held
	if j.Obeyed == c.orderID && !vacant {
		return
	}
	if j.Obeyed = c.orderID; c.order != nil {
		j.intent = intent{Order: c.order, Outdated: true}
	}
	k.commit(j)
	k.changed("settings")
}
