package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// settleTime is left between a pilot's upload and ours. A ground station
	// sends the fence next or verifies its upload, and ours would spoil either.
	settleTime = time.Second
	// pollShare is the inverse of the share of time that polling may take. PX4
	// without ids gets less: it refuses an upload on a link that is being read.
	pollShare, pollShareOldPX4 = 8, 20
	maxPollPause               = time.Minute
	// limitsInterval is how often the autopilot's parameters are read.
	limitsInterval = 30 * time.Second
	// stalledAfter is how long a transfer must be seen open to have been
	// abandoned, allowing for the polls at either end. ArduPilot waits 8 s.
	stalledAfter = 6 * time.Second
	// blindLimit is how long reading may fail before the pilot is told.
	blindLimit = 15 * time.Second
)

// sight is what the keeper has read from the vehicle.
type sight struct {
	// stored and fence are nil when they have to be downloaded.
	stored, fence *mavlink.Stored
	// reread asks for a download of the mission although it is known.
	reread bool
	limits mavlink.Limits
	rally  []mission.Item
	// lookAt, limitsAt and rallyAt are when the mission and fence, the parameters
	// and the rally points are next read.
	lookAt, limitsAt, rallyAt time.Time
	// busySince is when another station's transfer was first met, and
	// blindSince when reading began to fail for any reason.
	busySince, blindSince time.Time
}

// forget has everything read again.
func (s *sight) forget() { *s = sight{limits: s.limits} }

// sure reports whether the latest reading went through.
func (s *sight) sure() bool { return s.stored != nil && s.fence != nil && s.blindSince.IsZero() }

// look brings the mission, the fence and the limits up to date, if that is due.
func (k *keeper) look(ctx context.Context) error {
	if time.Now().Before(k.lookAt) {
		return nil
	}
	if k.stored == nil {
		k.d.conclude(k.inTheDark(waiting("Reading the mission")))
	}
	interval := k.config.PollInterval
	polling, err := k.lookAtMission(ctx, interval/pollShare)
	if err == nil {
		var more time.Duration
		more, err = k.lookAtFence(ctx, interval/pollShare-polling)
		polling += more
	}
	if err == nil {
		err = k.lookAtRally(ctx)
	}
	if err != nil {
		k.lookAt = time.Now().Add(min(interval, keeperTick))
		k.blinded(ctx, err)
		return err
	}
	k.blindSince = time.Time{}
	k.lookAtLimits(ctx)

	share := time.Duration(pollShare)
	if k.state.Firmware == mission.PX4 {
		share = pollShareOldPX4
	}
	k.lookAt = time.Now().Add(max(interval, min(polling*(share-1), maxPollPause)))
	if time.Now().Before(k.planAt) && k.planAt.Before(k.lookAt) {
		k.lookAt = k.planAt // so that the plan knows a fence that followed the mission
	}
	return nil
}

func (k *keeper) blinded(ctx context.Context, err error) {
	if ctx.Err() != nil {
		return
	}
	k.d.log.Debug("The vehicle could not be read", "error", err)
	if k.blindSince.IsZero() {
		k.blindSince = time.Now()
	}
	if time.Since(k.blindSince) < blindLimit {
		return
	}
	k.outdate("link")
	if errors.Is(err, mavlink.ErrBusy) {
		k.d.conclude(k.inTheDark(waiting("Waiting for another station's transfer to end")))
	} else if k.vehicle.State().Connected {
		k.d.conclude(k.inTheDark(unchecked(err)))
	}
}

// lookAtMission also returns the time that it spent on polling.
func (k *keeper) lookAtMission(ctx context.Context, budget time.Duration) (polling time.Duration, err error) {
	start := time.Now()
	if k.stored != nil && !k.reread {
		changed, err := k.vehicle.Poll(ctx, *k.stored, budget)
		if errors.Is(err, mavlink.ErrBusy) && k.busySince.IsZero() {
			k.busySince = start
		}
		if err != nil {
			return 0, fmt.Errorf("polling the mission: %w", err)
		}
		if polling = time.Since(start); !changed {
			k.busySince = time.Time{}
			return polling, nil
		}
		k.stored = nil
		k.outdate("mission")
		k.d.conclude(k.inTheDark(waiting("Reading the mission")))
	}
	stalled := !k.busySince.IsZero() && start.Sub(k.busySince) >= stalledAfter
	stored, err := k.vehicle.Download(ctx, k.progress)
	if err != nil {
		return 0, fmt.Errorf("reading the mission: %w", err)
	}
	if err := k.reconcile(ctx, stored, stalled); err != nil {
		return 0, err
	}
	k.stored, k.reread, k.busySince, k.mayBeTorn = &stored, false, time.Time{}, false
	return polling, nil
}

// reconcile works out whose mission the vehicle holds, and updates the journal.
func (k *keeper) reconcile(ctx context.Context, stored mavlink.Stored, stalled bool) error {
	j := k.journal
	switch j.identify(k.state.Profile, stored.Items) {
	case foundSame:
		if len(stored.Items) == 0 && j.Doubt != "" {
			j.Doubt = ""
			k.commit(j)
		}
		if j.Pending != nil {
			j.Pending = nil
			k.commit(j)
		}
	case foundWritten:
		if err := k.finish(ctx, stored); errors.Is(err, mavlink.ErrInfeasible) {
			k.broken = new(unsafe(err.Error()))
			k.writes.fail(err, true)
			return nil
		} else if err != nil {
			return err
		}
		k.completed(stored)
	case foundTorn:
		if k.broken == nil {
			k.broken = new(interrupted())
		}
		return nil
	case foundPilots:
		k.adopt(stored.Items, stalled)
	}
	k.broken, k.repairs = nil, backoff{}
	k.publishOriginal()
	return nil
}

// finish does what follows the last item of an upload, for one that was cut
// off just there.
func (k *keeper) finish(ctx context.Context, stored mavlink.Stored) error {
	if why := k.journal.Pending.Rejected; why != "" {
		return fmt.Errorf("%w: %s", mavlink.ErrInfeasible, why)
	}
	if k.forbidden() == nil {
		if err := k.vehicle.Rewind(ctx, stored); err != nil && !errors.Is(err, ErrArmed) {
			return err
		}
	}
	if k.journal.Pending.Verbatim {
		return nil
	}
	return k.vehicle.Feasible(ctx, stored)
}

// adopt makes the pilot's new mission the one to look after.
func (k *keeper) adopt(items []mission.Item, stalled bool) {
	j := k.journal
	var d doubt
	switch {
	case j.Doubt == doubtStateLost && j.Stored == nil && len(items) > 0:
		d = doubtStateLost
	case k.state.Firmware == mission.ArduPilot && looksCutShort(j.Stored, items, stalled):
		d = doubtCutShort
	}
	k.commit(j.adopted(items, d))
	k.d.log.Info("New mission from the pilot", "items", len(items), "ours", len(items)-len(k.journal.Original))
	k.d.update(func(s *Status) { s.Result, s.Rerouted, s.Counters.PilotMissions = nil, nil, s.Counters.PilotMissions+1 })
	k.d.warn(topicDoubt, remark{}) // so that a new doubt is news
	k.d.conclude(waiting("Checking the mission"))
	k.cause = "mission"
	k.postpone(settleTime)
	k.changed("mission")
}

// publishOriginal shows the pilot's mission, and any doubt about it.
func (k *keeper) publishOriginal() {
	var r remark
	switch k.journal.Doubt {
	case doubtCutShort:
		r = remark{"The pilot's upload may have been cut short, which leaves a mix of two missions: check the mission", "upload cut short? Check the mission"}
	case doubtStateLost:
		r = remark{"The state file was damaged, so the mission may not be the pilot's whole original: check the mission", "state was lost. Check the mission"}
	}
	k.d.warn(topicDoubt, r)
	var original *mission.Mission
	if len(k.journal.Original) > 0 {
		original = k.missionOf(k.journal.Original)
	}
	k.d.update(func(s *Status) { s.Original = original })
}

// missionOf dresses items as a mission of this vehicle, fit for a file.
func (k *keeper) missionOf(items []mission.Item) *mission.Mission {
	m := &mission.Mission{Items: items, Home: k.state.Home, Firmware: k.state.Firmware, Vehicle: k.state.VehicleType}
	if c, err := k.conditions(); err == nil {
		m.Fence, m.Rally = c.Fence, c.Rally
	}
	return m
}

func (k *keeper) lookAtFence(ctx context.Context, budget time.Duration) (polling time.Duration, err error) {
	if k.fence != nil {
		start := time.Now()
		changed, err := k.vehicle.Poll(ctx, *k.fence, budget)
		if err != nil {
			return 0, fmt.Errorf("polling the fence: %w", err)
		}
		if polling = time.Since(start); !changed {
			return polling, nil
		}
		k.fence = nil
		k.postpone(settleTime)
	}
	k.beat()
	fence, err := k.vehicle.DownloadFence(ctx)
	if err != nil {
		return 0, fmt.Errorf("reading the fence: %w", err)
	}
	k.fence = &fence
	k.changed("fence")
	return polling, nil
}

// lookAtRally reads the rally points, to which a return may go, on any sign of
// an edit and otherwise as seldom as the limits. PX4's id tells when there are none.
func (k *keeper) lookAtRally(ctx context.Context) error {
	if time.Now().Before(k.rallyAt) {
		return nil
	}
	var rally mavlink.Stored
	if !k.state.HasIDs || k.state.RallyID != 0 {
		var err error
		if rally, err = k.vehicle.DownloadRally(ctx); err != nil {
			return fmt.Errorf("reading the rally points: %w", err)
		}
	}
	if k.rallyAt = time.Now().Add(limitsInterval); !equalItems(rally.Items, k.rally) {
		k.rally = rally.Items
		k.changed("rally points")
	}
	return nil
}

// lookAtLimits keeps the old limits if it fails, since they only refine a plan.
func (k *keeper) lookAtLimits(ctx context.Context) {
	if time.Now().Before(k.limitsAt) {
		return
	}
	k.limitsAt = time.Now().Add(limitsInterval)
	limits, err := k.vehicle.Limits(ctx)
	if err != nil {
		k.d.log.Debug("The autopilot's limits are not known", "error", err)
	} else if limits != k.limits {
		k.limits = limits
		k.changed("parameters")
	}
}
