package daemon

import (
	"context"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mission"
)

// replan plans afresh, uploads the result if it is needed and allowed, and
// gives the verdict.
func (r *reconciler) replan(ctx context.Context) {
	start, cause := time.Now(), r.schedule.take()
	r.publishOriginal()
	v := r.decide(ctx)
	if ctx.Err() != nil && v.Kind == Unchecked {
		return
	}
	r.announcer.conclude(v)
	r.log.Debug("Replanned", "cause", cause, "took", time.Since(start), "verdict", v.Kind)
	if v.Kind != Waiting {
		r.status.update(func(s *Status) { s.record(start, cause) })
	}
}

func (r *reconciler) decide(ctx context.Context) Verdict {
	j, block := r.journal.get(), r.planBlock()
	a, err := r.assess(ctx, block == nil)
	r.publishPlan(a.plan)
	empty := len(j.Stored) == 0 && (j.Order == nil || r.arrived())
	switch {
	case empty && err != nil:
		return noMission()
	case empty: // its empty plan still gives a map, and coverage to watch
		return noMission().with(a.plan.Findings)
	case err != nil:
		return unchecked(err)
	case a.fits:
		if j.Outdated {
			j.Outdated = false
			r.journal.set(j)
		}
		return r.planStored(a.plan).with(a.storedFindings())
	case a.covered && (block != nil || !a.plan.Feasible && !j.Outdated):
		return covered().with(a.storedFindings())
	case !a.plan.Feasible:
		return noRoute(a.plan).with(a.plan.Findings)
	case block != nil:
		return notCovered(*block).with(a.storedFindings())
	case !r.uploads.due():
		return uploadFailed(r.uploads.lastError()).with(a.storedFindings())
	}
	if err := r.upload(ctx, a.plan, a.target, j.Order); err != nil {
		return r.uploadFailed(err)
	}
	return r.planStored(a.plan).with(a.plan.Findings)
}

// assess takes whether a plan may be uploaded, the backoff aside.
func (r *reconciler) assess(ctx context.Context, mayUpload bool) (assessment, error) {
	r.watchdog.progress()
	profile := r.inputs.state.Profile
	conditions, err := r.poller.conditions(profile)
	if err != nil {
		return assessment{}, err
	}
	return assessor{
		service: r.inputs.config.Service, profile: profile, conditions: conditions,
		journal: r.journal.get(), replaceable: mayUpload && r.uploads.due(),
	}.assess(ctx)
}

// planStored is the verdict when the vehicle holds the plan.
func (r *reconciler) planStored(plan *planning.Result) Verdict {
	switch {
	case r.arrived():
		return covered()
	case r.journal.get().Order != nil:
		return orderStored(plan)
	case len(plan.Inserted) > 0:
		return rerouted(plan)
	}
	return covered()
}

// planBlock returns why a plan may not be uploaded, or nil.
func (r *reconciler) planBlock() *writeBlock {
	switch {
	case r.journal.get().Held:
		return &writeBlock{line: "it was restored on request", brief: "restored"}
	case r.arrived():
		return &writeBlock{line: "the vehicle is at its destination", brief: "at destination"}
	}
	return r.writeBlock()
}

func (r *reconciler) arrived() bool {
	return r.journal.get().Order.arrived(r.inputs.state.Home.Position)
}

func (r *reconciler) publishPlan(plan *planning.Result) {
	var planned *mission.Mission
	if plan != nil && plan.Feasible && (len(plan.Inserted) > 0 || r.journal.get().Order != nil && len(plan.Mission.Items) > 0) {
		planned = r.missionOf(plan.Mission.Items)
	}
	r.status.update(func(s *Status) { s.Result, s.Rerouted = plan, planned })
}
