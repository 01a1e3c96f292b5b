package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/setup"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// pollShare is the inverse of the share of time that polling may take. PX4
	// without ids gets less: it refuses an upload on a link that is being read.
	pollShare, pollShareOldPX4 = 8, 20
	maxPollPause               = time.Minute
	// pollRetry is the longest wait after a poll that failed.
	pollRetry = time.Second
	// paramsInterval is how often the parameters and the rally points are read.
	paramsInterval = 30 * time.Second
	// stalledAfter is how long a transfer must be seen open to have been
	// abandoned, allowing for the polls at either end. ArduPilot waits 8 s.
	stalledAfter = 6 * time.Second
)

// pollListener is told what a poll finds, as it goes.
type pollListener interface {
	// missionEdited and fenceEdited say that the list differs from the one last
	// read. Its download follows.
	missionEdited()
	fenceEdited()
	// missionRead gets each download of the mission. stalled says that another
	// station's transfer stayed open until it timed out. After an error, the
	// mission is downloaded again.
	missionRead(ctx context.Context, stored mavlink.Stored, stalled bool) error
	// conditionsChanged says that the fence, rally points or parameters are new.
	conditionsChanged(cause)
	// paramsDue is called whenever the parameters are read, for any others.
	paramsDue(ctx context.Context)
}

// poller keeps a copy of the vehicle's mission, fence, rally points and
// parameters up to date.
type poller struct {
	vehicle  *mavlink.Vehicle
	listener pollListener
	log      *slog.Logger
	// progress is called throughout a long download.
	progress func()

	// mission and fence are nil when they have to be downloaded.
	mission, fence *mavlink.Stored
	rally          []mission.Item
	params         mavlink.Params
	// paramEdits is the vehicle's count of changes when they were last read.
	paramEdits int
	// downloadDue asks for a download of the mission although it is known.
	downloadDue bool
	// confirmDue has the next poll ask the vehicle, and trust no report that it streams.
	confirmDue bool
	// pollAt, paramsAt and rallyAt are when the mission and fence, the parameters
	// and the rally points are next read.
	pollAt, paramsAt, rallyAt time.Time
	// busySince is when another station's transfer was first met, and
	// failingSince when polls began to fail for any reason.
	busySince, failingSince time.Time
}

// reset has everything read again.
func (p *poller) reset() {
	*p = poller{vehicle: p.vehicle, listener: p.listener, log: p.log, progress: p.progress, params: p.params}
}

// pollListsNow makes the mission, the fence and the rally points due.
func (p *poller) pollListsNow() { p.pollAt, p.rallyAt = time.Time{}, time.Time{} }

// pollAllNow makes the parameters due as well. With download, the mission is
// read whole, where a poll might sample it.
func (p *poller) pollAllNow(download bool) {
	p.pollListsNow()
	p.paramsAt, p.downloadDue = time.Time{}, p.downloadDue || download
}

// confirmNow makes a poll due that is sure to find any edit of the mission or the fence.
func (p *poller) confirmNow() { p.pollAt, p.confirmDue = time.Time{}, true }

// pollBy brings the next poll forward to a time, if that is yet to come.
func (p *poller) pollBy(t time.Time) {
	if time.Now().Before(t) && t.Before(p.pollAt) {
		p.pollAt = t
	}
}

func (p *poller) next() time.Time { return p.pollAt }

func (p *poller) due() bool { return !time.Now().Before(p.pollAt) }

// setMission replaces the copy after a write of ours. With nil, which says
// that the outcome is not known, the mission is downloaded at once.
func (p *poller) setMission(stored *mavlink.Stored) {
	if p.mission = stored; stored == nil {
		p.pollAt = time.Time{}
	}
}

// stored returns the mission as last read, or nil.
func (p *poller) stored() *mavlink.Stored { return p.mission }

// upToDate reports whether the latest poll went through.
func (p *poller) upToDate() bool {
	return p.mission != nil && p.fence != nil && p.failingSince.IsZero()
}

// failingFor returns how long every poll has failed.
func (p *poller) failingFor() time.Duration {
	if p.failingSince.IsZero() {
		return 0
	}
	return time.Since(p.failingSince)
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

// start returns the start that the vehicle would make in a state, or nil.
func (p *poller) start(state mavlink.State) *mission.Start {
	if p.mission == nil {
		return nil
	}
	return setup.Start(state, p.params, p.mission.Items)
}

// poll reads what may have changed, and sets the time of the next poll: at least
// interval away, and further on a slow link.
func (p *poller) poll(ctx context.Context, interval time.Duration) error {
	spent, err := p.pollMission(ctx, interval/pollShare)
	if err == nil {
		var more time.Duration
		more, err = p.pollFence(ctx, interval/pollShare-spent)
		spent += more
	}
	if err == nil {
		err = p.pollRally(ctx)
	}
	if err != nil {
		if p.pollAt = time.Now().Add(min(interval, pollRetry)); p.failingSince.IsZero() {
			p.failingSince = time.Now()
		}
		return err
	}
	p.failingSince, p.confirmDue = time.Time{}, false
	p.pollParams(ctx)

	share := time.Duration(pollShare)
	if p.vehicle.State().Firmware == mission.PX4 {
		share = pollShareOldPX4
	}
	p.pollAt = time.Now().Add(max(interval, min(spent*(share-1), maxPollPause)))
	return nil
}

func (p *poller) differs(ctx context.Context, known mavlink.Stored, budget time.Duration) (bool, error) {
	if !p.confirmDue {
		return p.vehicle.Poll(ctx, known, budget)
	}
	holds, err := p.vehicle.Holds(ctx, known)
	return !holds, err
}

// pollMission returns the time that it spent on polling, a download aside.
func (p *poller) pollMission(ctx context.Context, budget time.Duration) (spent time.Duration, err error) {
	start := time.Now()
	if p.mission != nil && !p.downloadDue {
		changed, err := p.differs(ctx, *p.mission, budget)
		if errors.Is(err, mavlink.ErrBusy) && p.busySince.IsZero() {
			p.busySince = start
		}
		if err != nil {
			return 0, fmt.Errorf("polling the mission: %w", err)
		}
		if spent = time.Since(start); !changed {
			p.busySince = time.Time{}
			return spent, nil
		}
		p.mission = nil
		p.listener.missionEdited()
	}
	return spent, p.downloadMission(ctx, !p.busySince.IsZero() && start.Sub(p.busySince) >= stalledAfter)
}

func (p *poller) downloadMission(ctx context.Context, stalled bool) error {
	stored, err := p.vehicle.Download(ctx, func(mavlink.Progress) { p.progress() })
	if err != nil {
		return fmt.Errorf("reading the mission: %w", err)
	}
	if err := p.listener.missionRead(ctx, stored, stalled); err != nil {
		return err
	}
	p.mission, p.downloadDue, p.busySince = &stored, false, time.Time{}
	return nil
}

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
	if p.rallyAt = time.Now().Add(paramsInterval); !equalItems(rally.Items, p.rally) {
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
