package daemon

import (
	"context"
	"sync"

	"github.com/cellpath/cellpath/mavlink"
)

// startMeasuring begins to read the modem, if there is one, whether or not an autopilot
// is there. attach adds what needs the vehicle: logs, reports and reviews. All of it
// runs in wg until ctx ends.
func (d *Daemon) startMeasuring(ctx context.Context, wg *sync.WaitGroup) (attach func(*mavlink.Vehicle)) {
	if d.signal == nil {
		return func(*mavlink.Vehicle) {}
	}
	stateDir := d.config.Load().StateDir
	recorder := newRecorder(stateDir, d.announcer)
	wg.Go(func() { d.signal.run(ctx, recorder.add) })
	return func(vehicle *mavlink.Vehicle) {
		wg.Go(func() { d.reportSignal(ctx, vehicle) })
		reviewer := newReviewer(d, stateDir)
		wg.Go(func() { reviewer.run(ctx) })
		wg.Go(func() { recorder.run(ctx, vehicle, reviewer.landed) })
	}
}
