package sim

import (
	"slices"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// PX4's main mode for automatic flight, and its sub-modes.
const (
	px4Auto    = 4
	px4Hold    = 3
	px4Mission = 4
	px4Return  = 5
)

// px4CheckDelay is how long after storing a mission PX4 checks its feasibility.
const px4CheckDelay = 10 * time.Millisecond

// px4 behaves as PX4.
type px4 struct {
	*Autopilot
	links  []*px4Link
	ids    [3]uint32
	events eventLog
	auth   armAuthorization

	checkAt time.Time // zero when no feasibility check is pending
	valid   bool
	state   mavlink.MissionState
}

func newPX4(a *Autopilot) *px4 { return &px4{Autopilot: a, state: mavlink.MissionStateNone} }

func (a *px4) firstSeq() int { return 0 }

func (a *px4) flyable() bool { return a.valid }

func (a *px4) homeChanged() { a.checkFeasibility() }

func (a *px4) reboot() {
	a.endAuthorization(false, "")
	*a = px4{Autopilot: a.Autopilot, ids: a.ids, state: mavlink.MissionStateNone}
}

// defaultStreams is a thin share of the real ones, to keep simulated runs cheap.
func (a *px4) defaultStreams() []stream {
	return []stream{
		{id: idMissionCurrent, interval: time.Second},
		{id: idPosition, interval: time.Second},
		{id: idLandedState, interval: time.Second},
		{id: idHome, interval: 2 * time.Second},
		{id: idEventSequence, interval: 3 * time.Second},
	}
}

func (a *px4) version() *mavlink.AutopilotVersion {
	const official = 255
	return &mavlink.AutopilotVersion{Capabilities: 59647, FlightSWVersion: 1<<24 | uint32(a.cfg.Version)<<16 | official}
}

func (a *px4) limits() flightLimits {
	if airframeOf(a.cfg.Vehicle) != multicopter {
		return flightLimits{
			cruise: a.param("FW_AIRSPD_TRIM"), top: a.param("FW_AIRSPD_MAX"), returnHeight: a.param("RTL_RETURN_ALT"),
			climb: a.param("FW_T_CLMB_R_SP"), descent: a.param("FW_T_SINK_R_SP"),
		}
	}
	return flightLimits{
		cruise: a.param("MPC_XY_CRUISE"), top: a.param("MPC_XY_VEL_MAX"), returnHeight: a.param("RTL_RETURN_ALT"),
		climb: a.param("MPC_Z_V_AUTO_UP"), descent: a.param("MPC_Z_V_AUTO_DN"),
	}
}

func (a *px4) setMode(main, sub float32) (mode, bool) {
	switch {
	case main == px4Auto && sub == px4Mission:
		return modeMission, a.valid || !a.flight.armed
	case main == px4Auto && sub == px4Return:
		return modeReturn, true
	}
	return modeHold, true
}

func (a *px4) customMode() uint32 {
	return px4Auto<<16 | [...]uint32{modeHold: px4Hold, modeMission: px4Mission, modeReturn: px4Return}[a.flight.mode]<<24
}

// wireID returns an id as it goes on the wire.
func (a *px4) wireID(id uint32) uint32 {
	if a.cfg.Version < PX4v115 {
		return 0
	}
	return id
}

// updateState has PX4's flaw: outside Mission mode, with an active index
// above 0 and nothing reached, the old state stays.
func (a *px4) updateState() {
	switch f := &a.flight; {
	case !a.valid:
		a.state = mavlink.MissionStateNone
	case f.finished:
		a.state = mavlink.MissionStateComplete
	case f.mode == modeMission:
		a.state = mavlink.MissionStateActive
	case f.started:
		a.state = mavlink.MissionStatePaused
	case f.current == 0:
		a.state = mavlink.MissionStateNotStarted
	}
}

func (a *px4) missionCurrent(p *port) *mavlink.MissionCurrent {
	m := &mavlink.MissionCurrent{Seq: uint16(a.flight.current)}
	if a.cfg.Version < PX4v115 {
		return m
	}
	m.MissionID, m.FenceID, m.RallyPointsID = a.ids[0], a.ids[1], a.ids[2]
	if m.Total = uint16(len(a.lists[mavlink.MissionTypeMission])); m.Total == 0 {
		m.Total = mavlink.NoMissionTotal
	}
	if a.cfg.Version < PX4v117 || p == nil {
		return m
	}
	a.updateState()
	m.MissionState, m.MissionMode = a.state, 2-flag(a.flight.mode == modeMission)
	if l := a.linkOf(p); l.stale != mavlink.MissionStateUnknown {
		m.MissionState, l.stale = l.stale, mavlink.MissionStateUnknown
	}
	return m
}

func (a *px4) capacity(list mavlink.MissionType) int {
	if list > mavlink.MissionTypeRally {
		return 0
	}
	return [...]int{a.cfg.Capacity, 64, 32}[list]
}

func (a *px4) store(list mavlink.MissionType, items []mission.Item) mavlink.MissionResult {
	var id uint32
	stored, result := acceptAll(items, a.capacity(list), func(it mission.Item) (mission.Item, mavlink.MissionResult) {
		id = px4Checksum(id, it)
		return a.accept(list, it)
	})
	if result == mavlink.MissionAccepted {
		a.commit(nil, list, stored, id, 0)
		if !a.checkAt.IsZero() {
			a.checkFeasibility()
		}
	}
	return result
}

// commit replaces a list at once, unless it is the same. via is the link that
// it came by, if any. current is the item to make active, or -1 to keep the index.
func (a *px4) commit(via *px4Link, list mavlink.MissionType, items []mission.Item, id uint32, current int) {
	if id == a.ids[list] && a.cfg.Version >= PX4v115 {
		return
	}
	a.lists[list], a.ids[list] = items, id
	if list != mavlink.MissionTypeRally {
		a.checkAt = a.now.Add(px4CheckDelay)
	}
	if list != mavlink.MissionTypeMission {
		return
	}
	// Real PX4 only sometimes reports a new id with the old state. Here every
	// link's first report does, so that no client gets by on luck.
	a.updateState()
	for _, p := range a.ports {
		l := a.linkOf(p)
		if len(items) > 0 {
			l.stale = a.state
		}
		if a.cfg.Version < PX4v115 && l != via {
			// With no ids, an unasked count is the only sign of the change.
			a.sendCount(l.partner, list, 0)
		}
	}
	if current < 0 {
		current = max(0, min(a.flight.current, len(items)-1))
	}
	a.flight.goTo(current)
	a.flight.started, a.flight.jumps = false, nil
}

func (a *px4) tick() (next time.Time) {
	if !a.checkAt.IsZero() && !a.checkAt.After(a.now) {
		a.checkFeasibility()
	}
	next = earlier(a.checkAt, a.tickAuthorization())
	for _, l := range a.links {
		next = earlier(next, l.tick())
	}
	a.links = slices.DeleteFunc(a.links, func(l *px4Link) bool {
		return l.phase == px4Idle && !slices.Contains(a.ports, l.partner.port)
	})
	return next
}
