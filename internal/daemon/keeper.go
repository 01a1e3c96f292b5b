package daemon

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// keeperTick is the longest that the keeper sleeps.
const keeperTick = time.Second

// keeper is the main loop. Every step starts from what the vehicle is seen to
// hold, never from what a write was thought to leave.
type keeper struct {
	d       *Daemon
	vehicle *mavlink.Vehicle
	wire    tripwire
	config  *Config
	journal journal
	// stateErr says why the state file must be left alone, if it must.
	stateErr error

	// state is the vehicle's as of this step, and home the one last planned from.
	state mavlink.State
	home  *mission.Home
	sight

	// broken is the verdict while the vehicle holds a torn or rejected write of
	// ours, and nil otherwise.
	broken *Verdict
	// mayBeTorn is set from an interrupted write until the next reading.
	mayBeTorn bool
	// cause names the change that calls for a new plan. It is empty when none does.
	cause string
	// planAt is the earliest time for that plan.
	planAt time.Time
	// writes and repairs space out the uploads of plans and of missions put back.
	writes, repairs backoff
	// conflicts counts the uploads in a row that met another station's.
	conflicts int
}

// newKeeper reads the journal.
func newKeeper(d *Daemon) *keeper {
	k := &keeper{d: d}
	var err error
	switch k.journal, err = d.store.load(); {
	case errors.Is(err, errDamaged):
		d.log.Error("Starting afresh, without the state file", "error", err)
		k.journal.Doubt = doubtStateLost
	case err != nil:
		k.stateErr = err
		d.warn(topicState, remark{"Only reporting, since the state file cannot be used: " + err.Error(), "state file unusable, only reporting"})
	}
	k.mayBeTorn = k.journal.Pending != nil && k.journal.Pending.Firmware != mission.PX4
	return k
}

func (k *keeper) attach(vehicle *mavlink.Vehicle) {
	k.vehicle = vehicle
	k.d.update(func(s *Status) { k.d.vehicle, s.Vehicle = vehicle, vehicle.State() })
	k.d.repeat(mavlink.SeverityWarning) // nobody could be told until now
}

func (k *keeper) run(ctx context.Context) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for ctx.Err() == nil {
		k.setWorking(time.Time{})
		select {
		case <-ctx.Done():
			return
		case r := <-k.d.requests:
			k.beat()
			r.done <- r.do(ctx, k)
		case <-k.d.wake:
		case <-timer.C:
		}
		k.beat()
		k.step(ctx)
		timer.Reset(k.idle())
	}
}

// beat is a sign of life for the watchdog.
func (k *keeper) beat() { k.setWorking(time.Now()) }

func (k *keeper) progress(p mavlink.Progress) {
	if k.beat(); p.Stage == mavlink.StageUpload && p.Done == p.Total {
		k.d.log.Debug("The autopilot acknowledged the upload")
	}
}

func (k *keeper) setWorking(since time.Time) {
	k.d.mu.Lock()
	defer k.d.mu.Unlock()
	k.d.workingSince = since
}

// idle returns the time until the next thing is due.
func (k *keeper) idle() time.Duration {
	wait := keeperTick
	for _, due := range []time.Time{k.lookAt, k.planAt} {
		if left := time.Until(due); left > 0 {
			wait = min(wait, left)
		}
	}
	return wait
}

func (k *keeper) step(ctx context.Context) {
	if ctx.Err() != nil {
		return
	}
	if k.notice(); !k.state.Connected {
		k.d.conclude(k.inTheDark(waitingForLink()))
		return
	}
	if err := k.look(ctx); err != nil || !k.sure() {
		return
	}
	k.notice() // the reading may have taken a while
	switch {
	case !k.sure():
	case k.broken != nil:
		k.d.conclude(*k.broken)
		if k.forbidden() == nil && k.repairs.due() {
			k.repair(ctx)
		}
	case k.state.Home == nil:
		k.d.conclude(waiting("Waiting for the home position"))
	default:
		k.takeOrder()
		if k.writes.retry() {
			k.outdate("retry")
		}
		if k.cause != "" && !time.Now().Before(k.planAt) {
			k.replan(ctx)
		}
	}
}

// inTheDark returns the verdict for when the mission cannot be read: v, unless
// a write of ours may have torn it.
func (k *keeper) inTheDark(v Verdict) Verdict {
	switch {
	case k.broken != nil:
		return *k.broken
	case k.mayBeTorn:
		return interrupted()
	}
	return v
}

// notice takes in the vehicle's state and the settings.
func (k *keeper) notice() {
	was, now := k.state, k.vehicle.State()
	k.state = now
	k.d.mu.Lock()
	config := k.d.config
	k.d.mu.Unlock()

	if now.Connected && !was.Connected || now.Reboots != was.Reboots {
		k.d.log.Info("Autopilot connected", "firmware", now.Firmware, "version", now.Version, "system", now.System)
		k.forget()
		k.writes.hurry()
		k.repairs.hurry()
		k.outdate("link")
	}
	if now.Armed != was.Armed {
		// Polling may not have reached an edit yet, and this is the last moment.
		k.reread = k.reread || !now.HasIDs
		k.lookAt, k.limitsAt, k.rallyAt = time.Time{}, time.Time{}, time.Time{}
		k.outdate("arming")
	}
	if now.Edits != was.Edits {
		k.lookAt, k.rallyAt = time.Time{}, time.Time{}
	}
	if config != k.config {
		k.config = config
		k.changed("settings")
	}
	if k.homeMoved(now.Home) {
		k.home = now.Home
		k.changed("home")
	}
}

// homeMoved ignores the wander of a position fix, up to a third of the margin.
func (k *keeper) homeMoved(now *mission.Home) bool {
	if k.home == nil || now == nil {
		return k.home != now
	}
	const least, most, height = 1, 5, 5
	slack := float64(most)
	if k.config.Service != nil {
		slack = max(least, min(most, k.config.Service.Settings().Margin/3))
	}
	return geo.Distance(k.home.Position, now.Position) > slack || math.Abs(k.home.Altitude-now.Altitude) > height
}

// changed notes a change in what plans rest on. It gives a failed upload a new
// chance, and makes previews stale.
func (k *keeper) changed(cause string) {
	k.writes = backoff{}
	k.outdate(cause)
	conditions, err := k.conditions()
	k.d.mu.Lock()
	defer k.d.mu.Unlock()
	k.d.basis = basis{k.d.basis.serial + 1, k.config.Service, conditions, err}
}

// outdate asks for a new plan. The first cause is the one that is reported.
func (k *keeper) outdate(cause string) {
	if k.cause == "" {
		k.cause = cause
	}
}

// postpone keeps the next plan at least that far off.
func (k *keeper) postpone(wait time.Duration) {
	if at := time.Now().Add(wait); at.After(k.planAt) {
		k.planAt = at
	}
}

func (k *keeper) conditions() (planning.Conditions, error) {
	if k.fence == nil {
		return planning.Conditions{}, ErrNotReady
	}
	return planning.ConditionsOf(k.state.Profile, k.limits, k.fence.Items, k.rally)
}

// forbidden returns why nothing at all may be written, or nil.
func (k *keeper) forbidden() *bar {
	switch {
	case k.config.Advisory:
		return &bar{ErrAdvisory, "the daemon is in advisory mode", "advisory mode"}
	case k.stateErr != nil:
		return &bar{k.stateErr, "the state file cannot be used", "no state file"}
	case k.state.Armed:
		return &bar{ErrArmed, "the vehicle is armed", "armed"}
	}
	return nil
}

// commit makes j the journal. Saving it may fail, since what is on the disk
// already leads to the same journal when the vehicle is read again.
func (k *keeper) commit(j journal) {
	k.journal = j
	if k.stateErr != nil {
		return
	}
	if err := k.d.store.save(j); err != nil {
		k.d.log.Warn("The state was not saved", "error", err)
	}
}
