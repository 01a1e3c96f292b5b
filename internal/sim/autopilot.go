// Package sim is a stand-in autopilot. It speaks the mission, parameter and
// command protocols as PX4 or ArduPilot does, faults included, and flies its
// mission in straight lines. It shares no logic with the MAVLink client, whose
// test it is, and it runs on the fake clock of testing/synctest.
package sim

import (
	"cmp"
	"sync"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// Version is the minor number of a PX4 1.x release.
type Version uint8

// The PX4 releases that differ in what a companion sees.
const (
	PX4v114 Version = 14 // no ids, and the first waypoint must be within 900 m
	PX4v115 Version = 15 // ids
	PX4v116 Version = 16 // a far first waypoint is only a warning
	PX4v117 Version = 17 // mission_state
	PX4v118 Version = 18 // refuses values in unused parameters
)

// Config describes a stand-in. The zero value is PX4 1.18 with no position fix.
type Config struct {
	// Firmware is mission.ArduPilot; anything else means PX4.
	Firmware mission.Firmware
	// Version applies to PX4. 0 means the newest.
	Version Version
	// System is the MAVLink system id. 0 means 1.
	System uint8
	// Vehicle picks the airframe's parameters, and is the type in heartbeats. 0 means
	// a quadrotor. An ArduPilot VTOL is a QuadPlane, whose heartbeat says fixed wing.
	Vehicle mission.VehicleType
	// Home is where the vehicle stands. Nil means no fix until SetHome.
	Home *mission.Home
	// HomeDelay is how long after each boot home becomes known.
	HomeDelay time.Duration
	// Capacity is the most mission items it stores, ArduPilot's home slot
	// included. 0 means 650 for ArduPilot and 10,000 for PX4.
	Capacity int
	// Telemetry streams 400 messages a second on every link, as PX4's onboard
	// link does.
	Telemetry bool
	// NoFTP leaves out ArduPilot's file transfer, as builds for small boards do.
	NoFTP bool
	// Terrain gives ArduPilot's height of the ground above sea level, or NaN where it
	// has no data. Nil means no data anywhere.
	Terrain func(mission.Position) float64
}

// bootTime is how long a rebooting autopilot is silent.
const bootTime = 3 * time.Second

// firmware is what differs between PX4 and ArduPilot. Its methods run with the
// Autopilot locked.
type firmware interface {
	// transfer handles a message of the mission protocol, and ignores others.
	transfer(from station, m mavlink.Message)
	// store replaces a list as a whole upload by a ground station would.
	store(list mavlink.MissionType, items []mission.Item) mavlink.MissionResult
	// tick does what is due, and returns when it is next needed (zero for never).
	tick() time.Time
	// firstSeq is the sequence number of the first item that is not home.
	firstSeq() int
	flyable() bool
	homeChanged()
	// setMode answers DO_SET_MODE.
	setMode(main, sub float32) (mode, bool)
	customMode() uint32
	missionCurrent(p *port) *mavlink.MissionCurrent
	version() *mavlink.AutopilotVersion
	defaultStreams() []stream
	limits() flightLimits
	// reboot forgets what is not kept in storage.
	reboot()
}

// Autopilot is a stand-in autopilot. Its methods are safe for concurrent use.
//
// It has no goroutine of its own: whoever takes the lock first brings it up to
// the present, so it also flies and times out while no link is served.
type Autopilot struct {
	cfg Config
	fw  firmware

	mu    sync.Mutex
	now   time.Time
	boot  time.Time // in the future during a reboot
	timer *time.Timer
	ports []*port

	// lists holds mission, fence and rally items, numbered as on the wire.
	lists   [3][]mission.Item
	uploads int
	params  []param
	home    *mission.Home // nil until known
	flight  flight
	// fenceSwitch turns ArduPilot's fence on, whatever FENCE_ENABLE says.
	fenceSwitch bool
}

// New returns a booted autopilot with nothing stored.
func New(c Config) *Autopilot {
	c.System = cmp.Or(c.System, 1)
	c.Vehicle = cmp.Or(c.Vehicle, mavlink.TypeQuadrotor)
	c.Version = cmp.Or(c.Version, PX4v118)
	a := &Autopilot{cfg: c, now: time.Now()}
	a.boot = a.now
	if c.Firmware == mission.ArduPilot {
		a.cfg.Capacity = cmp.Or(c.Capacity, 650)
		a.fw, a.params = &ardupilot{Autopilot: a}, ardupilotParams(c.Vehicle)
	} else {
		a.cfg.Firmware, a.cfg.Capacity = mission.PX4, cmp.Or(c.Capacity, 10000)
		a.fw, a.params = newPX4(a), px4Params(c.Version, c.Vehicle)
	}
	if c.Home != nil {
		a.placeAt(*c.Home)
	}
	return a
}

// lock takes the lock and catches up with the clock.
func (a *Autopilot) lock() {
	a.mu.Lock()
	now := time.Now()
	elapsed := now.Sub(a.now)
	a.now = now
	if a.booting() {
		return
	}
	if a.home == nil && a.cfg.Home != nil && a.uptime() >= a.cfg.HomeDelay {
		a.learnHome()
	}
	a.fw.tick()
	a.fly(elapsed.Seconds())
}

// unlock sends the stream messages that are due, sets the timer for whatever
// comes next, and releases the lock.
func (a *Autopilot) unlock() {
	defer a.mu.Unlock()
	if len(a.ports) == 0 {
		if a.timer != nil {
			a.timer.Stop()
		}
		return
	}
	next := a.boot
	if !a.booting() {
		next = earlier(a.now.Add(time.Second), a.fw.tick())
		for _, p := range a.ports {
			next = earlier(next, a.sendStreams(p))
		}
	}
	if a.timer == nil {
		a.timer = time.AfterFunc(next.Sub(a.now), func() { a.lock(); a.unlock() })
		return
	}
	a.timer.Reset(next.Sub(a.now))
}

// earlier returns the first of two times, where zero means never.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

func (a *Autopilot) booting() bool { return a.now.Before(a.boot) }

func (a *Autopilot) uptime() time.Duration { return a.now.Sub(a.boot) }

func (a *Autopilot) bootMillis() uint32 { return uint32(a.uptime().Milliseconds()) }

func (a *Autopilot) restart() {
	a.boot = a.now.Add(bootTime)
	a.home = nil
	a.flight = flight{position: a.flight.position, current: a.flight.current}
	a.fw.reboot()
	for _, p := range a.ports {
		p.streams = a.initialStreams()
	}
}

func (a *Autopilot) learnHome() {
	a.home = a.cfg.Home
	a.fw.homeChanged()
	a.broadcast(a.homePosition())
}
