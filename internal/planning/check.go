package planning

import (
	"context"
	"fmt"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// flown is a mission as a certain vehicle would fly it.
type flown struct {
	*mission.Mission
	options         mission.LegOptions
	legs            []mission.Leg
	notes, warnings []string
}

func (s *Service) fly(m *mission.Mission, c Conditions) (*flown, error) {
	if s.Planar() {
		return nil, inputError("a mission is in latitude and longitude, and the tower file is in planar x and y")
	}
	own := *m
	f := &flown{Mission: &own, options: mission.LegOptions{
		ReturnAltitude: s.settings.RTLAltitude, LoiterRadius: c.LoiterRadius, BendSurveys: s.settings.BendSurveys, Stored: c.Stored,
	}}
	if c.ReturnAltitude > 0 {
		f.options.ReturnAltitude = c.ReturnAltitude
	}
	if c.Firmware != mission.AnyFirmware {
		own.Firmware = c.Firmware
	}
	if len(c.Rally) > 0 {
		own.Rally = c.Rally
	}
	if c.Vehicle != 0 {
		own.Vehicle = c.Vehicle
	}
	switch {
	case c.Home == nil:
	case m.Home != nil && geo.Distance(m.Home.Position, c.Home.Position) > MaxRoute:
		f.warnings = append(f.warnings, fmt.Sprintf("the vehicle is %s from the mission's home: the result holds only for a flight from the mission's home",
			metres(geo.Distance(m.Home.Position, c.Home.Position))))
	default:
		own.Home = c.Home
	}
	var err error
	if f.legs, f.notes, err = own.Legs(f.options); err != nil {
		return nil, InputError{err}
	}
	if len(f.legs) == 0 {
		f.warnings = append(f.warnings, "the mission has no item that flies, so there is nothing to cover")
	}
	return f, nil
}

// Check judges a mission as it is, leg by leg.
func (s *Service) Check(ctx context.Context, m *mission.Mission, c Conditions) (*Result, error) {
	if s.target != nil && s.target.Max {
		return nil, inputError("a check needs a number as its target, not max; it shows the weakest signal of each leg")
	}
	f, err := s.fly(m, c)
	if err != nil {
		return nil, err
	}
	j := s.newJob(c, m.Fence)
	v, err := j.audit(ctx, f.legs, f.Label)
	if err != nil {
		return nil, err
	}
	result := j.newResult(f.legs)
	result.Request, result.Original = RequestCheck, v.flight()
	var obstacles []obstacle
	for _, a := range v {
		if a.Fault != "" {
			obstacles = append(obstacles, obstacle{audited: a, start: f.Label(a.From), end: f.Label(a.To)})
		}
	}
	if result.Feasible = len(obstacles) == 0; !result.Feasible {
		j.describeObstacles(result, obstacles)
	}
	if err := j.describeMission(ctx, result, v); err != nil {
		return nil, err
	}
	j.remark(result, f)
	return result, nil
}

func (j *job) remark(result *Result, f *flown) {
	result.Notes, result.Warnings = append(result.Notes, f.notes...), append(result.Warnings, f.warnings...)
	j.warn(result, f.TurnsWide())
}
