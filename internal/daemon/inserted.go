package daemon

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/mission"
)

const (
	// maxInserted bounds the waypoints remembered from earlier plans.
	maxInserted = 2000
	// positionSlack, in 1e-7 degrees, and altitudeSlack, in metres, allow for the
	// rounding that a trip through a ground station and its files brings.
	positionSlack = 10
	altitudeSlack = 0.5
)

// insertedWaypoint remembers a waypoint of a detour. Autopilots keep no spare field to label
// one with, so it is known by its place.
type insertedWaypoint struct {
	X int32   `json:"x"`
	Y int32   `json:"y"`
	Z float32 `json:"z"`
	// Next is the command that followed it.
	Next mission.Command `json:"next"`
}

func (w insertedWaypoint) at(it mission.Item) bool {
	return math.Abs(float64(w.X)-float64(it.X)) <= positionSlack && math.Abs(float64(w.Y)-float64(it.Y)) <= positionSlack
}

// remember returns the known waypoints with the inserted items added. A place at which the
// pilot has a waypoint of their own is forgotten, so that it is never removed.
func remember(known []insertedWaypoint, items []mission.Item, inserted []int) []insertedWaypoint {
	var fresh []insertedWaypoint
	var pilots []mission.Item
	for i, it := range items {
		if _, ours := slices.BinarySearch(inserted, i); !ours {
			pilots = append(pilots, it)
		} else if i+1 < len(items) && !math.IsNaN(float64(it.Z)) {
			fresh = append(fresh, insertedWaypoint{X: it.X, Y: it.Y, Z: it.Z, Next: items[i+1].Command})
		}
	}
	known = slices.DeleteFunc(slices.Clone(known), func(w insertedWaypoint) bool { return slices.Contains(fresh, w) })
	known = slices.DeleteFunc(append(known, fresh...), func(w insertedWaypoint) bool { return slices.ContainsFunc(pilots, w.at) })
	return known[max(0, len(known)-max(maxInserted, len(fresh))):]
}

// recognise returns the indices of the waypoints that the daemon once inserted.
// One that the pilot has moved, raised, given a hold time, followed with an
// action or left as the last is the pilot's own now.
func recognise(known []insertedWaypoint, items []mission.Item) []int {
	placed := make([]bool, len(items))
	for i, it := range items {
		placed[i] = it.Command == mission.CmdWaypoint && !(it.Params[0] > 0) &&
			slices.ContainsFunc(known, func(w insertedWaypoint) bool { return w.at(it) })
	}
	var ours []int
	for i, it := range items[:max(0, len(items)-1)] {
		if !placed[i] {
			continue
		}
		next := items[i+1]
		untouched := func(w insertedWaypoint) bool {
			onward := flownTo(next) || next.Command == mission.CmdReturnToLaunch || next.Command == w.Next && !lands(next)
			return w.at(it) && onward && (sameAltitude(w.Z, it.Z) || levelWithNeighbours(items, i, placed))
		}
		if slices.ContainsFunc(known, untouched) {
			ours = append(ours, i)
		}
	}
	return ours
}

// levelWithNeighbours reports whether item i is as high as the pilot's places on both sides
// of it, as it is after the pilot changed the altitude of the whole mission.
func levelWithNeighbours(items []mission.Item, i int, placed []bool) bool {
	for _, step := range []int{-1, 1} {
		k := i + step
		for k >= 0 && k < len(items) && (!items[k].Frame.Global() || !navigates(items[k]) || placed[k]) {
			k += step
		}
		if k < 0 || k >= len(items) || !lands(items[k]) && !sameAltitude(items[k].Z, items[i].Z) {
			return false
		}
	}
	return true
}

func sameAltitude(a, b float32) bool { return math.Abs(float64(a-b)) <= altitudeSlack }

func navigates(it mission.Item) bool {
	return it.Command >= mission.CmdWaypoint && it.Command <= mission.CmdLoiterToAlt ||
		it.Command >= mission.CmdSplineWaypoint && it.Command <= mission.CmdVTOLLand
}

// flownTo reports whether the item names a place that the vehicle goes to.
func flownTo(it mission.Item) bool {
	return navigates(it) && it.Frame.Global() && (it.X != 0 || it.Y != 0) && it.X != mission.Unset
}
