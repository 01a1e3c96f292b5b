package mavlink_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

var (
	testHome = mission.Home{Position: mission.Position{Lat: 47.3977, Lon: 8.5456}, Altitude: 488}
	blank    = float32(math.NaN())

	px4       = sim.Config{Firmware: mission.PX4, Home: &testHome}
	oldPX4    = sim.Config{Firmware: mission.PX4, Home: &testHome, Version: sim.PX4v114}
	arduPilot = sim.Config{Firmware: mission.ArduPilot, Home: &testHome}
	noFTP     = sim.Config{Firmware: mission.ArduPilot, Home: &testHome, NoFTP: true}
	standIns  = map[string]sim.Config{"PX4": px4, "PX4 1.14": oldPX4, "ArduPilot": arduPilot, "ArduPilot without FTP": noFTP}
)

// navItem returns an item some tens of metres north and east of home.
func navItem(c mission.Command, north, east int, altitude float32) mission.Item {
	it := mission.Item{Frame: mission.FrameRelative, Command: c, Z: altitude, AutoContinue: true}
	return it.At(mission.Position{Lat: testHome.Lat + float64(north)*1e-4, Lon: testHome.Lon + float64(east)*1e-4})
}

func doItem(c mission.Command, params ...float32) mission.Item {
	it := mission.Item{Frame: mission.FrameMission, Command: c, AutoContinue: true}
	copy(it.Params[:], params)
	return it
}

// route returns a flyable mission that shares no item with another variant.
func route(n, variant int) []mission.Item {
	items := []mission.Item{navItem(mission.CmdTakeoff, 0, 0, float32(30+variant))}
	for i := 1; i < n-1; i++ {
		items = append(items, navItem(mission.CmdWaypoint, i, variant, 50))
	}
	return append(items, navItem(mission.CmdLand, n, variant, 0))
}

// infeasible returns a mission that PX4 stores and then rejects.
func infeasible() []mission.Item {
	items := route(5, 9)
	items[0], items[1] = items[1], items[0]
	return items
}

// tap lets a test watch, change and drop what passes the autopilot's end of a link.
type tap struct {
	mavlink.Link
	mu      sync.Mutex
	in, out func(mavlink.Message) bool
}

func (l *tap) set(hook *func(mavlink.Message) bool, f func(mavlink.Message) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	*hook = f
}

func (l *tap) passes(hook *func(mavlink.Message) bool, m mavlink.Message) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return *hook == nil || (*hook)(m)
}

func (l *tap) Send(ctx context.Context, p mavlink.Packet) error {
	if !l.passes(&l.out, p.Message) {
		return nil
	}
	return l.Link.Send(ctx, p)
}

func (l *tap) Receive(ctx context.Context) (mavlink.Packet, error) {
	for {
		if p, err := l.Link.Receive(ctx); err != nil || l.passes(&l.in, p.Message) {
			return p, err
		}
	}
}

// rig is a Vehicle connected to a stand-in that holds the mission old.
type rig struct {
	*testing.T
	*mavlink.Vehicle
	autopilot *sim.Autopilot
	tap       *tap
	old       []mission.Item
}

// withRig runs test on a fake clock.
func withRig(t *testing.T, c sim.Config, f sim.Faults, test func(r *rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, autopilot: sim.New(c), old: route(8, 1)}
		r.must(r.autopilot.SetMission(r.old))
		r.Vehicle, r.tap = r.connect(f, mavlink.Options{})
		test(r)
	})
}

// onEach runs test against each stand-in, on a perfect link.
func onEach(t *testing.T, test func(r *rig)) {
	for name, c := range standIns {
		t.Run(name, func(t *testing.T) { withRig(t, c, sim.Faults{}, test) })
	}
}

// connect adds a client on a link of its own.
func (r *rig) connect(f sim.Faults, o mavlink.Options) (*mavlink.Vehicle, *tap) {
	near, far := mavlink.Pipe()
	tapped := &tap{Link: far}
	served := mavlink.Link(tapped)
	if f != (sim.Faults{}) {
		served = sim.Lossy(tapped, f)
	}
	var serving sync.WaitGroup
	serving.Go(func() { _ = r.autopilot.Serve(r.Context(), served) })
	v, err := mavlink.Connect(r.Context(), near, o)
	r.must(err)
	r.Cleanup(func() { v.Close(); served.Close(); serving.Wait() })
	return v, tapped
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// inbound and outbound set what the autopilot gets and sends; false drops it.
func (r *rig) inbound(f func(mavlink.Message) bool)  { r.tap.set(&r.tap.in, f) }
func (r *rig) outbound(f func(mavlink.Message) bool) { r.tap.set(&r.tap.out, f) }

func (r *rig) isPX4() bool { return r.State().Firmware == mission.PX4 }

func (r *rig) upload(items []mission.Item) error {
	_, err := r.Upload(r.Context(), items, mavlink.UploadOptions{})
	return err
}

// at returns a progress callback that calls f once, when a stage has moved n items.
func at(stage mavlink.Stage, n int, f func()) func(mavlink.Progress) {
	var once sync.Once
	return func(p mavlink.Progress) {
		if p.Stage == stage && p.Done == n {
			once.Do(f)
		}
	}
}

// sameRoute compares what the routes of these tests differ in, without SameItems.
func sameRoute(a, b []mission.Item) bool {
	return slices.EqualFunc(a, b, func(a, b mission.Item) bool {
		return a.Command == b.Command && a.X == b.X && a.Y == b.Y && a.Z == b.Z
	})
}

func (r *rig) wantStored(want []mission.Item) {
	r.Helper()
	if got := r.autopilot.Mission(); !sameRoute(got, want) {
		r.Fatalf("the vehicle holds\n%v\nnot\n%v", got, want)
	}
}

// wantFailure checks an upload's error, and that it left one of the given things.
func (r *rig) wantFailure(err, cause error, left ...mavlink.Left) {
	r.Helper()
	var e *mavlink.UploadError
	if !errors.As(err, &e) || cause != nil && !errors.Is(err, cause) || !slices.Contains(left, e.Left) {
		r.Fatalf("got %v\nwant %v, and one of %q", err, cause, left)
	}
}

func pause(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}
