package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// The test field, in metres from home. Towers of radius 600 stand at home, 1400
// to the east, and between them 700 to the north, so that the straight way east
// has a gap and a detour to the north has none.
var (
	home       = mission.Home{Position: mission.Position{Lat: 47, Lon: 8}, Altitude: 400}
	northField = [][2]float64{{0, 0}, {700, 700}, {1400, 0}}
	southField = [][2]float64{{0, 0}, {700, -700}, {1400, 0}}
	bothFields = [][2]float64{{0, 0}, {700, 700}, {700, -800}, {1400, 0}}
	fullField  = [][2]float64{{0, 0}, {700, 0}, {1400, 0}}
)

func at(east, north float64) mission.Position {
	return mission.Position{Lat: home.Lat + north/111_171, Lon: home.Lon + east/76_056}.Round()
}

func item(c mission.Command, east, north float64, altitude float32) mission.Item {
	return mission.Item{Frame: mission.FrameRelative, Command: c, Z: altitude, AutoContinue: true}.At(at(east, north))
}

func waypoint(east, north float64) mission.Item { return item(mission.CmdWaypoint, east, north, 50) }

// across returns a mission over the gap. Those with different tags differ in
// one early item.
func across(tag int) []mission.Item {
	return []mission.Item{
		item(mission.CmdTakeoff, 0, 0, 50), waypoint(100, float64(tag)), waypoint(1400, 0), item(mission.CmdLand, 1400, 0, 0),
	}
}

func nearby() []mission.Item {
	return []mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(300, 100), item(mission.CmdLand, 0, 0, 0)}
}

func towersCSV(field [][2]float64) []byte {
	text := []byte("lat,lon\n")
	for _, p := range field {
		text = fmt.Appendf(text, "%.7f,%.7f\n", at(p[0], p[1]).Lat, at(p[0], p[1]).Lon)
	}
	return text
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func testSettings(t testing.TB, field [][2]float64) settings.Settings {
	s := settings.Defaults()
	s.Planning.Towers, s.Planning.Radius = filepath.Join(t.TempDir(), "towers.csv"), new(600.0)
	must(t, os.WriteFile(s.Planning.Towers, towersCSV(field), 0o644))
	return s
}

func testConfig(t testing.TB, field [][2]float64, changes ...func(*settings.Settings)) Config {
	t.Helper()
	s := testSettings(t, field)
	for _, change := range changes {
		change(&s)
	}
	c, err := Load(t.Context(), s)
	must(t, err)
	return c
}

// memory is a disk without the cost of syncing one.
type memory struct {
	mu    sync.Mutex
	state []byte
	// kept holds the latest mission of each kind.
	kept map[string][]mission.Item
	full bool
	// stuck, if not nil, holds up every save until it is closed.
	stuck chan struct{}
}

// mount is one process's view of a memory, which ends with the process.
type mount struct {
	*memory
	dead func() bool
}

func (m mount) load() (journal, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.state == nil {
		return journal{}, nil
	}
	return decodeJournal(m.state)
}

func (m mount) change(do func() error) error {
	m.mu.Lock()
	stuck := m.stuck
	m.mu.Unlock()
	if stuck != nil {
		<-stuck
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.full || m.dead() {
		return syscall.ENOSPC
	}
	return do()
}

func (m mount) save(j journal) error {
	return m.change(func() (err error) { m.state, err = encodeJournal(j); return err })
}

func (m mount) keep(kind string, kept *mission.Mission, _ int) error {
	return m.change(func() error { m.kept[kind] = kept.Items; return nil })
}

func (m *memory) with(do func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	do()
}

// personality is a kind of autopilot.
type personality struct {
	name string
	sim.Config
}

var (
	px4       = personality{"px4", sim.Config{Firmware: mission.PX4, Home: &home}}
	oldPX4    = personality{"px4-1.14", sim.Config{Firmware: mission.PX4, Version: sim.PX4v114, Home: &home}}
	arduPilot = personality{"ardupilot", sim.Config{Firmware: mission.ArduPilot, Home: &home}}
)

// rig is a stand-in autopilot with a daemon, a disk and a listening pilot, on
// the fake clock.
type rig struct {
	*testing.T
	autopilot *sim.Autopilot
	profile   mavlink.Profile
	config    Config
	disk      *memory
	faults    sim.Faults
	options   Options
	// spy, if set before start, sees what the daemon sends, and may act on it.
	spy func(mavlink.Message)
	// drop, if set before start, picks messages of the daemon's that get lost.
	drop func(mavlink.Message) bool
	*process

	ctx     context.Context
	workers sync.WaitGroup
	mu      sync.Mutex
	heard   []notice
}

// process is one life of the daemon.
type process struct {
	d    *Daemon
	wire *sim.Cut
	// diskDies, if set, is when the disk stops taking the process's writes.
	diskDies <-chan struct{}
	stop     func()
}

// on runs test with each personality, by default all, in a rig that has not started.
func on(t *testing.T, test func(*rig), kinds ...personality) {
	if kinds == nil {
		kinds = []personality{px4, oldPX4, arduPilot}
	}
	config := testConfig(t, northField)
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) { inRig(t, kind, config, test) })
	}
}

func inRig(t *testing.T, kind personality, config Config, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		r := &rig{
			T: t, autopilot: sim.New(kind.Config), config: config, ctx: ctx,
			profile: mavlink.Profile{Firmware: kind.Firmware, Home: &home},
			disk:    &memory{kept: map[string][]mission.Item{}},
		}
		if os.Getenv("DAEMON_TEST_LOG") != "" {
			r.options.Logger = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelDebug}))
		}
		defer r.workers.Wait()
		defer cancel()
		defer r.kill()
		r.listen()
		test(r)
	})
}

// plug adds a link to the autopilot.
func (r *rig) plug(faults sim.Faults) mavlink.Link {
	near, far := mavlink.Pipe()
	if faults != (sim.Faults{}) {
		far = sim.Lossy(far, faults)
	}
	r.workers.Go(func() {
		defer far.Close()
		if err := r.autopilot.Serve(r.ctx, far); err != nil {
			r.Error(err)
		}
	})
	return near
}

// listen collects what a ground station would show.
func (r *rig) listen() {
	link := r.plug(sim.Faults{})
	r.workers.Go(func() {
		for {
			p, err := link.Receive(r.ctx)
			if err != nil {
				return
			}
			if text, ok := p.Message.(*mavlink.StatusText); ok && p.Component == mavlink.ComponentCompanion {
				r.mu.Lock()
				r.heard = append(r.heard, notice{text.Severity, text.Text})
				r.mu.Unlock()
			}
		}
	})
}

// spied shows a link's outgoing messages once they have been sent.
type spied struct {
	mavlink.Link
	spy  func(mavlink.Message)
	drop func(mavlink.Message) bool
}

func (s spied) Send(ctx context.Context, p mavlink.Packet) error {
	if s.drop != nil && s.drop(p.Message) {
		return nil
	}
	err := s.Link.Send(ctx, p)
	if s.spy != nil {
		s.spy(p.Message)
	}
	return err
}

func (r *rig) start() {
	p := &process{wire: sim.CutAfter(r.plug(r.faults), -1)}
	p.d = newDaemon(mount{r.disk, func() bool { return closed(p.diskDies) }}, r.config, r.options)
	ctx, cancel := context.WithCancel(r.ctx)
	link, done := spied{p.wire, r.spy, r.drop}, make(chan struct{})
	p.stop = func() { cancel(); r.workers.Go(func() { <-done; p.wire.Close() }) }
	r.process = p
	go func() {
		defer close(done)
		if err := p.d.Run(ctx, link); err != nil {
			r.Error(err)
		}
	}()
}

func closed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// kill is kill -9: nothing more reaches the link or the disk.
func (r *rig) kill() {
	if r.process == nil {
		return
	}
	now := make(chan struct{})
	close(now)
	r.wire.After(0)
	r.disk.with(func() { r.diskDies = now })
	r.stop()
	r.process = nil
}

func (r *rig) restart() {
	r.kill()
	time.Sleep(time.Second)
	r.start()
}

// station connects a ground station on a link of its own, until the test ends.
func (r *rig) station(faults sim.Faults) *mavlink.Vehicle {
	r.Helper()
	v, err := mavlink.Connect(r.ctx, r.plug(faults), mavlink.Options{GroundStation: true})
	must(r, err)
	r.workers.Go(func() { <-r.ctx.Done(); v.Close() })
	return v
}

// upload stores a mission as a pilot would, and returns it as it is stored.
func (r *rig) upload(items []mission.Item) []mission.Item {
	r.Helper()
	must(r, r.autopilot.SetMission(items))
	return r.autopilot.Mission()
}
