package mavlink

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// Component ids (MAV_COMPONENT). As a target, 0 means every component.
const (
	ComponentAutopilot     = 1
	ComponentGroundStation = 190
	ComponentCompanion     = 191
)

// Values of a Heartbeat's fields.
const (
	TypeQuadrotor         = 2  // Type
	TypeGroundStation     = 6  // Type
	TypeOnboardController = 18 // Type
	AutopilotInvalid      = 8  // Autopilot, from what is not a flight controller
	ModeFlagCustom        = 1  // a bit of BaseMode
	ModeFlagArmed         = 128
	StatusStandby         = 3 // SystemStatus
	StatusActive          = 4
)

// Commands for CommandLong.
const (
	CmdSetMode            mission.Command = mavcmd.SetMode
	CmdReboot             mission.Command = 246
	CmdMissionStart       mission.Command = 300
	CmdArmDisarm          mission.Command = mavcmd.ComponentArmDisarm
	CmdSetMessageInterval mission.Command = 511
	CmdRequestMessage     mission.Command = 512
)

// NoMissionTotal is MissionCurrent's Total when no mission is stored.
const NoMissionTotal = 65535

// MissionType says which stored list a transfer is about (MAV_MISSION_TYPE).
type MissionType uint8

// The stored lists. MissionTypeAll is for MissionClearAll only.
const (
	MissionTypeMission MissionType = 0
	MissionTypeFence   MissionType = 1
	MissionTypeRally   MissionType = 2
	MissionTypeAll     MissionType = 255
)

// MissionResult is the result in a MissionAck (MAV_MISSION_RESULT).
type MissionResult uint8

// The results of a transfer.
const (
	MissionAccepted MissionResult = iota
	MissionError
	MissionUnsupportedFrame
	MissionUnsupported
	MissionNoSpace
	MissionInvalid
	MissionInvalidParam1
	MissionInvalidParam2
	MissionInvalidParam3
	MissionInvalidParam4
	MissionInvalidParam5
	MissionInvalidParam6
	MissionInvalidParam7
	MissionInvalidSequence
	MissionDenied
	MissionCancelled
)

// String returns the result in words, such as "no space".
func (r MissionResult) String() string {
	if r >= MissionInvalidParam1 && r <= MissionInvalidParam7 {
		return fmt.Sprintf("invalid parameter %d", r-MissionInvalidParam1+1)
	}
	return enumName(uint8(r), []string{
		"accepted", "error", "unsupported frame", "unsupported command", "no space", "invalid",
		MissionInvalidSequence: "invalid sequence", "denied", "cancelled",
	})
}

// MissionState is the progress of the stored mission (MISSION_STATE).
type MissionState uint8

// The states of a mission. PX4 reports a rejected one as MissionStateNone.
const (
	MissionStateUnknown MissionState = iota
	MissionStateNone
	MissionStateNotStarted
	MissionStateActive
	MissionStatePaused
	MissionStateComplete
)

// CommandResult is the result in a CommandAck (MAV_RESULT).
type CommandResult uint8

// The results of a command.
const (
	CommandAccepted CommandResult = iota
	CommandTemporarilyRejected
	CommandDenied
	CommandUnsupported
	CommandFailed
	CommandInProgress
)

// String returns the result in words, such as "denied".
func (r CommandResult) String() string {
	return enumName(uint8(r), []string{
		"accepted", "temporarily rejected", "denied", "unsupported", "failed", "in progress",
	})
}

func enumName(value uint8, names []string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return fmt.Sprintf("result %d", value)
}

// Severity ranks a StatusText (MAV_SEVERITY).
type Severity uint8

// The severities, worst first.
const (
	SeverityEmergency Severity = iota
	SeverityAlert
	SeverityCritical
	SeverityError
	SeverityWarning
	SeverityNotice
	SeverityInfo
	SeverityDebug
)

// ParamType is how a parameter is stored (MAV_PARAM_TYPE).
type ParamType uint8

// The parameter types that fit in a ParamValue.
const (
	ParamUint8   ParamType = 1
	ParamInt8    ParamType = 2
	ParamUint16  ParamType = 3
	ParamInt16   ParamType = 4
	ParamUint32  ParamType = 5
	ParamInt32   ParamType = 6
	ParamFloat32 ParamType = 9
)
