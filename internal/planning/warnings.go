package planning

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

const (
	// largestPlausibleRadius is the range limit of a GSM cell, in metres.
	largestPlausibleRadius = 35_000
	// wingedSpeed is the least speed, in m/s, that a turn is sized for.
	wingedSpeed = 20
	// turnAcceleration is that of a level turn at 30° of bank, in m/s².
	turnAcceleration = 5.66
	// nearHome is how far, in metres, a start may be from the vehicle unremarked.
	nearHome = 10
)

// warn adds the risks that the verifier cannot see.
func (j *job) warn(result *Result, winged bool) {
	add := func(text string) { result.Warnings = append(result.Warnings, text) }
	p, c := j.settings, j.conditions
	if j.model != nil {
		result.Warnings = append(result.Warnings, j.model.Warnings(result.Coverage.Band)...)
	}
	if radius := result.Coverage.MostRadius; radius > largestPlausibleRadius {
		add(fmt.Sprintf("a radius of %s is more than a real cell reaches", metres(radius)))
	}
	if timeout := c.LinkLossTimeout.Seconds(); timeout > 0 && timeout < p.MaxOutage {
		add(fmt.Sprintf("the autopilot's link-loss timeout, %g s, is shorter than --max-outage %g: its failsafe may act in a planned gap", timeout, p.MaxOutage))
	}
	if c.AcceptanceRadius > p.Margin {
		add(fmt.Sprintf("the autopilot's waypoint radius, %s, is larger than the margin: it may cut corners out of coverage", metres(c.AcceptanceRadius)))
	}
	legs := result.Flight.Legs
	if len(legs) == 0 {
		return
	}
	fastest, drift, groundOutage := float64(wingedSpeed), 0.0, false
	for i, leg := range legs {
		fastest = max(fastest, j.speed(leg.Leg))
		if !j.Planar() && leg.Length <= MaxRoute {
			drift = max(drift, edgeDrift(leg.Start, leg.End))
		}
		if n := len(leg.Gaps); n > 0 && leg.Fault == "" {
			groundOutage = groundOutage || leg.Kind == mission.LegClimb ||
				i == 0 && leg.Gaps[0].From == 0 || len(leg.Next) == 0 && leg.Gaps[n-1].To >= leg.Length-samePlace
		}
	}
	if c.SpeedCap > 0 && c.SpeedCap < p.Speed && legs[0].Speed == 0 {
		add(fmt.Sprintf("the autopilot flies %g m/s at most: times and outages are worked out for that", c.SpeedCap))
	}
	if turn := math.Ceil(fastest * fastest / turnAcceleration); winged && p.Margin < turn {
		add(fmt.Sprintf("a winged vehicle turns wide, by about %.0f m at %g m/s: use --margin %.0f or more", turn, fastest, turn))
	}
	if drift > max(1, p.Margin/3) {
		add(fmt.Sprintf("on the longest legs an autopilot that holds a constant heading is up to %s off the line that was checked: allow for it in --margin", metres(drift)))
	}
	unpaced := func(leg Leg) bool { return leg.OwnSpeed && len(leg.Gaps) > 0 }
	if p.MaxOutage > 0 && result.Request != RequestRoute && slices.ContainsFunc(legs, unpaced) {
		add(fmt.Sprintf("the vehicle may fly at its own speed where it leaves coverage: outages assume --speed %g, so make sure that it flies no slower", p.Speed))
	}
	touches := func(leg Leg) bool { return len(leg.Gaps) == 0 || leg.Uncovered() < leg.Length-samePlace }
	if result.Feasible && len(result.Serving) == 0 && !slices.ContainsFunc(legs, touches) {
		add("the whole flight is outside coverage: it passes only because it is shorter than --max-outage")
	}
	if groundOutage {
		add("a takeoff, climb or landing is outside coverage, and its time is not counted in the outage")
	}
}

// warnOfHome speaks up when a route does not start where the vehicle stands.
func (j *job) warnOfHome(result *Result, from geo.Position) {
	if home := j.conditions.Home; home != nil && geo.Distance(home.Position, from) > nearHome {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"the vehicle is %s from the start, at %v: the way from there is not planned, so take off from the start",
			metres(geo.Distance(home.Position, from)), home.Position))
	}
}
