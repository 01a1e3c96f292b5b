package daemon

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// previewLife is how long a preview can be uploaded.
const previewLife = 10 * time.Minute

// basis is what plans rest on at one moment.
type basis struct {
	// serial changes with the rest, and with the vehicle's mission.
	serial     int
	service    *planning.Service
	conditions planning.Conditions
	err        error
}

// Preview is a route from home that has not been uploaded.
type Preview struct {
	// ID is what Upload takes. It is empty when there is no route.
	ID          string
	Destination mission.Position
	Result      *planning.Result

	serial int
	made   time.Time
}

// Preview plans a route from home to a destination, and writes nothing. When the
// error matches ErrNoRoute, the Result is there to say why. A destination that
// cannot be taken gives a planning.InputError.
func (d *Daemon) Preview(ctx context.Context, destination mission.Position) (Preview, error) {
	d.mu.Lock()
	b, connected := d.basis, d.status.Vehicle.Connected
	d.mu.Unlock()
	switch {
	case !connected:
		return Preview{}, ErrNotConnected
	case b.err != nil:
		return Preview{}, b.err
	case b.conditions.Home == nil:
		return Preview{}, ErrNotReady
	}
	ctx, cancel := context.WithTimeout(ctx, planLimit)
	defer cancel()
	result, err := b.service.Route(ctx, b.conditions.Home.Position, destination, b.conditions)
	if err != nil {
		return Preview{}, err
	}
	p := Preview{Destination: destination, Result: result, serial: b.serial, made: time.Now()}
	if !result.Feasible {
		return p, fmt.Errorf("%w: %s", ErrNoRoute, result.Reason)
	}
	p.ID = rand.Text()
	d.mu.Lock()
	defer d.mu.Unlock()
	d.preview = &p
	return p, nil
}

// Upload writes the very route of the latest preview. The daemon then keeps the
// way to its destination planned, and Restore brings back the pilot's mission.
func (d *Daemon) Upload(ctx context.Context, previewID string) error {
	return d.ask(ctx, func(ctx context.Context, k *keeper) error {
		if why := k.forbidden(); why != nil {
			return why.err
		}
		d.mu.Lock()
		p, serial := d.preview, d.basis.serial
		d.mu.Unlock()
		if p == nil || p.ID != previewID || p.serial != serial || time.Since(p.made) > previewLife {
			return ErrStalePreview
		}
		start := time.Now()
		err := k.upload(ctx, p.Result, k.adapt(p.Result.Mission.Items, false), &order{Destination: &p.Destination})
		if errors.Is(err, mavlink.ErrChanged) {
			return fmt.Errorf("%w: %w", ErrStalePreview, err)
		} else if err != nil {
			return k.failedRequest(err)
		}
		verdict := ordered(p.Result)
		k.cause = ""
		k.publishPlan(p.Result)
		d.conclude(verdict)
		d.update(func(s *Status) { s.record(Replan{start, "destination", verdict, time.Since(start)}) })
		return nil
	})
}
