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
// lined up over two legs, from below its highest waypoint, on a shallow slope.
func (m *Mission) endsInGlide() bool {
	// Lengths are in metres, and the bend is the sine of an angle.
	const shortestFinal, longestFinal, steepest, highest, mostBend = 150, 1500, 0.2, 40, 0.35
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
	plane := geo.NewPlane(path[n-2].Position())
	before, landing := plane.Point(path[n-3].Position()), plane.Point(path[n-1].Position())
	final, base := math.Hypot(landing.X, landing.Y), math.Hypot(before.X, before.Y)
	height := m.datum().height(altitude{path[n-2].Frame, path[n-2].Z})
	linedUp := before.X*landing.X+before.Y*landing.Y < 0 && math.Abs(before.X*landing.Y-before.Y*landing.X) <= mostBend*final*base
	return linedUp && final >= shortestFinal && final <= longestFinal && height > 0 && height <= min(highest, steepest*final) && height < 0.7*top
}
