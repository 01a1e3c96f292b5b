package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/cellpath/cellpath/internal/setup"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// pollShare is the inverse of the share of time that polling may take. PX4
	// without ids gets less: it refuses an upload on a link that is being read.
	pollShare, pollShareOldPX4 = 8, 20
	maxPollPause               = time.Minute
	// pollRetry is the longest wait after a poll that failed, or a write.
	pollRetry = time.Second
	// rallyInterval and paramsInterval are how often the rally points and the
	// parameters are read with no sign of a change.
	rallyInterval, paramsInterval = 30 * time.Second, 2 * time.Minute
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
	// An edit by the old item numbers is likeliest now.
	p.pollBy(time.Now().Add(pollRetry))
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
