package mavlink

import (
	"cmp"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// support says whether a firmware takes a command in a mission.
type support uint8

const (
	// untested commands are sent as they are.
	untested support = iota
	supported
	// refused commands are caught before an upload, since a refusal part way
	// through damages ArduPilot's stored mission.
	refused
	// omitted commands are left out of an upload. They only prepare a camera or a
	// gimbal for later items, which on that firmware work without them.
	omitted
)

// storage says how one firmware stores one command.
type storage struct {
	support support
	// position says that the last three parameters are a position.
	position bool
	fields   [7]fieldRule
}

// plain is a command without a position. Parameters past those given are unused.
func plain(fields ...fieldRule) storage {
	s := storage{support: supported}
	copy(s.fields[:], fields)
	return s
}

// located is a command with a position, and up to four other parameters.
func located(fields ...fieldRule) storage {
	s := plain(fields...)
	s.position = true
	s.fields[4], s.fields[5], s.fields[6] = exact, exact, exact
	return s
}

var (
	refuses = storage{support: refused}
	omits   = storage{support: omitted}
	// keepsAll is how PX4 stores a command that it only passes on.
	keepsAll = plain(exact, exact, exact, exact, asFloat32, asFloat32, exact)
)

// commandStorage says how PX4 1.17 and 1.18, and ArduPilot 4.7, store each command.
// arduPlane is set only where Plane differs from Copter. A row's comment names its
// parameters, in order.
//
// PX4 keeps every parameter of a command without a position. Those marked unused
// there are the ones in which 1.18 refuses a value.
var commandStorage = map[mission.Command]struct{ px4, arduPilot, arduPlane storage }{
	mavcmd.Waypoint: { // hold time, acceptance radius, pass-by distance, yaw
		px4: located(exact, exact, unused, wrappedYaw), arduPilot: located(asUint16), arduPlane: located(unused, asUint8, asUint8),
	},
	mavcmd.SplineWaypoint: {px4: refuses, arduPilot: located(asUint16), arduPlane: refuses}, // hold time
	mavcmd.LoiterUnlimited: { // -, -, radius, yaw
		px4: located(unused, unused, exact, wrappedYaw), arduPilot: located(unused, unused, signedRadius),
	},
	mavcmd.LoiterTurns: { // turns, heading required, radius, exit on a tangent
		px4: refuses, arduPilot: located(turnCount, unused, coarseRadius, asBool),
	},
	mavcmd.LoiterTime: { // time, heading required, radius, exit on a tangent
		px4: located(exact, asBool, exact, asBool), arduPilot: located(asUint16, unused, signOnly, asBool),
	},
	mavcmd.LoiterToAlt: { // heading required, radius, -, exit on a tangent
		px4: located(asBool, exact, unused, asBool), arduPilot: located(unused, signedRadius, unused, asBool),
	},
	mavcmd.Land: { // abort altitude, precision mode, -, yaw
		px4: located(keptOrZero, asUint16, unused, wrappedYaw), arduPilot: located(asUint16, unused, unused, signOnly),
	},
	mavcmd.Takeoff:              {px4: located(unused, unused, unused, wrappedYaw), arduPilot: located(asUint16)}, // pitch, -, -, yaw
	mavcmd.VTOLTakeoff:          {px4: located(unused, unused, unused, wrappedYaw), arduPilot: located()},         // -, -, -, yaw
	mavcmd.VTOLLand:             {px4: located(unused, unused, unused, wrappedYaw), arduPilot: located(asUint16)}, // options, -, -, yaw
	mavcmd.PayloadPlace:         {px4: refuses, arduPilot: located(centimetres)},                                  // greatest descent
	mavcmd.ContinueAndChangeAlt: {px4: refuses, arduPilot: located(asUint16)},                                     // climb or descend
	mavcmd.GuidedEnable:         {px4: refuses, arduPilot: located(asUint16)},                                     // enable

	mavcmd.ReturnToLaunch: {px4: plain(), arduPilot: plain()},
	mavcmd.Delay:          {px4: plain(exact, exact, exact, exact), arduPilot: plain(exact, asInt8, asInt8, asInt8)}, // delay, hour, minute, second
	mavcmd.AltitudeWait:   {px4: refuses, arduPilot: plain(exact, exact, asUint8)},                                   // altitude, descent rate, wiggle time
	mavcmd.SetYawSpeed:    {px4: refuses, arduPilot: plain(exact, exact, asUint8)},                                   // yaw, speed, relative
	mavcmd.ScriptTime: { // command, timeout, four arguments
		px4: refuses, arduPilot: plain(asUint8, asUint8, asFloat16, asFloat16, asInt16, asInt16),
	},
	mavcmd.AttitudeTime: { // time, roll, pitch, yaw, climb rate
		px4: refuses, arduPilot: plain(asUint16, asInt16, asInt8, asInt16, asInt16),
	},

	mavcmd.Jump:            {px4: plain(asUint16, asUint16), arduPilot: plain(asUint16, asInt16)}, // item, repeats
	mavcmd.JumpToTag:       {px4: refuses, arduPilot: plain(asUint16, asInt16)},                   // tag, repeats
	mavcmd.JumpTag:         {px4: refuses, arduPilot: plain(asUint16)},                            // tag
	mavcmd.LandStart:       {px4: plain(), arduPilot: located()},
	mavcmd.ReturnPathStart: {px4: refuses, arduPilot: located()},
	mavcmd.GoAround:        {px4: refuses, arduPilot: located()},

	mavcmd.ConditionDelay:    {px4: plain(exact), arduPilot: plain(exact)},                    // delay
	mavcmd.ConditionDistance: {px4: plain(exact), arduPilot: plain(exact)},                    // distance
	mavcmd.ConditionYaw:      {px4: refuses, arduPilot: plain(exact, exact, asInt8, asUint8)}, // angle, rate, direction, relative
	mavcmd.ConditionGate:     {px4: located(), arduPilot: refuses},

	mavcmd.ChangeSpeed:         {px4: plain(exact, exact, exact), arduPilot: plain(asUint8, exact, exact)}, // kind, speed, throttle
	mavcmd.VTOLTransition:      {px4: plain(exact, exact), arduPilot: plain(asUint8)},                      // state, immediate
	mavcmd.SetHome:             {px4: keepsAll, arduPilot: located(asUint16)},                              // use the present position
	mavcmd.GuidedLimits:        {px4: refuses, arduPilot: plain(asUint16, exact, exact, exact)},            // timeout, floor, ceiling, distance
	mavcmd.PauseContinue:       {arduPilot: plain(asUint16)},                                               // continue
	mavcmd.SetReverse:          {arduPilot: plain(asUint16)},                                               // reverse
	mavcmd.FenceEnable:         {px4: refuses, arduPilot: plain(asUint16)},                                 // action
	mavcmd.InvertedFlight:      {px4: refuses, arduPilot: plain(asUint16)},                                 // inverted
	mavcmd.AutotuneEnable:      {arduPilot: plain(asUint16)},                                               // enable
	mavcmd.SetResumeRepeatDist: {px4: refuses, arduPilot: plain(asUint16)},                                 // distance

	mavcmd.SetROI:             {arduPilot: located(asUint16)},                  // mode
	mavcmd.SetROILocation:     {px4: located(), arduPilot: located(asUint16)},  // gimbal
	mavcmd.SetROINone:         {px4: plain(exact), arduPilot: plain(asUint16)}, // gimbal
	mavcmd.SetROIWPNextOffset: {px4: keepsAll, arduPilot: refuses},
	mavcmd.MountControl: { // pitch, roll, yaw, -, -, -, mode
		px4: keepsAll, arduPilot: plain(exact, exact, exact, unused, unused, unused, constant),
	},
	mavcmd.GimbalManagerPitchYaw: { // pitch, yaw, pitch rate, yaw rate, flags, -, gimbal
		px4: keepsAll, arduPilot: plain(asInt8, asInt16, asInt8, asInt8, asUint8, unused, asUint8),
	},
	mavcmd.MountConfigure:         {px4: keepsAll, arduPilot: omits},
	mavcmd.GimbalManagerConfigure: {px4: keepsAll, arduPilot: omits},

	mavcmd.DigicamConfigure: { // mode, shutter, aperture, ISO, exposure, command id, engine cut-off
		px4: refuses, arduPilot: plain(asUint8, asUint16, asUint8, asUint16, asUint8, asUint8, exact),
	},
	mavcmd.DigicamControl: { // session, zoom, zoom step, focus lock, shoot, command id
		px4: keepsAll, arduPilot: plain(asUint8, asUint8, asInt8, asUint8, asUint8, asUint8),
	},
	mavcmd.SetCamTriggerDistance: { // distance, shutter, trigger once, camera
		px4: plain(exact, exact, exact, exact), arduPilot: plain(exact, unused, asUint8),
	},
	mavcmd.ImageStartCapture: { // camera, interval, count, first number
		px4: plain(exact, exact, exact, exact), arduPilot: plain(asUint8, exact, asUint16, asUint16),
	},
	mavcmd.ImageStopCapture:      {px4: plain(exact), arduPilot: plain(asUint16)},                                // camera
	mavcmd.VideoStartCapture:     {px4: plain(exact, exact, exact), arduPilot: plain(asUint8)},                   // stream, status rate, camera
	mavcmd.VideoStopCapture:      {px4: plain(exact, exact), arduPilot: plain(asUint8)},                          // stream, camera
	mavcmd.SetCamTriggerInterval: {px4: plain(exact, exact, exact), arduPilot: refuses},                          // interval, shutter, camera
	mavcmd.TriggerControl:        {px4: plain(exact, exact, exact, exact), arduPilot: refuses},                   // enable, reset, pause, camera
	mavcmd.SetCameraMode:         {px4: plain(exact, exact), arduPilot: omits},                                   // camera, mode
	mavcmd.SetCameraZoom:         {px4: refuses, arduPilot: plain(asUint8, exact)},                               // kind, value
	mavcmd.SetCameraFocus:        {px4: plain(exact, exact, exact), arduPilot: plain(asUint8, exact)},            // kind, value, camera
	mavcmd.SetCameraSource:       {px4: plain(exact, exact, exact), arduPilot: plain(asUint8, asUint8, asUint8)}, // camera, primary, secondary
	mavcmd.ControlVideo:          {px4: keepsAll, arduPilot: refuses},
	mavcmd.ObliqueSurvey:         {px4: keepsAll, arduPilot: refuses},

	mavcmd.SetRelay:          {px4: refuses, arduPilot: plain(asUint8, asUint8)},                    // relay, state
	mavcmd.RepeatRelay:       {px4: refuses, arduPilot: plain(asUint8, asInt16, exact)},             // relay, count, period
	mavcmd.SetServo:          {px4: refuses, arduPilot: plain(asUint8, asUint16)},                   // servo, pulse
	mavcmd.RepeatServo:       {px4: refuses, arduPilot: plain(asUint8, asUint16, asInt16, exact)},   // servo, pulse, count, period
	mavcmd.Gripper:           {px4: plain(exact, exact), arduPilot: plain(asUint8, asUint8)},        // gripper, action
	mavcmd.Parachute:         {px4: refuses, arduPilot: plain(asUint16)},                            // action
	mavcmd.Sprayer:           {px4: refuses, arduPilot: plain(asUint16)},                            // enable
	mavcmd.AuxFunction:       {px4: refuses, arduPilot: plain(asUint16, asUint8)},                   // function, switch position
	mavcmd.SendScriptMessage: {px4: refuses, arduPilot: plain(asUint16, exact, exact, exact)},       // id, three arguments
	mavcmd.EngineControl:     {px4: refuses, arduPilot: plain(asBool, asBool, centimetres, lowBit)}, // start, cold, height, options
	mavcmd.SetActuator:       {px4: keepsAll, arduPilot: refuses},
	mavcmd.Winch: { // winch, action, length, rate
		px4: plain(exact, exact, exact, exact), arduPilot: plain(asUint8, asUint8, exact, exact),
	},

	0:                         {px4: refuses, arduPilot: refuses}, // no command
	1:                         {arduPilot: refuses},               // no command either
	mavcmd.NavROI:             {arduPilot: refuses},
	mavcmd.ConditionChangeAlt: {px4: refuses, arduPilot: refuses},
	mavcmd.SetMode:            {px4: refuses, arduPilot: refuses},
	mavcmd.ComponentArmDisarm: {arduPilot: refuses},
}

// storageOf returns how the vehicle stores a command.
func (p Profile) storageOf(c mission.Command) storage {
	row := commandStorage[c]
	switch {
	case c >= mavcmd.UserFirst && c <= mavcmd.UserLast:
		return refuses
	case p.Firmware == mission.PX4:
		return row.px4
	case p.VehicleType.TurnsWide():
		return inCentimetres(cmp.Or(row.arduPlane, row.arduPilot))
	}
	return inCentimetres(row.arduPilot)
}

// inCentimetres gives a position the altitude that ArduPilot stores.
func inCentimetres(s storage) storage {
	if s.position {
		s.fields[6] = centimetres
	}
	return s
}

// storageOfItem is storageOf for an item that is sent whatever the table says. An
// unlisted command is expected to change only as every command does.
func (p Profile) storageOfItem(it mission.Item) storage {
	if s := p.storageOf(it.Command); s.support == supported {
		return s
	}
	s := located(exact, exact, exact, exact)
	s.position = it.Frame != mission.FrameMission && (!lacksPosition(it) || it.Z != 0)
	switch {
	case p.Firmware == mission.PX4 && !s.position:
		return keepsAll
	case p.Firmware == mission.ArduPilot:
		return inCentimetres(s)
	}
	return s
}
