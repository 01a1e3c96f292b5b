package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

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

// writer is the only way to change the vehicle's mission. It records each write
// in the journal first, and knows whether one has left the mission unsafe.
type writer struct {
	vehicle   *mavlink.Vehicle
	journal   *journalFile
	counts    *countWatch
	log       *slog.Logger
	announcer *announcer
	// progress is called throughout an upload.
	progress func()

	// damage is the verdict while the vehicle is known to hold a torn or rejected
	// write of ours, or one that collided with the pilot's, and nil otherwise.
	damage *Verdict
	// mayBeTorn is set from an interrupted write until the mission is next read.
	mayBeTorn bool
	// conflicts counts the uploads in a row that met another station's.
	conflicts int
}

func newWriter(d *Daemon, vehicle *mavlink.Vehicle, journal *journalFile, counts *countWatch) *writer {
	pending := journal.get().Pending
	if pending != nil && (pending.Firmware != mission.PX4 || pending.Rejected != "") || journal.get().Doubt.corrupt() {
		d.announcer.expectAllClear() // the process before this one may have warned
	}
	return &writer{
		vehicle: vehicle, journal: journal, counts: counts, log: d.log, announcer: d.announcer, progress: d.watchdog.progress,
		mayBeTorn: pending != nil && pending.Firmware != mission.PX4, damage: corrupted(journal.get().Doubt),
	}
}

// writeResult describes a verified write.
type writeResult struct {
	mavlink.UploadResult
	// chosen is the item that the pilot made active while it was under way, or nil.
	chosen *int
}

// write uploads w.Target, but only over w.Before, and only once backUp has
// succeeded and the journal on disk holds w and inserted. The write stays pending
// in the journal. After an error the vehicle has to be read again.
func (wr *writer) write(ctx context.Context, w write, inserted []insertedWaypoint, backUp func() error) (writeResult, error) {
	writing, cancel := withGrace(ctx, shutdownGrace)
	defer cancel()
	// On a link that duplicates messages, countWatch would call off every upload,
	// so it is ignored after a few conflicts in a row.
	watchCounts := w.Firmware == mission.PX4 && !wr.vehicle.State().HasIDs && wr.conflicts <= freeConflicts
	overtaken, active := false, wr.vehicle.State().Current
	var chosen *int
	result, err := wr.vehicle.Upload(writing, w.Target, mavlink.UploadOptions{
		Restore: w.Verbatim, NoRollback: true, Active: w.Active,
		BeforeOverwrite: func(mavlink.Stored) error { return mavlink.ErrChanged },
		Progress: func(p mavlink.Progress) {
			switch wr.progress(); {
			case p.Stage != mavlink.StageUpload:
			case p.Done == p.Total:
				wr.log.Debug("The autopilot acknowledged the upload")
			case watchCounts && wr.counts.changed():
				overtaken = true
				cancel() // PX4 keeps what it has
			default:
				// Until the last item has gone, only the pilot changes the active one.
				if now := wr.vehicle.State().Current; now != active && now != w.Active && !w.Verbatim {
					chosen = &now
				}
			}
		},
		Backup: func(old mavlink.Stored) error {
			if !equalItems(old.Items, w.Before) {
				return mavlink.ErrChanged
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			wr.counts.reset() // Upload reads once more
			return wr.record(w, inserted, backUp)
		},
	})
	if failure, ok := errors.AsType[*mavlink.UploadError](err); ok {
		wr.noteFailure(failure, w.Firmware)
		result.Contested = failure.Contested
		// What is left on the vehicle is for the next reading to say.
		if err = failure.Err; overtaken {
			err = mavlink.ErrChanged
		}
	}
	if result.Contested {
		wr.amendPending(func(w *write) { w.Contested = true })
	}
	if err == nil {
		wr.damage = nil
	}
	return writeResult{result, chosen}, err
}

func (wr *writer) record(w write, inserted []insertedWaypoint, backUp func() error) error {
	j := wr.journal.get()
	j.Pending, j.Inserted = &w, inserted
	err := backUp()
	if err == nil {
		err = wr.journal.save(j)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", errDisk, err)
	}
	return nil
}

// noteFailure remembers what the next reading of the vehicle may not show.
func (wr *writer) noteFailure(failure *mavlink.UploadError, firmware mission.Firmware) {
	wr.mayBeTorn = failure.Left == mavlink.LeftUnsafe && firmware != mission.PX4
	if failure.Left == mavlink.LeftUnsafe {
		wr.announcer.expectAllClear() // Upload has warned the ground stations
	}
	switch {
	case errors.Is(failure, mavlink.ErrInfeasible):
		wr.amendPending(func(w *write) { w.Rejected = rejectionOf(failure.Err) })
	case errors.Is(failure, mavlink.ErrMixed) && failure.Found != nil:
		wr.amendPending(func(w *write) { w.Mix = failure.Found.Items })
	}
}

func (wr *writer) amendPending(amend func(*write)) {
	if j := wr.journal.get(); j.Pending != nil {
		j.Pending = new(*j.Pending)
		amend(j.Pending)
		wr.journal.set(j)
	}
}

// finish does what follows the last item of an upload, for the pending write if
// it was cut off just there. mayWrite allows it to set the active item.
func (wr *writer) finish(ctx context.Context, stored mavlink.Stored, mayWrite bool) error {
	pending := wr.journal.get().Pending
	if pending.Rejected != "" {
		return fmt.Errorf("%w: %s", mavlink.ErrInfeasible, pending.Rejected)
	}
	if mayWrite {
		if err := wr.vehicle.SetActive(ctx, stored, pending.Active); err != nil && !errors.Is(err, ErrArmed) {
			return err
		}
	}
	if pending.Verbatim {
		return nil
	}
	return wr.vehicle.Feasible(ctx, stored)
}

// setDamage records what a reading of the mission showed: nil if it is whole.
func (wr *writer) setDamage(damage *Verdict) { wr.damage, wr.mayBeTorn = damage, false }

// damaged returns the verdict on a broken mission that the vehicle is known to
// hold, or nil.
func (wr *writer) damaged() *Verdict { return wr.damage }

// unlessUnsafe returns v, or an Unsafe verdict if a write of ours may have
// damaged the mission. It is for when the mission cannot be read.
func (wr *writer) unlessUnsafe(v Verdict) Verdict {
	switch {
	case wr.damage != nil:
		return *wr.damage
	case wr.mayBeTorn:
		return interrupted()
	}
	return v
}

// conflict counts an upload that met another station's, and returns how long to
// wait before the next.
func (wr *writer) conflict() time.Duration {
	wr.conflicts++
	return settleTime << min(max(wr.conflicts-freeConflicts, 0), mostDoublings)
}

func (wr *writer) resetConflicts() { wr.conflicts = 0 }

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
