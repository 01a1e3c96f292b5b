package mission

import (
	"fmt"
	"math"
	"slices"
)

// maxNotes keeps a large mission from burying the user in notes on single items.
const maxNotes = 20

// notef records an assumption, once.
func (w *walker) notef(format string, args ...any) {
	if len(w.notes) >= maxNotes {
		return
	}
	if note := fmt.Sprintf(format, args...); !slices.Contains(w.notes, note) {
		w.notes = append(w.notes, note)
	}
}

func (w *walker) noteVehicle() {
	if w.Vehicle == 0 {
		kind := [...]string{rotors: "a multicopter", wings: "a fixed-wing aircraft", vtol: "a VTOL"}[w.airframe]
		w.notef("the vehicle is not known: from its items, it is taken to be %s", kind)
	}
}

func (w *walker) noteFrames() {
	for _, it := range w.Items {
		switch frame := it.Frame.plain(); {
		case !placed(it) || lands(it.Command):
		case frame == FrameTerrain:
			w.notef("altitudes above terrain are taken as altitudes above home, as if the ground were level")
		case frame == FrameSeaLevel && math.IsNaN(float64(w.datum)):
			w.notef("home's altitude is not known, so an altitude above sea level is taken as any height from 0 up to that figure; give home its altitude")
		case frame == FrameSeaLevel:
			w.notef("altitudes above sea level are counted from home's, %.0f m, as if the ground were level", w.datum)
		}
	}
}

// noteUnflown names the positions that the mission never reaches.
func (w *walker) noteUnflown() {
	first, count := 0, 0
	for i, it := range slices.Backward(w.Items) {
		if placed(it) && !w.reached[i] {
			first, count = i, count+1
		}
	}
	switch {
	case count == 1:
		w.notes = append(w.notes, fmt.Sprintf("the mission never reaches %s, so it is not checked", w.label(first)))
	case count > 1:
		w.notes = append(w.notes, fmt.Sprintf("the mission never reaches %s and %d later positions, so they are not checked", w.label(first), count-1))
	}
}
