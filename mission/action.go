package mission

import (
	"math"

	"github.com/cellpath/cellpath/internal/mavcmd"
)

// act runs an item that does not move the vehicle.
func (in *interpreter) act(s *state, it Item) {
	if !it.facts().Anywhere {
		in.constraints.fixItem(s)
		s.coming.actionAtStart = s.coming.actionAtStart || s.coming.slotFixed
	}
	if it.facts().MayDivert {
		in.notes.add(noteActionMayDivert, s.item, in.plan.label(s.item))
	}
	s.camera = s.camera.after(it)
	switch it.Command {
	case CmdChangeSpeed:
		in.vehicle.changeSpeed(s, it)
	case mavcmd.VTOLTransition:
		in.vehicle.transition(s, it)
	case CmdSetHome:
		in.setHome(s, it)
	case CmdLandStart, mavcmd.ReturnPathStart:
		s.coming.slotFixed = true
		if it.Command == CmdLandStart && s.item < in.plan.lastLand {
			s.landing = toLandingSequence
		}
	case mavcmd.ConditionDelay, mavcmd.ConditionDistance, mavcmd.ConditionGate:
		in.condition(s, it)
	}
}

// condition runs an item that holds back the items after it.
func (in *interpreter) condition(s *state, it Item) {
	if it.Command == mavcmd.ConditionDelay && in.vehicle.firmware == PX4 {
		in.wait(s, s.from, seconds(it.Params[0])) // ArduPilot flies on meanwhile
	}
	switch {
	case in.plan.options.BendSurveys:
	case s.camera != 0:
		s.coming.restrict(ShapeFixed, whyCamera)
	case it.Command != mavcmd.ConditionDelay:
		s.coming.restrict(ShapeFixed, "an action is triggered at a place along it")
	case in.vehicle.firmware == ArduPilot && it.Params[0] > 0 && in.plan.actionFollows(s.item):
		// ArduPilot skips the action if it reaches a waypoint first.
		s.coming.restrict(ShapeFixed, "an action is timed to happen along it")
	}
}

// setHome runs a DO_SET_HOME. Relative altitudes then count from the new home,
// which may be up in the air.
func (in *interpreter) setHome(s *state, it Item) {
	in.notes.add(noteHomeMoves, s.item, in.plan.label(s.item))
	var height float64
	switch {
	case it.Params[0] == 1 || it.meansHere():
		s.home, s.homeUnknown = s.at, s.unlocated || s.coming.shape == ShapeUnknown
		height = in.plan.datum.height(s.altitude)
	case it.Frame.Global() && it.Position().Valid():
		s.home, s.homeUnknown = it.Position(), false
		height = in.plan.datum.height(altitude{it.Frame, it.Z})
	default:
		s.homeUnknown = true
	}
	if height > float64(s.homeRaised) && height <= math.MaxFloat32 {
		s.homeRaised = float32(height)
	}
}
