package daemon

import (
	"context"
	"fmt"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/setup"
	"github.com/cellpath/cellpath/mavlink"
)

func (p *poller) pollFence(ctx context.Context, budget time.Duration) (spent time.Duration, err error) {
	if p.fence != nil {
		start := time.Now()
		changed, err := p.differs(ctx, *p.fence, budget)
		if err != nil {
			return 0, fmt.Errorf("polling the fence: %w", err)
		}
		if spent = time.Since(start); !changed {
			return spent, nil
		}
		p.fence = nil
		p.listener.fenceEdited()
	}
	p.progress()
	fence, err := p.vehicle.DownloadFence(ctx)
	if err != nil {
		return 0, fmt.Errorf("reading the fence: %w", err)
	}
	p.fence = &fence
	p.listener.conditionsChanged(causeFence)
	return spent, nil
}

// pollRally reads the rally points, to which a return may go. PX4's id tells
// when there are none.
func (p *poller) pollRally(ctx context.Context) error {
	if time.Now().Before(p.rallyAt) {
		return nil
	}
	var rally mavlink.Stored
	if state := p.vehicle.State(); !state.HasIDs || state.RallyID != 0 {
		var err error
		if rally, err = p.vehicle.DownloadRally(ctx); err != nil {
			return fmt.Errorf("reading the rally points: %w", err)
		}
	}
	if p.rallyAt = time.Now().Add(rallyInterval); !equalItems(rally.Items, p.rally) {
		p.rally = rally.Items
		p.listener.conditionsChanged(causeRally)
	}
	return nil
}

// pollParams reads the parameters when they are due, or one is known to have changed.
func (p *poller) pollParams(ctx context.Context) {
	edits := p.vehicle.State().ParamEdits
	if time.Now().Before(p.paramsAt) && edits == p.paramEdits {
		return
	}
	p.paramsAt, p.paramEdits = time.Now().Add(paramsInterval), edits
	p.listener.paramsDue(ctx)
	params, changed, err := setup.RefreshParameters(ctx, p.vehicle, p.params)
	if err != nil {
		p.log.Debug("The autopilot's parameters were not read", "error", err)
	} else if p.params = params; changed {
		p.listener.conditionsChanged(causeParams)
	}
}

// conditions returns what the vehicle adds to a plan.
func (p *poller) conditions(profile mavlink.Profile) (planning.Conditions, error) {
	if p.fence == nil {
		return planning.Conditions{}, ErrNotReady
	}
	state := p.vehicle.State()
	state.Profile = profile
	return setup.Conditions(state, p.params, p.fence.Items, p.rally)
}
