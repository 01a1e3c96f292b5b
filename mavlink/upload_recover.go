package mavlink

import (
	"context"
	"fmt"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// reread brings stored up to date, and fails with ErrChanged if the vehicle
// holds another station's mission.
func (u *upload) reread(ctx context.Context, stage Stage) error {
	if u.stillHolds(ctx, u.stored) {
		u.unverified = false
		return nil
	}
	retries := u.retries.Load()
	s, err := u.read(ctx, stage, func(s Stored) bool {
		return s.equal(u.old) || SameItems(u.Profile, u.items, s.Items)
	})
	u.readHadRetries = u.retries.Load() != retries
	if err != nil {
		return fmt.Errorf("reading the mission back: %w", err)
	}
	if !s.equal(u.stored) {
		u.replaced = !u.unverified || !u.explainedByOurWrites(s.Items)
		u.modified = true
	}
	if u.stored, u.unverified = s, false; u.replaced {
		return ErrChanged
	}
	return nil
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
	// The autopilot may have altered our mission in a way that is not known here.
	// When it could as well be an edit of the old one, it counts as the pilot's.
	moved := movedItems(next, stored)
	return moved <= 1 && moved < movedItems(old, stored)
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
		e.Left, e.RestoreErr = LeftReplaced, nil
	}
	if e.Left == LeftUnsafe {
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

// stillHolds reports whether the vehicle's id proves that it holds s.
func (u *upload) stillHolds(ctx context.Context, s Stored) bool {
	if s.ID == 0 {
		return false
	}
	changed, err := u.differs(ctx, s, 0)
	return err == nil && !changed
}
