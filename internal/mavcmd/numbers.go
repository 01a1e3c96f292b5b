package mavcmd

// The MAV_CMD numbers, named as in MAVLink without the prefixes NAV and DO. They
// are untyped, so that they serve as a mission.Command and on the wire alike.
const (
	Waypoint             = 16
	LoiterUnlimited      = 17
	LoiterTurns          = 18
	LoiterTime           = 19
	ReturnToLaunch       = 20
	Land                 = 21
	Takeoff              = 22
	ContinueAndChangeAlt = 30
	LoiterToAlt          = 31
	NavROI               = 80
	SplineWaypoint       = 82
	AltitudeWait         = 83
	VTOLTakeoff          = 84
	VTOLLand             = 85
	GuidedEnable         = 92
	Delay                = 93
	PayloadPlace         = 94
	NavLast              = 95

	ConditionDelay     = 112
	ConditionChangeAlt = 113
	ConditionDistance  = 114
	ConditionYaw       = 115

	SetMode               = 176
	Jump                  = 177
	ChangeSpeed           = 178
	SetHome               = 179
	SetRelay              = 181
	RepeatRelay           = 182
	SetServo              = 183
	RepeatServo           = 184
	SetActuator           = 187
	ReturnPathStart       = 188
	LandStart             = 189
	GoAround              = 191
	Reposition            = 192
	PauseContinue         = 193
	SetReverse            = 194
	SetROILocation        = 195
	SetROIWPNextOffset    = 196
	SetROINone            = 197
	ControlVideo          = 200
	SetROI                = 201
	DigicamConfigure      = 202
	DigicamControl        = 203
	MountConfigure        = 204
	MountControl          = 205
	SetCamTriggerDistance = 206
	FenceEnable           = 207
	Parachute             = 208
	InvertedFlight        = 210
	Gripper               = 211
	AutotuneEnable        = 212
	SetYawSpeed           = 213
	SetCamTriggerInterval = 214
	SetResumeRepeatDist   = 215
	Sprayer               = 216
	SendScriptMessage     = 217
	AuxFunction           = 218
	GuidedLimits          = 222
	EngineControl         = 223
	ObliqueSurvey         = 260
	ComponentArmDisarm    = 400

	SetCameraMode          = 530
	SetCameraZoom          = 531
	SetCameraFocus         = 532
	SetCameraSource        = 534
	JumpTag                = 600
	JumpToTag              = 601
	GimbalManagerPitchYaw  = 1000
	GimbalManagerConfigure = 1001
	ImageStartCapture      = 2000
	ImageStopCapture       = 2001
	TriggerControl         = 2003
	VideoStartCapture      = 2500
	VideoStopCapture       = 2501
	VTOLTransition         = 3000
	ConditionGate          = 4501

	FenceReturnPoint   = 5000
	FenceKeepInVertex  = 5001
	FenceKeepOutVertex = 5002
	FenceKeepInCircle  = 5003
	FenceKeepOutCircle = 5004
	RallyPoint         = 5100

	// UserFirst and UserLast bound the commands that are left for users to define.
	UserFirst = 31000
	UserLast  = 31014

	Winch        = 42600
	ScriptTime   = 42702
	AttitudeTime = 42703
)
