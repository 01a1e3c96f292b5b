package sim

import (
	"math"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// ArduCopter's flight modes.
const (
	copterStabilize = 0
	copterAuto      = 3
	copterGuided    = 4
	copterLoiter    = 5
	copterRTL       = 6
)

// ardupilot behaves as ArduCopter 4.7.
type ardupilot struct {
	*Autopilot
	// open holds each list's upload, or nil. All links share them.
	open [3]*ardupilotUpload
}

func (a *ardupilot) firstSeq() int { return 1 }

func (a *ardupilot) flyable() bool { return len(a.lists[mavlink.MissionTypeMission]) > 1 }

// homeChanged has nothing to do: slot 0 is read from home when it is asked for.
func (a *ardupilot) homeChanged() {}

func (a *ardupilot) defaultStreams() []stream { return nil }

func (a *ardupilot) reboot() {
	*a = ardupilot{Autopilot: a.Autopilot}
	a.flight.current = 0
}

func (a *ardupilot) version() *mavlink.AutopilotVersion {
	return &mavlink.AutopilotVersion{Capabilities: 64463, FlightSWVersion: 4<<24 | 7<<16}
}

func (a *ardupilot) limits() flightLimits {
	return flightLimits{
		cruise: a.param("WPNAV_SPEED") / 100, top: math.Inf(1), returnHeight: a.param("RTL_ALT") / 100,
		climb: a.param("WPNAV_SPEED_UP") / 100, descent: a.param("WPNAV_SPEED_DN") / 100,
	}
}

func (a *ardupilot) setMode(main, _ float32) (mode, bool) {
	switch main {
	case copterAuto:
		return modeMission, true
	case copterRTL:
		return modeReturn, true
	}
	return modeHold, main == copterStabilize || main == copterGuided || main == copterLoiter
}

func (a *ardupilot) customMode() uint32 {
	return [...]uint32{modeHold: copterLoiter, modeMission: copterAuto, modeReturn: copterRTL}[a.flight.mode]
}

func (a *ardupilot) running() bool { return a.flight.armed && a.flight.mode == modeMission }

func (a *ardupilot) missionCurrent(*port) *mavlink.MissionCurrent {
	m := &mavlink.MissionCurrent{
		Seq: uint16(a.flight.current), Total: uint16(max(0, len(a.lists[mavlink.MissionTypeMission])-1)),
	}
	switch {
	case !a.flyable():
		m.MissionState = mavlink.MissionStateNone
	case a.flight.finished:
		m.MissionState = mavlink.MissionStateComplete
	case a.running():
		m.MissionState, m.MissionMode = mavlink.MissionStateActive, 1
	default:
		m.MissionState = mavlink.MissionStateNotStarted
	}
	return m
}

// setCurrent moves the active index, taking home to mean the first item.
func (a *ardupilot) setCurrent(p *port, seq int) bool {
	if !a.flyable() || seq < 0 || seq >= len(a.lists[mavlink.MissionTypeMission]) {
		return false
	}
	a.flight.goTo(max(seq, 1))
	a.sendStatus(p, idMissionCurrent)
	return true
}

func (a *ardupilot) capacity(list mavlink.MissionType) int {
	return [...]int{a.cfg.Capacity, 84, 10}[list]
}

// write replaces a stored list. A new length is announced as a parameter.
func (a *ardupilot) write(list mavlink.MissionType, items []mission.Item) {
	resized := len(items) != len(a.lists[list])
	a.lists[list] = items
	if resized {
		name := [...]string{"MIS_TOTAL", "FENCE_TOTAL", "RALLY_TOTAL"}[list]
		a.changeParam(a.paramIndex(name), float64(len(items)))
	}
}

func (a *ardupilot) store(list mavlink.MissionType, items []mission.Item) mavlink.MissionResult {
	stored, result := acceptAll(items, a.capacity(list), func(it mission.Item) (mission.Item, mavlink.MissionResult) {
		return ardupilotAccept(list, it, len(items))
	})
	if result != mavlink.MissionAccepted {
		return result
	}
	a.write(list, stored)
	if list == mavlink.MissionTypeMission && !a.flight.armed {
		a.flight.goTo(0)
	}
	return result
}

// homeItem is what slot 0 reads as, whatever was written there.
func (a *ardupilot) homeItem() mission.Item {
	it := mission.Item{Command: mission.CmdWaypoint, AutoContinue: true}
	if a.home != nil {
		it = it.At(a.home.Position)
		it.Z = fromCentimetres(toInt32(a.home.Altitude * 100))
	}
	return it
}
