// Package mavcmd names the MAVLink mission commands, and holds what is true of
// each whichever autopilot runs it. What a firmware stores of a command is in
// package mavlink, and how it flies one is in package mission.
package mavcmd

// Facts describes a command. The zero value is an action that is not known.
type Facts struct {
	// Name is in plain words, for the pilot. It is empty for rare commands.
	Name string

	// Navigation marks a NAV command: the mission waits until it is done.
	Navigation bool
	// Diverts marks another command that takes charge of where the vehicle goes.
	Diverts bool
	// MayDivert marks an action whose effect the mission does not tell, and which
	// may be a change of flight mode.
	MayDivert bool
	// Destination says that the item's position is a place that is flown to.
	Destination bool
	// Takeoff, Landing and Loiter mark the kinds of destination.
	Takeoff, Landing, Loiter bool
	// HoldParam and RadiusParam give the parameter, counted from 1, that holds the
	// seconds to stay and the radius of the circle. They are 0 if there is none.
	HoldParam, RadiusParam int

	// Jump marks a command that goes on at another item.
	Jump bool
	// Entry marks the start of a sequence that a failsafe, a script or the pilot
	// can switch to.
	Entry bool
	// Anywhere says that it does not matter where the action runs. It does for a
	// servo, a gripper or a photograph, and is taken to for unknown commands.
	Anywhere bool
	// PlainXY says that the fifth and sixth parameters are no position, although
	// ArduPilot's tools give the item a global frame.
	PlainXY bool
	// VTOL marks a command that only a VTOL can run.
	VTOL bool
	// FenceOrRally marks a command that belongs in those lists, not in a mission.
	FenceOrRally bool
}

// Steers reports whether the command takes charge of where the vehicle goes.
func (f *Facts) Steers() bool { return f.Navigation || f.Diverts }

// Of returns the facts about a command. The caller must not change them.
func Of[Command ~uint16](c Command) *Facts {
	switch {
	case int(c) < len(common):
		return common[c]
	case table[uint16(c)] != nil:
		return table[uint16(c)]
	}
	return &unknownAction
}

var unknownAction, unknownNavigation = Facts{}, Facts{Navigation: true}

// common spares the commands that fill most missions a look-up in the map.
var common = func() (facts [256]*Facts) {
	for c := range facts {
		switch facts[c] = table[uint16(c)]; {
		case facts[c] != nil:
		case c <= NavLast:
			facts[c] = &unknownNavigation
		default:
			facts[c] = &unknownAction
		}
	}
	return facts
}()

var table = map[uint16]*Facts{
	Waypoint:        {Name: "waypoint", Navigation: true, Destination: true, HoldParam: 1},
	SplineWaypoint:  {Name: "spline waypoint", Navigation: true, Destination: true, HoldParam: 1},
	LoiterUnlimited: {Name: "unlimited loiter", Navigation: true, Destination: true, Loiter: true, RadiusParam: 3},
	LoiterTurns:     {Name: "loiter turns", Navigation: true, Destination: true, Loiter: true, RadiusParam: 3},
	LoiterTime:      {Name: "timed loiter", Navigation: true, Destination: true, Loiter: true, RadiusParam: 3, HoldParam: 1},
	LoiterToAlt:     {Name: "loiter to altitude", Navigation: true, Destination: true, Loiter: true, RadiusParam: 2},
	Takeoff:         {Name: "takeoff", Navigation: true, Destination: true, Takeoff: true},
	VTOLTakeoff:     {Name: "VTOL takeoff", Navigation: true, Destination: true, Takeoff: true, VTOL: true},
	Land:            {Name: "land", Navigation: true, Destination: true, Landing: true},
	VTOLLand:        {Name: "VTOL land", Navigation: true, Destination: true, Landing: true, VTOL: true},
	PayloadPlace:    {Name: "place payload", Navigation: true, Destination: true},

	ReturnToLaunch:       {Name: "return to launch", Navigation: true},
	Delay:                {Name: "delay", Navigation: true},
	ContinueAndChangeAlt: {Name: "continue and change altitude", Navigation: true},
	AltitudeWait:         {Name: "altitude wait", Navigation: true},
	GuidedEnable:         {Name: "guided mode", Navigation: true},
	SetYawSpeed:          {Navigation: true},
	ScriptTime:           {Name: "script", Navigation: true, PlainXY: true},
	AttitudeTime:         {Name: "timed attitude", Navigation: true, PlainXY: true},
	SetMode:              {Name: "set mode", Diverts: true},
	GoAround:             {Name: "go around", Diverts: true},
	Reposition:           {Name: "reposition", Diverts: true},

	Jump:            {Name: "jump", Jump: true},
	JumpToTag:       {Name: "jump to tag", Jump: true},
	JumpTag:         {Name: "jump tag", Entry: true, Anywhere: true},
	LandStart:       {Name: "landing start", Entry: true, Anywhere: true},
	ReturnPathStart: {Name: "return path start", Entry: true, Anywhere: true},

	ConditionDelay:    {Name: "condition delay", Anywhere: true},
	ConditionDistance: {Name: "condition distance", Anywhere: true},
	ConditionGate:     {Name: "condition gate", Anywhere: true},
	ConditionYaw:      {Name: "yaw", Anywhere: true},
	ChangeSpeed:       {Name: "change speed", Anywhere: true},
	VTOLTransition:    {Name: "VTOL transition", Anywhere: true, VTOL: true},
	SetHome:           {Name: "set home"},

	NavROI:                 {Name: "region of interest", Anywhere: true},
	SetROI:                 {Name: "region of interest", Anywhere: true},
	SetROILocation:         {Name: "region of interest", Anywhere: true},
	SetROIWPNextOffset:     {Name: "region of interest offset", Anywhere: true},
	SetROINone:             {Name: "cancel region of interest", Anywhere: true},
	MountConfigure:         {Name: "configure mount", Anywhere: true},
	MountControl:           {Name: "point mount", Anywhere: true},
	GimbalManagerPitchYaw:  {Name: "point gimbal", Anywhere: true, PlainXY: true},
	GimbalManagerConfigure: {Name: "configure gimbal", Anywhere: true},

	DigicamConfigure:      {Name: "configure camera", Anywhere: true, PlainXY: true},
	DigicamControl:        {Name: "trigger camera", PlainXY: true},
	SetCamTriggerDistance: {Name: "camera trigger distance", Anywhere: true},
	SetCamTriggerInterval: {Name: "camera trigger interval", Anywhere: true},
	SetCameraMode:         {Name: "camera mode", Anywhere: true},
	SetCameraZoom:         {Name: "camera zoom", Anywhere: true},
	SetCameraFocus:        {Name: "camera focus", Anywhere: true},
	ImageStartCapture:     {Name: "start image capture"},
	ImageStopCapture:      {Name: "stop image capture", Anywhere: true},
	VideoStartCapture:     {Name: "start video", Anywhere: true},
	VideoStopCapture:      {Name: "stop video", Anywhere: true},

	AuxFunction:       {Name: "auxiliary function", MayDivert: true},
	SendScriptMessage: {Name: "script message", MayDivert: true},

	SetRelay:    {Name: "set relay"},
	SetServo:    {Name: "set servo"},
	SetActuator: {Name: "set actuator"},
	Parachute:   {Name: "parachute"},
	Gripper:     {Name: "gripper"},
	Winch:       {Name: "winch"},

	FenceReturnPoint:   {Name: "fence return point", FenceOrRally: true},
	FenceKeepInVertex:  {Name: "keep-in vertex", FenceOrRally: true},
	FenceKeepOutVertex: {Name: "keep-out vertex", FenceOrRally: true},
	FenceKeepInCircle:  {Name: "keep-in circle", FenceOrRally: true},
	FenceKeepOutCircle: {Name: "keep-out circle", FenceOrRally: true},
	RallyPoint:         {Name: "rally point", FenceOrRally: true},
}
