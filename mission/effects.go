package mission

import "math"

// cameras is the set of the ways in which a camera is running.
type cameras uint8

const (
	byDistance cameras = 1 << iota
	byInterval
	imageSeries
	video
)

// after returns the set once the item has run.
func (c cameras) after(it Item) cameras {
	switch it.Command {
	case cmdTriggerDistance:
		return c.set(byDistance, it.Params[0])
	case cmdTriggerInterval:
		return c.set(byInterval, it.Params[0])
	case cmdStartImages:
		if count := it.Params[2]; count != 1 {
			return c | imageSeries
		}
	case cmdStopImages:
		return c &^ imageSeries
	case cmdStartVideo:
		return c | video
	case cmdStopVideo:
		return c &^ video
	}
	return c
}

// set starts a trigger on a positive spacing and stops it on 0. Other values
// mean "no change".
func (c cameras) set(trigger cameras, spacing float32) cameras {
	switch {
	case spacing > 0:
		return c | trigger
	case spacing == 0:
		return c &^ trigger
	}
	return c
}

// landingStage says how far into a DO_LAND_START sequence the vehicle is.
type landingStage uint8

const (
	enRoute landingStage = iota
	toLandingSequence
	inLandingSequence
)

const whyCamera = "the camera is running"

// apply runs an item that does not move the vehicle.
func (w *walker) apply(s *state, it Item) {
	if actsOnTheSpot(it.Command) {
		w.perform(s)
		s.acted = s.acted || s.pinned
	}
	s.camera = s.camera.after(it)
	switch it.Command {
	case CmdChangeSpeed:
		s.speed = speedAfter(it, s.speed)
	case CmdSetHome:
		w.setHome(s, it)
	case CmdLandStart, cmdReturnPathStart:
		s.pinned = true
		if it.Command == CmdLandStart && s.item < w.lastLand {
			s.landing = toLandingSequence
		}
	case cmdConditionDelay, cmdConditionDistance, cmdConditionGate:
		w.condition(s, it)
	}
}

// condition runs an item that holds back the items after it.
func (w *walker) condition(s *state, it Item) {
	if it.Command == cmdConditionDelay && w.firmware == PX4 {
		w.wait(s, s.from, seconds(it.Params[0])) // ArduPilot flies on meanwhile
	}
	switch {
	case w.options.BendSurveys:
	case s.camera != 0:
		s.restrict(ShapeFixed, whyCamera)
	case it.Command != cmdConditionDelay:
		s.restrict(ShapeFixed, "an action is triggered at a place along it")
	case w.firmware == ArduPilot && it.Params[0] > 0 && w.actionFollows(s.item):
		// ArduPilot skips the action if it reaches a waypoint first.
		s.restrict(ShapeFixed, "an action is timed to happen along it")
	}
}

// actionFollows reports whether an item that is not navigation comes next.
func (w *walker) actionFollows(item int) bool {
	return item+1 < len(w.Items) && !navigates(w.Items[item+1].Command)
}

// actsOnTheSpot reports whether it may matter where a command runs, as it does
// for a servo, a gripper or a photograph. It errs towards true.
func actsOnTheSpot(c Command) bool {
	switch c {
	case CmdChangeSpeed, CmdLandStart, cmdReturnPathStart, CmdJumpTag, cmdVTOLTransition,
		cmdConditionDelay, cmdConditionDistance, cmdConditionGate,
		cmdTriggerDistance, cmdTriggerInterval, cmdStopImages, cmdStartVideo, cmdStopVideo,
		cmdNavROI, cmdROI, cmdROILocation, 115, 196, 197, // pointing the vehicle
		202, 204, 205, 530, 531, 532, 1000, 1001: // setting up the camera and its mount
		return false
	}
	return true
}

// speedAfter returns the horizontal speed once a DO_CHANGE_SPEED has run, or 0
// for the vehicle's own.
func speedAfter(it Item, speed float32) float32 {
	const firstVerticalKind, backToDefault = 2, -2
	switch kind, value := it.Params[0], it.Params[1]; {
	case kind >= firstVerticalKind:
	case value > 0 && value <= math.MaxFloat32:
		return value
	case value == backToDefault:
		return 0
	}
	return speed
}

// setHome runs a DO_SET_HOME. Relative altitudes then count from the new home,
// which may be up in the air.
func (w *walker) setHome(s *state, it Item) {
	w.notef("home moves at %s: later returns go there, and the ground there is taken to be level with the first home", w.label(s.item))
	var height float64
	switch {
	case it.Params[0] == 1 || here(it):
		s.home, s.homeLost = s.at, s.adrift || s.shape == ShapeUnknown
		height = w.datum.height(s.altitude)
	case it.Frame.Global() && it.Position().Valid():
		s.home, s.homeLost = it.Position(), false
		height = w.datum.height(altitude{it.Frame, it.Z})
	default:
		s.homeLost = true
	}
	if height > float64(s.lift) && height <= math.MaxFloat32 {
		s.lift = float32(height)
	}
}

// seconds reads a time to wait. A negative one stands for a time of day, which
// may be any time off.
func seconds(param float32) float64 {
	switch {
	case param < 0:
		return math.Inf(1)
	case param > 0:
		return float64(param)
	}
	return 0
}
