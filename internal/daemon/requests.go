package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"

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

// request is work for the reconciler, between two of its steps.
type request struct {
	do   func(context.Context, *reconciler) error
	done chan error
}

// ask has the reconciler run do on a fresh reading of the vehicle.
func (d *Daemon) ask(ctx context.Context, do func(context.Context, *reconciler) error) error {
	return d.submit(ctx, func(ctx context.Context, r *reconciler) error {
		if err := r.refresh(ctx); err != nil {
			return err
		}
		return do(ctx, r)
	})
}

// submit has the reconciler run do. ctx bounds only the wait: work that has begun
// is finished.
func (d *Daemon) submit(ctx context.Context, do func(context.Context, *reconciler) error) error {
	if !d.Status().Vehicle.Connected {
		return ErrNotConnected
	}
	q := request{done: make(chan error, 1), do: do}
	select {
	case d.requests <- q:
	case <-d.stopped:
		return ErrNotConnected
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case err := <-q.done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// refresh reads the whole mission now.
func (r *reconciler) refresh(ctx context.Context) error {
	if r.updateInputs(); !r.inputs.state.Connected {
		return ErrNotConnected
	}
	r.poller.pollAllNow(true)
	if err := r.poll(ctx); err != nil {
		return err
	}
	if r.updateInputs(); !r.poller.upToDate() {
		return ErrNotConnected // it has rebooted meanwhile
	}
	r.start.outdate()
	r.updateStart(ctx)
	return nil
}

// Replan plans afresh from the original and uploads the result, also after a
// restore or a failed upload. It also takes a mission in doubt as it is. It returns nil when the vehicle then holds a
// covered mission or none. Status has the verdict in any case.
func (d *Daemon) Replan(ctx context.Context) error {
	return d.ask(ctx, func(ctx context.Context, r *reconciler) error { return r.replanOnRequest(ctx) })
}

func (r *reconciler) replanOnRequest(ctx context.Context) error {
	j := r.journal.get()
	switch damage := r.writer.damaged(); {
	case r.inputs.state.Armed:
		return ErrArmed
	case r.inputs.state.Home == nil:
		return ErrNotReady
	case j.Doubt.corrupt() && j.Pending == nil: // the pilot takes it as it is
		r.writer.setDamage(nil)
		r.announcer.missionWhole()
		r.adopt(j.adopted(r.inputs.state.Profile, j.Stored, ""))
	case damage != nil:
		r.repairs.endWait()
		return errors.New(damage.Line)
	}
	if j = r.journal.get(); j.Held || j.Doubt != "" {
		j.Held, j.Doubt = false, ""
		r.journal.set(j)
	}
	r.uploads = backoff{}
	r.feasibility.outdate()
	r.start.forgetLanding()
	r.schedule.override(causeRequest)
	r.replan(ctx)
	switch s, block := r.status.get(), r.writeBlock(); {
	case s.Verdict.Kind.Covered(), s.Verdict.Kind == NoMission:
		return nil
	case s.Verdict.Kind == NoRoute:
		return fmt.Errorf("%w: %s", ErrNoRoute, s.Result.Reason)
	case s.Verdict.Kind == NotCovered && block != nil:
		return block.err
	default:
		return cmp.Or(r.uploads.lastError(), errors.New(s.Verdict.Line))
	}
}

// requestFailed counts a requested upload that failed, and adds what it may
// have left to its error.
func (r *reconciler) requestFailed(err error) error {
	r.log.Error("The requested upload failed", "error", err)
	r.status.update(func(s *Status) { s.Counters.UploadFailures++ })
	if r.writer.unlessUnsafe(Verdict{}).Kind == Unsafe {
		return fmt.Errorf("%w; the mission may be half written: do not fly it", err)
	}
	return err
}
