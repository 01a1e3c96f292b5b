package daemon

import (
	"sync/atomic"
	"testing"
	"time"
)

func TestTheWatchdogIsFedOnlyWhileTheMainLoopIsAlive(t *testing.T) {
	on(t, func(r *rig) {
		var fed atomic.Int32
		feeds := func() int32 { fed.Store(0); time.Sleep(10 * time.Second); return fed.Load() }
		r.options.Alive = func() { fed.Add(1) }
		r.start()
		r.wire.After(0)
		if time.Sleep(2 * stallLimit); feeds() == 0 {
			r.Error("not fed while waiting for the autopilot")
		}
		r.wire.Mend()
		r.settles(NoMission)
		stuck := make(chan struct{})
		r.disk.with(func() { r.disk.stuck = stuck })
		r.upload(across(0))
		if time.Sleep(stallLimit + 5*time.Second); feeds() > 0 {
			r.Error("fed while the main loop hangs")
		}
		close(stuck)
		if feeds() == 0 {
			r.Error("not fed after the main loop went on")
		}
	}, px4)
}
