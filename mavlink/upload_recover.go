package mavlink

import (
	"context"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// reread brings stored up to date, and fails with ErrChanged if the vehicle
// holds another station's mission.
func (u *upload) reread(ctx context.Context, stage Stage) error {
	retries := u.retries.Load()
	if u.stillHolds(ctx, u.stored) {
		u.unverified, u.readHadRetries = false, u.retries.Load() != retries
		return nil
	}
	s, err := u.read(ctx, stage, func(s Stored) bool {
		return s.equal(u.old) || SameItems(u.Profile, u.items, s.Items)
	})
	u.readHadRetries = u.retries.Load() != retries
	if err != nil {
		return fmt.Errorf("reading the mission back: %w", err)
	}
	if !s.equal(u.stored) {
		u.replaced = !u.unverified || !u.explainedByOurWrites(s.Items) && !u.alteredByFirmware(s)
		u.modified = true
	}
	u.stored, u.unverified = s, false
	switch {
	case u.replaced && u.hasItemsOfOurs(s.Items):
		return ErrMixed
	case u.replaced:
		return ErrChanged
	}
	return nil
}

// hasItemsOfOurs reports whether stored has an item that only our write can have put there.
func (u *upload) hasItemsOfOurs(stored []mission.Item) bool {
	for i, it := range stored[:min(len(stored), len(u.items))] {
		if u.itemsSent && u.sameItem(u.items[i], it) && !slices.ContainsFunc(u.old.Items, it.Equal) {
			return true
		}
	}
	return false
}

// explainedByOurWrites reports whether our own writes explain what the vehicle holds.
func (u *upload) explainedByOurWrites(stored []mission.Item) bool {
	old, next := u.old.Items, u.items
	if SameItems(u.Profile, next, stored) || SameItems(u.Profile, old, stored) || HalfWritten(u.Profile, old, next, stored) {
		return true
	}
	if u.rollingBack && u.Firmware != mission.PX4 && len(stored) >= min(len(old), len(next)) {
		layered := true
		for i, it := range stored {
			layered = layered && (i < len(old) && u.sameItem(old[i], it) || i < len(next) && u.sameItem(next[i], it))
		}
		if layered {
			return true
		}
	}
	return false
}

// alteredByFirmware reports whether stored may be written over as our own mission,
// which the autopilot changed in a way that is not known here. A partial write by
// another station right after ours looks the same, so the caller has the last word.
// A checksum cannot tell them apart: ArduPilot works it out on a thread of low
// priority, which may run after that write.
func (u *upload) alteredByFirmware(stored Stored) bool {
	moved := movedItems(u.items, stored.Items)
	// ArduPilot is known to keep commands and positions, so a moved item is an edit there.
	if moved > 1 || moved > 0 && u.Firmware == mission.ArduPilot || moved >= movedItems(u.old.Items, stored.Items) || u.contested {
		return false
	}
	return u.BeforeOverwrite == nil || u.BeforeOverwrite(stored.clone()) == nil
}

// movedItems counts the items that differ in command or place, or returns a
// large number for lists of different lengths.
func movedItems(a, b []mission.Item) int {
	if len(a) != len(b) {
		return maxItems
	}
	moved := 0
	for i, it := range a {
		if it.Command != b[i].Command || mavcmd.Of(it.Command).Navigation && (it.X != b[i].X || it.Y != b[i].Y) {
			moved++
		}
	}
	return moved
}

// failure undoes what it can, and says what is left.
func (u *upload) failure(ctx context.Context, cause error) error {
	ctx = context.WithoutCancel(ctx)
	e := &UploadError{Err: cause}
	if e.Left, e.RestoreErr = u.rollBack(ctx); u.replaced {
		e.Left, e.RestoreErr, e.Found = LeftReplaced, nil, new(u.stored.clone())
	}
	u.unlockFile()
	if e.Contested = u.contested; e.Left == LeftUnsafe {
		u.trySend(ctx, &StatusText{Severity: SeverityCritical, Text: "Upload failed: mission UNSAFE, do not fly it"})
	}
	return e
}

func (u *upload) rollBack(ctx context.Context) (Left, error) {
	switch {
	case u.replaced || !u.modified && !u.unverified:
		return LeftUntouched, nil
	case u.NoRollback && u.unverified:
		return LeftUnsafe, nil
	}
	if !u.holdsLock() {
		if err := u.reread(ctx, StageRestore); err != nil {
			return LeftUnsafe, err
		}
		if u.stored.equal(u.old) || SameItems(u.Profile, u.old.Items, u.stored.Items) {
			return LeftUntouched, nil
		}
	}
	if u.NoRollback {
		return LeftUnsafe, nil
	}
	u.rollingBack, u.flagged = true, 0
	if err := u.write(ctx, u.old.Items, StageRestore); err != nil {
		return LeftUnsafe, err
	}
	if u.oldActive > 0 {
		return LeftRestored, u.activate(ctx, u.oldActive)
	}
	return LeftRestored, nil
}

// stillHolds reports whether the vehicle's id or checksum proves that it holds s.
func (u *upload) stillHolds(ctx context.Context, s Stored) bool {
	// ArduPilot changes with the first message of a write, so asking after one wastes time.
	if s.ID == 0 && (!u.ftp.answered || len(s.Items) == 0 || u.unverified) {
		return false
	}
	defer u.acknowledge(MissionAccepted)
	changed, decided, _ := u.compareCheaply(ctx, s)
	return decided && !changed
}
