package mission

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/mavcmd"
)

// guessAirframe judges by the items which kind of vehicle a mission was drawn for,
// from the surest sign to the weakest.
func (m *Mission) guessAirframe() airframe {
	has := func(sign func(Item) bool) bool { return slices.ContainsFunc(m.Items, sign) }
	switch {
	case has(func(it Item) bool { return it.facts().VTOL }):
		return vtol
	case has(func(it Item) bool { return it.Command == CmdSplineWaypoint }):
		return rotors
	case has(meantForWings):
		return wings
	case has(suggestsHover):
		return rotors
	case has(suggestsWings), m.endsInGlide():
		return wings
	}
	return rotors
}

func meantForWings(it Item) bool {
	switch it.Command {
	case CmdTakeoff, CmdLand:
		return it.Params[0] > 0 // a least pitch, or an altitude for an aborted landing
	case CmdLoiterToAlt:
		return math.Abs(statedRadius(it)) > 1
	case CmdLandStart, mavcmd.ContinueAndChangeAlt, mavcmd.AltitudeWait, mavcmd.InvertedFlight:
		return true
	}
	return false
}

// suggestsHover is true of a wait at a waypoint, a turn on the spot and a load that
// is set down.
func suggestsHover(it Item) bool {
	return it.Command == CmdWaypoint && it.Params[0] > 0 || it.Command == mavcmd.ConditionYaw || it.Command == mavcmd.PayloadPlace
}

// suggestsWings is true of a loiter to a height that is safe to circle at.
func suggestsWings(it Item) bool {
	const lowestCircle = 30 // metres
	return it.Command == CmdLoiterToAlt && it.Z > lowestCircle
}

// endsInGlide reports whether the mission comes down to a landing as a plane must:
// on a long, shallow final leg, from a waypoint well below its highest.
func (m *Mission) endsInGlide() bool {
	const shortestFinal, longestFinal, highest = 150, 1500, 40 // metres
	const steepest, belowTop = 0.15, 0.7
	var path []Item
	var top float64
	for _, it := range m.Items {
		if it.hasDestination() && !it.facts().Takeoff {
			path, top = append(path, it), max(top, m.datum().height(altitude{it.Frame, it.Z}))
		}
	}
	n := len(path)
	if n < 4 || path[n-1].Command != CmdLand {
		return false
	}
	approach := path[n-2]
	final, height := geo.Distance(approach.Position(), path[n-1].Position()), m.datum().height(altitude{approach.Frame, approach.Z})
	return final >= shortestFinal && final <= longestFinal && height > 0 && height <= min(highest, steepest*final) && height < belowTop*top
}
