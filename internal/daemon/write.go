package daemon

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// shutdownGrace is how long an upload may go on once the daemon is told to
	// stop. Stopping at once would leave ArduPilot with a mix of two missions.
	shutdownGrace = 20 * time.Second
	// freeConflicts is how many uploads in a row may meet another station's
	// before the wait for the next starts to double.
	freeConflicts, mostDoublings = 3, 6
)

var errDisk = errors.New("the original cannot be saved, so nothing is uploaded")

// upload writes a plan that was made for o or, if that is nil, from the original.
func (k *keeper) upload(ctx context.Context, plan *planning.Result, target []mission.Item, o *order) error {
	items, inserted := plan.Mission.Items, plan.Inserted
	if o != nil && o.Destination != nil {
		inserted = nil
		for i, it := range items {
			if it.Command == mission.CmdWaypoint && it.Position() != o.Destination.Round() {
				inserted = append(inserted, i)
			}
		}
	}
	k.d.conclude(waiting("Uploading the covered route"))
	err := k.write(ctx, write{Target: target, Then: intent{Order: o}}, remember(k.journal.Marks, items, inserted))
	if err == nil {
		k.writes, k.conflicts = backoff{}, 0
	}
	return err
}

// write is the only way to the vehicle. It goes ahead only over the mission
// that was last read, and only once the disk holds all that a restart needs.
// After an error the vehicle has to be read again.
func (k *keeper) write(ctx context.Context, w write, marks []mark) error {
	w.Firmware, w.Before = k.state.Firmware, k.stored.Items
	writing, cancel := withGrace(ctx, shutdownGrace)
	defer cancel()
	// A link that repeats messages trips the wire too, and must not block for ever.
	wary, tripped := k.state.Firmware == mission.PX4 && !k.state.HasIDs && k.conflicts <= freeConflicts, false
	result, err := k.vehicle.Upload(writing, w.Target, mavlink.UploadOptions{
		Restore: w.Verbatim, NoRollback: true,
		Progress: func(p mavlink.Progress) {
			if k.progress(p); wary && p.Stage == mavlink.StageUpload && p.Done < p.Total && k.wire.tripped.Load() {
				tripped = true
				cancel() // PX4 keeps what it has
			}
		},
		Backup: func(old mavlink.Stored) error {
			if !equalItems(old.Items, w.Before) {
				return mavlink.ErrChanged
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			k.wire.tripped.Store(false) // Upload reads once more
			return k.record(w, marks)
		},
	})
	if failure, ok := errors.AsType[*mavlink.UploadError](err); ok {
		if k.failed(failure); tripped {
			return mavlink.ErrChanged
		}
		return failure.Err // what is left is for the next reading to say
	} else if err != nil {
		return err
	}
	for _, note := range result.Notes {
		k.d.log.Info("Upload: " + note)
	}
	k.stored, k.broken, k.repairs = &result.Stored, nil, backoff{}
	k.completed(result.Stored)
	if result.Armed {
		k.d.log.Warn("The vehicle armed during the upload, which was finished")
		k.d.say(notices(mavlink.SeverityWarning, "armed during upload, mission changed"))
	}
	return nil
}

// failed has the vehicle read again, and notes what that reading may not show.
func (k *keeper) failed(failure *mavlink.UploadError) {
	k.stored, k.lookAt = nil, time.Time{}
	k.mayBeTorn = failure.Left == mavlink.LeftUnsafe && k.state.Firmware != mission.PX4
	k.outdate("upload")
	k.d.nudge()
	if j := k.journal; errors.Is(failure, mavlink.ErrInfeasible) && j.Pending != nil {
		j.Pending = new(*j.Pending)
		j.Pending.Rejected = strings.TrimPrefix(failure.Err.Error(), mavlink.ErrInfeasible.Error()+": ")
		k.commit(j)
	}
}

// record saves the pilot's mission and the coming write.
func (k *keeper) record(w write, marks []mark) (err error) {
	j, keep := k.journal, k.config.History
	j.Pending, j.Marks = &w, marks
	if len(j.Original) > 0 {
		err = k.d.store.keep(keptOriginal, k.missionOf(j.Original), keep)
	}
	if err == nil && k.broken != nil && len(w.Before) > 0 {
		// A pilot could, just, have uploaded the very items that a torn write leaves.
		err = k.d.store.keep(keptIncomplete, k.missionOf(w.Before), keep)
	}
	if err == nil {
		err = k.d.store.save(j)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", errDisk, err)
	}
	k.journal = j
	return nil
}

// completed closes the pending write, whose target was read back as stored.
func (k *keeper) completed(stored mavlink.Stored) {
	k.commit(k.journal.completed(stored.Items))
	k.d.log.Info("Mission stored and read back", "items", len(stored.Items))
	k.d.update(func(s *Status) {
		s.Counters.Uploads++
		k.d.basis.serial++
	})
}

// setback schedules what follows a failed upload, and returns the verdict until
// the vehicle has been read again.
func (k *keeper) setback(err error) Verdict {
	switch {
	case errors.Is(err, mavlink.ErrChanged), errors.Is(err, mavlink.ErrBusy):
		k.d.log.Info("The upload gave way to another station", "why", err)
		k.conflicts++
		k.postpone(settleTime << min(max(k.conflicts-freeConflicts, 0), mostDoublings))
	case errors.Is(err, ErrArmed), errors.Is(err, context.Canceled):
		k.d.log.Warn("The upload was called off", "why", err)
	default:
		k.d.log.Error("The upload failed", "error", err)
		k.writes.fail(err, errors.Is(err, mavlink.ErrRefused))
		k.d.update(func(s *Status) { s.Counters.UploadFailures++ })
	}
	return k.inTheDark(waiting("Reading the mission"))
}

// repair replaces a torn or rejected write of ours with the last whole mission,
// which needs neither a home nor a plan. An interrupted restore is finished.
func (k *keeper) repair(ctx context.Context) {
	w := write{Target: k.journal.Stored, Verbatim: true, Then: k.journal.intent}
	if pending := k.journal.Pending; pending.Verbatim {
		w = *pending
	}
	if err := k.write(ctx, w, k.journal.Marks); err != nil {
		k.d.log.Error("The mission could not be put back", "error", err)
		k.repairs.fail(err, false)
		if errors.Is(err, mavlink.ErrChanged) {
			k.conflicts++
		}
		return
	}
	k.d.update(func(s *Status) { s.Counters.Repairs++ })
	k.d.conclude(waiting("The whole mission is back"))
	k.d.say(notices(mavlink.SeverityNotice, "the whole mission is back"))
	k.outdate("repair")
	k.d.nudge()
}

// withGrace returns a context that ends some time after its parent.
func withGrace(parent context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() {
		select {
		case <-time.After(grace):
			cancel()
		case <-ctx.Done():
		}
	})
	return ctx, func() { stop(); cancel() }
}
