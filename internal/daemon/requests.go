package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

// The reasons for which a request is refused, for errors.Is.
var (
	ErrArmed        = mavlink.ErrArmed
	ErrNotConnected = errors.New("the autopilot is not connected")
	// ErrNotReady means that home or the vehicle's fence is not known yet.
	ErrNotReady = errors.New("the vehicle's home or fence is not known yet")
	ErrAdvisory = errors.New("the daemon is in advisory mode, and writes nothing")
	ErrNoRoute  = errors.New("no covered route")
	// ErrStalePreview means that the preview is not the latest, is too old, or
	// rests on a mission, fence, home or settings that have changed since.
	ErrStalePreview = errors.New("the preview is out of date")
	ErrNoOriginal   = errors.New("there is no original mission to restore")
)

// request is work for the keeper, between two of its steps.
type request struct {
	do   func(context.Context, *keeper) error
	done chan error
}

// ask has the keeper run do on a fresh reading of the vehicle. ctx bounds only
// the wait: work that has begun is finished.
func (d *Daemon) ask(ctx context.Context, do func(context.Context, *keeper) error) error {
	if !d.Status().Vehicle.Connected {
		return ErrNotConnected
	}
	r := request{done: make(chan error, 1), do: func(ctx context.Context, k *keeper) error {
		if err := k.refresh(ctx); err != nil {
			return err
		}
		return do(ctx, k)
	}}
	select {
	case d.requests <- r:
	case <-d.stopped:
		return ErrNotConnected
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case err := <-r.done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// refresh reads the whole mission now.
func (k *keeper) refresh(ctx context.Context) error {
	if k.notice(); !k.state.Connected {
		return ErrNotConnected
	}
	k.reread, k.lookAt, k.limitsAt = true, time.Time{}, time.Time{}
	if err := k.look(ctx); err != nil {
		return err
	}
	if k.notice(); !k.sure() {
		return ErrNotConnected // it has rebooted meanwhile
	}
	return nil
}

// Replan plans afresh from the original and uploads the result, also after a
// restore or a failed upload. It returns nil when the vehicle then holds a
// covered mission or none. Status has the verdict in any case.
func (d *Daemon) Replan(ctx context.Context) error {
	return d.ask(ctx, func(ctx context.Context, k *keeper) error {
		switch {
		case k.state.Armed:
			return ErrArmed
		case k.state.Home == nil:
			return ErrNotReady
		case k.broken != nil:
			k.repairs.hurry()
			return errors.New(k.broken.Line)
		}
		if j := k.journal; j.Held || j.Doubt != "" {
			j.Held, j.Doubt = false, ""
			k.commit(j)
		}
		k.cause, k.writes = "request", backoff{}
		k.replan(ctx)
		switch v := k.d.Status().Verdict; v.Kind {
		case Covered, Rerouted, NoMission:
			return nil
		case NoRoute:
			return fmt.Errorf("%w: %s", ErrNoRoute, k.d.Status().Result.Reason)
		case NotCovered:
			if why := k.forbidden(); why != nil {
				return why.err
			}
			return errors.New(v.Line)
		default:
			if k.writes.err != nil {
				return k.writes.err
			}
			return errors.New(v.Line)
		}
	})
}

// Restored says what a restore did.
type Restored struct {
	// Items is the length of the original.
	Items int `json:"items"`
	// Written is false when the vehicle held the original already.
	Written bool `json:"written"`
}

// Restore puts the pilot's original back. The daemon then leaves it alone until
// the pilot uploads another mission, or until Replan or Upload.
func (d *Daemon) Restore(ctx context.Context) (Restored, error) {
	done := make(chan Restored, 1)
	err := d.ask(ctx, func(ctx context.Context, k *keeper) error {
		r, err := k.restore(ctx)
		if done <- r; err == nil && k.state.Home != nil {
			k.replan(ctx)
		}
		return err
	})
	if err != nil {
		return Restored{}, err
	}
	return <-done, nil
}

func (k *keeper) restore(ctx context.Context) (Restored, error) {
	if why := k.forbidden(); why != nil {
		return Restored{}, why.err
	}
	j := k.journal
	if len(j.Original) == 0 && len(j.Stored) == 0 && k.broken == nil {
		return Restored{}, ErrNoOriginal
	}
	r := Restored{Items: len(j.Original)}
	r.Written = k.broken != nil || !equalItems(j.Original, j.Stored) && !mavlink.SameItems(k.state.Profile, j.Original, j.Stored)
	if r.Written {
		if err := k.write(ctx, write{Target: j.Original, Verbatim: true, Then: intent{Held: true}}, j.Marks); err != nil {
			return Restored{}, k.failedRequest(err)
		}
		k.d.say(notices(mavlink.SeverityNotice, "original mission restored", downloadAgain))
	} else {
		j.intent = intent{Held: true}
		if err := k.d.store.save(j); err != nil {
			return Restored{}, err
		}
		k.journal = j
	}
	k.d.log.Info("The original mission is restored", "items", r.Items, "written", r.Written)
	k.d.update(func(s *Status) { s.Counters.Restores++ })
	k.cause = "restore"
	return r, nil
}

// failedRequest counts a requested upload that failed, and adds what it may
// have left to its error.
func (k *keeper) failedRequest(err error) error {
	k.d.log.Error("The requested upload failed", "error", err)
	k.d.update(func(s *Status) { s.Counters.UploadFailures++ })
	if k.inTheDark(Verdict{}).Kind == Unsafe {
		return fmt.Errorf("%w; the mission may be half written: do not fly it", err)
	}
	return err
}
