package planning

import (
	"context"
	"slices"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// track is a mission as a certain vehicle would fly it.
type track struct {
	// mission has what the vehicle told us in place of the pilot's own.
	mission *mission.Mission
	options mission.LegOptions
	legs    []mission.Leg
	// ground is nil with no terrain.
	ground   *verify.Ground
	findings finding.List
	// awayFromHome says that the flight starts somewhere else.
	awayFromHome bool
	// own says that cellpath made the whole mission, and so may move its waypoints.
	own bool
}

// trackOf follows a mission under conditions that withVehicle has completed.
func (s *Service) trackOf(m *mission.Mission, c Conditions) (*track, error) {
	if s.Surface() == geo.Flat {
		return nil, inputError("a mission is in latitude and longitude, and the tower file is in planar x and y")
	}
	own := *m
	t := &track{
		mission: &own, own: c.ownMission, findings: slices.Clone(c.Findings),
		options: mission.LegOptions{
			ReturnAltitude: s.settings.RTLAltitude, LoiterRadius: c.LoiterRadius, BendSurveys: s.settings.BendSurveys,
			Stored: c.Stored, Parameters: c.parameters(),
		},
	}
	if c.ReturnAltitude > 0 {
		t.options.ReturnAltitude = c.ReturnAltitude
	}
	own.Firmware, own.Vehicle = c.Firmware, c.Vehicle
	if len(c.Rally) > 0 || c.Params != nil {
		own.Rally = c.Rally // a vehicle keeps its own, whatever a file has
	}
	t.placeVehicle(c)
	flown, err := own.Track(t.options)
	if err != nil {
		return nil, InputError{err}
	}
	for _, note := range flown.Notes {
		if finding.Code(note.Code) == verify.CodeTakeoffRun {
			continue // the verifier says whether it has judged the run
		}
		f := finding.NewAssumed(finding.Code(note.Code), note.Text)
		if note.Unchecked {
			f = finding.NewUnchecked(f.Code, note.Brief, note.Text)
		}
		t.findings = append(t.findings, f)
	}
	if t.legs = flown.Legs; len(t.legs) == 0 {
		t.findings = append(t.findings, finding.NewAssumed("nothing-flown", "the mission has no item that flies, so there is nothing to cover").AsWarning())
	}
	home := flown.Start.Position
	if own.Home != nil {
		home = own.Home.Position
	}
	if t.awayFromHome {
		c.Home = own.Home // arming may move it
	}
	var found finding.List
	if t.ground, found, err = s.groundFor(home, c.Home); t.ground != nil {
		t.findings = append(overTerrain(t.findings), found...)
	}
	return t, err
}

// extent returns a small circle that holds the ends of all legs, or nil with no leg.
func (t *track) extent() *geo.Circle {
	if len(t.legs) == 0 {
		return nil
	}
	farthest := func(from geo.Position) (far geo.Position, most float64) {
		far = from
		for _, leg := range t.legs {
			if d := geo.Distance(from, leg.End); d > most {
				far, most = leg.End, d
			}
		}
		return far, most
	}
	a, _ := farthest(t.legs[0].Start)
	b, _ := farthest(a)
	center := geo.Between(a, b, 0.5)
	_, radius := farthest(center)
	return &geo.Circle{Center: center, Radius: radius}
}

// describeMission adds the signals, the path and the serving towers of the
// result's flight.
func describeMission(ctx context.Context, s scenario, result *Result) (err error) {
	if err := s.verifier.Measure(ctx, result.Flight); err != nil {
		return err
	}
	var segments []coverage.Segment
	for _, leg := range result.Flight.Legs {
		if leg.Alternate {
			continue
		}
		if n := len(result.Path); n == 0 || result.Path[n-1] != leg.Start {
			result.Path = append(result.Path, leg.Start)
		}
		if leg.Start != leg.End {
			result.Path = append(result.Path, leg.End)
		}
		if leg.Length <= geo.MaxRoute {
			segments = append(segments, leg.Segment())
		}
	}
	result.Serving, result.Handovers, err = s.verifier.Coverage.Servers(segments, s.verifier.Margin)
	return err
}
