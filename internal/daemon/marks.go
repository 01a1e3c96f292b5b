package daemon

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/mission"
)

const (
	// maxMarks bounds the waypoints remembered from earlier plans.
	maxMarks = 2000
	// markSlack, in 1e-7 degrees, and altitudeSlack, in metres, allow for the
	// rounding that a trip through a ground station and its files brings.
	markSlack     = 10
	altitudeSlack = 0.5
)

// mark remembers an inserted waypoint. Autopilots keep no spare field to label
// one with, so it is known by its place.
type mark struct {
	X int32   `json:"x"`
	Y int32   `json:"y"`
	Z float32 `json:"z"`
	// Next is the command that followed it.
	Next mission.Command `json:"next"`
}

func (m mark) at(it mission.Item) bool {
	return math.Abs(float64(m.X)-float64(it.X)) <= markSlack && math.Abs(float64(m.Y)-float64(it.Y)) <= markSlack
}

// remember returns marks with the inserted items added. A place at which the
// pilot has a waypoint of their own is forgotten, so that it is never removed.
func remember(marks []mark, items []mission.Item, inserted []int) []mark {
	var fresh []mark
	var pilots []mission.Item
	for i, it := range items {
		if _, ours := slices.BinarySearch(inserted, i); !ours {
			pilots = append(pilots, it)
		} else if i+1 < len(items) && !math.IsNaN(float64(it.Z)) {
			fresh = append(fresh, mark{X: it.X, Y: it.Y, Z: it.Z, Next: items[i+1].Command})
		}
	}
	marks = slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return slices.Contains(fresh, m) })
	marks = slices.DeleteFunc(append(marks, fresh...), func(m mark) bool { return slices.ContainsFunc(pilots, m.at) })
	return marks[max(0, len(marks)-max(maxMarks, len(fresh))):]
}

// recognise returns the indices of the waypoints that the daemon once inserted.
// One that the pilot has moved, raised, given a hold time, followed with an
// action or left as the last is the pilot's own now.
func recognise(marks []mark, items []mission.Item) []int {
	placed := make([]bool, len(items))
	for i, it := range items {
		placed[i] = it.Command == mission.CmdWaypoint && !(it.Params[0] > 0) &&
			slices.ContainsFunc(marks, func(m mark) bool { return m.at(it) })
	}
	var ours []int
	for i, it := range items[:max(0, len(items)-1)] {
		if !placed[i] {
			continue
		}
		next := items[i+1]
		untouched := func(m mark) bool {
			onward := flownTo(next) || next.Command == mission.CmdReturnToLaunch || next.Command == m.Next && !lands(next)
			return m.at(it) && onward && (sameAltitude(m.Z, it.Z) || level(items, i, placed))
		}
		if slices.ContainsFunc(marks, untouched) {
			ours = append(ours, i)
		}
	}
	return ours
}

// level reports whether item i is as high as the pilot's places on both sides
// of it, as it is after the pilot changed the altitude of the whole mission.
func level(items []mission.Item, i int, placed []bool) bool {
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
