package sim

import (
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	cmdSetMissionCurrent mission.Command = 224
	cmdGetHome           mission.Command = 410
	cmdGetCapabilities   mission.Command = 520

	// forceArming, as the second parameter, overrides the arming checks.
	forceArming = 21196
)

// command answers a command. One that arms may have to wait for authorisation,
// even if it is forced.
func (a *Autopilot) command(from station, m *mavlink.CommandLong) {
	if m.Command != mavlink.CmdMissionStart && (m.Command != mavlink.CmdArmDisarm || m.Param1 != 1) {
		a.acknowledge(from, m, a.execute(from, m))
		return
	}
	a.authorize(func(granted bool) {
		result := mavlink.CommandTemporarilyRejected
		if granted {
			result = a.execute(from, m)
		}
		a.acknowledge(from, m, result)
	})
}

func (a *Autopilot) acknowledge(from station, m *mavlink.CommandLong, result mavlink.CommandResult) {
	a.send(from.port, &mavlink.CommandAck{
		TargetSystem: from.system, TargetComponent: from.component, Command: m.Command, Result: result,
	})
	if m.Command == mavlink.CmdReboot && m.Param1 == 1 && result == mavlink.CommandAccepted {
		a.restart()
	}
}

func (a *Autopilot) execute(from station, m *mavlink.CommandLong) mavlink.CommandResult {
	switch m.Command {
	case mavlink.CmdRequestMessage:
		return acceptedIf(a.sendStatus(from.port, uint32(m.Param1)), mavlink.CommandFailed)
	case cmdGetHome:
		return acceptedIf(a.sendStatus(from.port, idHome), mavlink.CommandFailed)
	case cmdGetCapabilities:
		return acceptedIf(a.sendStatus(from.port, idVersion), mavlink.CommandFailed)
	case mavlink.CmdSetMessageInterval:
		return a.setInterval(from.port, uint32(m.Param1), m.Param2)
	case mavlink.CmdReboot:
		return acceptedIf(!a.flight.armed, mavlink.CommandDenied)
	case mavlink.CmdArmDisarm:
		return a.armByCommand(m.Param1 == 1, m.Param2 == forceArming)
	case mavlink.CmdMissionStart:
		return a.startMission()
	case mavlink.CmdSetMode:
		mode, ok := a.fw.setMode(m.Param2, m.Param3)
		if ok {
			a.flight.mode = mode
		}
		return acceptedIf(ok, mavlink.CommandDenied)
	case mission.CmdReturnToLaunch:
		a.flight.mode = modeReturn
		return mavlink.CommandAccepted
	case cmdSetMissionCurrent:
		if ap, ok := a.fw.(*ardupilot); ok {
			return acceptedIf(ap.setCurrent(from.port, int(m.Param1)), mavlink.CommandFailed)
		}
	}
	return mavlink.CommandUnsupported
}

func acceptedIf(ok bool, otherwise mavlink.CommandResult) mavlink.CommandResult {
	if ok {
		return mavlink.CommandAccepted
	}
	return otherwise
}

func (a *Autopilot) armByCommand(arm, force bool) mavlink.CommandResult {
	unready := a.home == nil || a.flight.mode == modeMission && !a.fw.flyable()
	if !force && (arm && unready || !arm && a.flight.height > 0) {
		return mavlink.CommandTemporarilyRejected
	}
	a.setArmed(arm)
	return mavlink.CommandAccepted
}

// startMission arms PX4. ArduPilot must be armed already.
func (a *Autopilot) startMission() mavlink.CommandResult {
	if !a.fw.flyable() || a.cfg.Firmware == mission.ArduPilot && !a.flight.armed {
		return mavlink.CommandDenied
	}
	a.setArmed(true)
	a.flight.mode = modeMission
	return mavlink.CommandAccepted
}
