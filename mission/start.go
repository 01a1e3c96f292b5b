package mission

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/mavcmd"
)

// check refuses a start that does not fit a mission of so many items.
func (s *Start) check(items int) error {
	switch {
	case s == nil:
	case !s.Position.Valid():
		return fmt.Errorf("the start's position %v is out of range", s.Position)
	case s.Airborne && !s.Altitude.valid():
		return fmt.Errorf("the start's altitude, %v m (%v), is out of range", s.Altitude.Metres, s.Altitude.Frame)
	case s.Item < 0 || s.Item > items:
		return fmt.Errorf("the active item, %d, is not one of the items 1 to %d", s.Item+1, items)
	}
	return nil
}

// startState returns the state in which the flight begins, or false if neither
// the start, home nor any item has a position.
func (p *flightPlan) startState(notes *noteList) (s state, located bool) {
	s = state{from: -1, leg: -1, altitude: aboveHome(0)}
	start := p.options.Start
	home, item := p.mission.startingPoint()
	switch {
	case p.mission.Home != nil:
	case start != nil && (!start.Airborne || item < 0):
		home = start.Position
	case item >= 0:
		notes.add(noteHomeUnknown, item, p.label(item))
	case len(p.items)+len(p.unexpanded) > 0:
		return s, false
	}
	s.at, s.home = home.Round(), home.Round()
	if start == nil {
		return s, true
	}
	s.at, s.item, s.coming.slot, s.airborne = start.Position.Round(), start.Item, start.Item, start.Airborne
	if start.Airborne {
		s.altitude = start.Altitude.stored()
	}
	return s, true
}

// takeUp returns the state in which the vehicle takes the mission up at s.item,
// with what the items before that have set.
func (in *interpreter) takeUp(s state) state {
	v := in.vehicle
	s.onWings = v.startsOnWings()
	for i, it := range in.plan.items[:s.item] {
		s.camera = s.camera.after(it)
		switch {
		case it.Command == CmdChangeSpeed:
			v.changeSpeed(&s, it)
		case it.Command == CmdLandStart && i < in.plan.lastLand:
			s.landing = toLandingSequence
		case it.Command == mavcmd.SetResumeRepeatDist && it.Params[0] > 0 && s.airborne:
			in.notes.add(noteResumesEarlier, s.item, in.plan.label(s.item))
		case it.facts().Landing:
			s.landing = enRoute
		}
	}
	// An upload, or the pilot's choice of an item, makes PX4 forget the interruption.
	if v.firmware == PX4 && s.camera != 0 && in.plan.options.Stored && s.item < len(in.plan.items) {
		in.notes.add(noteResumesEarlier, s.item, in.plan.label(s.item))
	}
	s.speedUnsure = s.speed != 0
	s.onWings = s.onWings || s.airborne && v.airframe == vtol
	return s
}
