package mission

import "fmt"

// Command is a MAV_CMD.
type Command uint16

// The commands that decide where a vehicle flies. Items may hold any other.
const (
	CmdWaypoint        Command = 16
	CmdLoiterUnlimited Command = 17
	CmdLoiterTurns     Command = 18
	CmdLoiterTime      Command = 19
	CmdReturnToLaunch  Command = 20
	CmdLand            Command = 21
	CmdTakeoff         Command = 22
	CmdLoiterToAlt     Command = 31
	CmdSplineWaypoint  Command = 82
	CmdVTOLTakeoff     Command = 84
	CmdVTOLLand        Command = 85
	CmdDelay           Command = 93
	CmdJump            Command = 177
	CmdChangeSpeed     Command = 178
	CmdSetHome         Command = 179
	CmdLandStart       Command = 189
	CmdJumpTag         Command = 600
	CmdJumpToTag       Command = 601
)

// The commands of fence and rally lists.
const (
	CmdFenceReturnPoint   Command = 5000
	CmdFenceKeepInVertex  Command = 5001
	CmdFenceKeepOutVertex Command = 5002
	CmdFenceKeepInCircle  Command = 5003
	CmdFenceKeepOutCircle Command = 5004
	CmdRallyPoint         Command = 5100
)

const (
	cmdContinueAndChangeAlt Command = 30
	cmdNavROI               Command = 80
	cmdAltitudeWait         Command = 83
	cmdGuidedEnable         Command = 92
	cmdPayloadPlace         Command = 94
	cmdLastNavigation       Command = 95
	cmdConditionDelay       Command = 112
	cmdConditionDistance    Command = 114
	cmdSetMode              Command = 176
	cmdReturnPathStart      Command = 188
	cmdGoAround             Command = 191
	cmdReposition           Command = 192
	cmdROILocation          Command = 195
	cmdROI                  Command = 201
	cmdTriggerDistance      Command = 206
	cmdTriggerInterval      Command = 214
	cmdStartImages          Command = 2000
	cmdStopImages           Command = 2001
	cmdStartVideo           Command = 2500
	cmdStopVideo            Command = 2501
	cmdVTOLTransition       Command = 3000
	cmdConditionGate        Command = 4501
	cmdScriptTime           Command = 42702
	cmdAttitudeTime         Command = 42703
)

var commandNames = map[Command]string{
	CmdWaypoint:             "waypoint",
	CmdLoiterUnlimited:      "unlimited loiter",
	CmdLoiterTurns:          "loiter turns",
	CmdLoiterTime:           "timed loiter",
	CmdReturnToLaunch:       "return to launch",
	CmdLand:                 "land",
	CmdTakeoff:              "takeoff",
	cmdContinueAndChangeAlt: "continue and change altitude",
	CmdLoiterToAlt:          "loiter to altitude",
	cmdNavROI:               "region of interest",
	CmdSplineWaypoint:       "spline waypoint",
	cmdAltitudeWait:         "altitude wait",
	CmdVTOLTakeoff:          "VTOL takeoff",
	CmdVTOLLand:             "VTOL land",
	cmdGuidedEnable:         "guided mode",
	CmdDelay:                "delay",
	cmdPayloadPlace:         "place payload",
	cmdConditionDelay:       "condition delay",
	cmdConditionDistance:    "condition distance",
	115:                     "yaw",
	cmdSetMode:              "set mode",
	CmdJump:                 "jump",
	CmdChangeSpeed:          "change speed",
	CmdSetHome:              "set home",
	181:                     "set relay",
	183:                     "set servo",
	187:                     "set actuator",
	cmdReturnPathStart:      "return path start",
	CmdLandStart:            "landing start",
	cmdGoAround:             "go around",
	cmdReposition:           "reposition",
	cmdROILocation:          "region of interest",
	196:                     "region of interest offset",
	197:                     "cancel region of interest",
	cmdROI:                  "region of interest",
	202:                     "configure camera",
	203:                     "trigger camera",
	204:                     "configure mount",
	205:                     "point mount",
	cmdTriggerDistance:      "camera trigger distance",
	208:                     "parachute",
	211:                     "gripper",
	cmdTriggerInterval:      "camera trigger interval",
	530:                     "camera mode",
	531:                     "camera zoom",
	532:                     "camera focus",
	CmdJumpTag:              "jump tag",
	CmdJumpToTag:            "jump to tag",
	1000:                    "point gimbal",
	1001:                    "configure gimbal",
	cmdStartImages:          "start image capture",
	cmdStopImages:           "stop image capture",
	cmdStartVideo:           "start video",
	cmdStopVideo:            "stop video",
	cmdVTOLTransition:       "VTOL transition",
	cmdConditionGate:        "condition gate",
	CmdFenceReturnPoint:     "fence return point",
	CmdFenceKeepInVertex:    "keep-in vertex",
	CmdFenceKeepOutVertex:   "keep-out vertex",
	CmdFenceKeepInCircle:    "keep-in circle",
	CmdFenceKeepOutCircle:   "keep-out circle",
	CmdRallyPoint:           "rally point",
	42600:                   "winch",
	cmdScriptTime:           "script",
	cmdAttitudeTime:         "timed attitude",
}

// String returns the command's name in plain words, or "command 31010".
func (c Command) String() string {
	if name, ok := commandNames[c]; ok {
		return name
	}
	return fmt.Sprintf("command %d", uint16(c))
}
