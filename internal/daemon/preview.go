package daemon

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// previewLife is how long a preview can be uploaded.
const previewLife = 10 * time.Minute

// Preview is a route from the vehicle that has not been uploaded.
type Preview struct {
	// ID is what Upload takes. It is empty when there is no route.
	ID          string
	Destination mission.Position
	Result      *planning.Result

	generation int
	made       time.Time
}

// previewBasis is what a preview is planned from.
type previewBasis struct {
	service    *planning.Service
	terrain    *vehicleTerrain
	conditions planning.Conditions
	// err says why conditions are not known.
	err error
}

// previews holds the latest preview, and knows whether it is stale. It is safe
// for concurrent use.
type previews struct {
	mu    sync.Mutex
	basis previewBasis
	// generation counts the changes of the basis and of the vehicle's mission.
	generation int
	latest     *Preview
}

func (p *previews) setBasis(b previewBasis) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.basis = b
	p.generation++
}

// invalidate makes every preview stale, also one that is still being planned.
func (p *previews) invalidate() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.generation++
}

func (p *previews) currentBasis() (b previewBasis, generation int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.basis, p.generation
}

func (p *previews) setLatest(latest Preview) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.latest = &latest
}

// get returns the preview with an id, or ErrStalePreview.
func (p *previews) get(id string) (*Preview, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if l := p.latest; l == nil || l.ID != id || l.generation != p.generation || time.Since(l.made) > previewLife {
		return nil, ErrStalePreview
	}
	return p.latest, nil
}

// Preview plans a route from the vehicle to a destination, and writes nothing. When the
// error matches ErrNoRoute, the Result is there to say why. A destination that
// cannot be taken gives a planning.InputError.
func (d *Daemon) Preview(ctx context.Context, destination mission.Position) (Preview, error) {
	b, generation := d.previews.currentBasis()
	switch {
	case !d.Status().Vehicle.Connected:
		return Preview{}, ErrNotConnected
	case b.err != nil:
		return Preview{}, b.err
	case b.conditions.Home == nil || b.conditions.Start == nil:
		return Preview{}, ErrNotReady
	}
	ctx, cancel := context.WithTimeout(ctx, planLimit)
	defer cancel()
	result, err := b.terrain.plan(ctx, b.service, b.conditions, routeTo(ctx, destination, b.conditions))
	if err != nil {
		return Preview{}, err
	}
	p := Preview{Destination: destination, Result: result, generation: generation, made: time.Now()}
	if !result.Feasible {
		return p, fmt.Errorf("%w: %s", ErrNoRoute, result.Reason)
	}
	p.ID = rand.Text()
	d.previews.setLatest(p)
	return p, nil
}

// Upload writes the very route of the latest preview. The daemon then keeps the
// way to its destination planned, and Restore brings back the pilot's mission.
func (d *Daemon) Upload(ctx context.Context, previewID string) error {
	return d.ask(ctx, func(ctx context.Context, r *reconciler) error { return r.uploadPreview(ctx, previewID) })
}

func (r *reconciler) uploadPreview(ctx context.Context, id string) error {
	if block := r.writeBlock(); block != nil {
		return block.err
	}
	p, err := r.previews.get(id)
	if err != nil {
		return err
	}
	start := time.Now()
	err = r.upload(ctx, p.Result, write{
		Target: adapt(r.inputs.state.Profile, p.Result.Mission.Items, false), Then: intent{Order: &order{Destination: &p.Destination}},
	})
	if errors.Is(err, mavlink.ErrChanged) {
		return fmt.Errorf("%w: %w", ErrStalePreview, err)
	} else if err != nil {
		return r.requestFailed(err)
	}
	r.schedule.take()
	r.publishPlan(p.Result)
	r.announcer.newMission()
	r.announcer.conclude(orderStored(p.Result).with(p.Result.Findings))
	r.status.update(func(s *Status) { s.record(start, causeDestination) })
	return nil
}
