// Package daemon keeps a covered version of the pilot's mission on a vehicle.
//
// Two goroutines share the work. The keeper reads, plans and writes, one step
// at a time, and alone owns the journal. The lookout never waits for a
// transfer: it follows arming, ground stations and the position, and feeds the
// watchdog. They meet in the Daemon's Status.
package daemon

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

// Options connects a Daemon to its surroundings. Both fields may be nil.
type Options struct {
	Logger *slog.Logger
	// Alive is called every second for as long as the main loop makes progress.
	Alive func()
}

// Daemon looks after one vehicle. Its methods are safe for concurrent use.
type Daemon struct {
	store    store
	log      *slog.Logger
	alive    func()
	requests chan request
	wake     chan struct{}
	// stopped is closed when Run returns.
	stopped chan struct{}

	mu      sync.Mutex
	config  *Config
	vehicle *mavlink.Vehicle
	status  Status
	changed chan struct{}
	// warnings stand beside the verdict until their cause has gone.
	warnings [topics]remark
	// basis is what a preview is planned from, and preview the latest one.
	basis   basis
	preview *Preview
	// workingSince is the keeper's last sign of life, or zero while it waits.
	workingSince time.Time
}

// New returns a daemon that keeps its state in dir. It does nothing until Run.
func New(dir *Dir, c Config, o Options) *Daemon { return newDaemon(dir, c, o) }

func newDaemon(s store, c Config, o Options) *Daemon {
	d := &Daemon{
		store: s, log: o.Logger, alive: o.Alive, config: &c,
		requests: make(chan request), wake: make(chan struct{}, 1),
		stopped: make(chan struct{}), changed: make(chan struct{}),
		status: Status{Verdict: waitingForLink(), Advisory: c.Advisory, Started: time.Now()},
	}
	if d.log == nil {
		d.log = slog.New(slog.DiscardHandler)
	}
	if d.alive == nil {
		d.alive = func() {}
	}
	return d
}

// Run waits for an autopilot on link and looks after it until ctx ends, which
// is no error. An upload under way is given shutdownGrace to finish. Run may be
// called once, and leaves the link open.
func (d *Daemon) Run(ctx context.Context, link mavlink.Link) error {
	defer close(d.stopped)
	k := newKeeper(d)

	// The lookout outlives ctx, to feed the watchdog through a last upload.
	watching, stop := context.WithCancel(context.WithoutCancel(ctx))
	var wg sync.WaitGroup
	defer wg.Wait()
	defer stop()
	wg.Go(func() { (&lookout{Daemon: d}).run(watching) })

	k.wire.Link = link
	vehicle, err := mavlink.Connect(ctx, &k.wire, mavlink.Options{Resident: true, Logger: d.log})
	if err != nil {
		if errors.Is(err, ctx.Err()) {
			return nil
		}
		return err
	}
	defer vehicle.Close()
	k.attach(vehicle)
	k.run(ctx)
	return nil
}

// Configure replaces the settings, and has the mission planned afresh.
func (d *Daemon) Configure(c Config) {
	d.update(func(s *Status) { d.config, s.Advisory = &c, c.Advisory })
	d.warn(topicSettings, remark{})
	d.nudge()
}

func (d *Daemon) nudge() {
	select {
	case d.wake <- struct{}{}:
	default:
	}
}
