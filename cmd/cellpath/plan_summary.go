package main

import (
	"fmt"
	"strings"

	"github.com/cellpath/cellpath/internal/planning"
)

func planSummary(r *planning.Result, rerouted bool, out planOutput) *summary {
	s := &summary{}
	s.coverage(r)
	switch {
	case !r.Feasible:
		s.reasons("No route", r.Reason)
	case rerouted:
		s.reroute(r)
	default:
		s.route(r)
	}
	s.signals(r)
	if r.Feasible && r.Service().Settings().MaxOutage > 0 {
		s.outage(r)
	}
	if len(out.Files) > 0 {
		s.line("Wrote", strings.Join(out.Files, ", "))
	}
	s.upload(out.Upload)
	return s
}

func (s *summary) route(r *planning.Result) {
	text := fmt.Sprintf("%s in %s, verified", length(r.Flight.Length), flightTime(r.Flight.Time))
	if r.Optimal {
		text += "; the shortest there is"
	}
	s.line("Route", text)
	straight := "is covered"
	if r.Original.Uncovered > 0 {
		straight = "has " + length(r.Original.Uncovered) + " outside coverage"
	}
	if r.Original.Legs[0].Fenced {
		straight += ", and breaks a fence"
	}
	s.line("Straight", length(r.Original.Length)+", "+straight)
	text = fmt.Sprintf("%s, %s", count(len(r.Path)-2, "bend"), count(len(r.Handovers), "handover"))
	if r.Mission != nil {
		text += ", " + count(len(r.Mission.Items), "mission item")
	}
	s.line("Plan", fmt.Sprintf("%s; method %s, %.1f ms", text, r.Method, r.PlanTime.Seconds()*1000))
}

func (s *summary) reroute(r *planning.Result) {
	flight := fmt.Sprintf("%s, %s in %s", count(len(r.Mission.Items), "item"), length(r.Flight.Length), flightTime(r.Flight.Time))
	if len(r.Inserted) == 0 {
		s.line("Mission", "covered as it is: "+flight)
		return
	}
	s.line("Mission", "rerouted and verified: "+flight)
	s.line("Added", fmt.Sprintf("%s and %s; the original had %s outside coverage",
		count(len(r.Inserted), "waypoint"), length(r.Flight.Length-r.Original.Length), length(r.Original.Uncovered)))
}

func (s *summary) signals(r *planning.Result) {
	c := r.Coverage
	if c.Unit == "m" {
		return
	}
	var parts []string
	if len(r.Flight.Legs) > 0 {
		parts = append(parts, "weakest on the route "+signalText(r.Flight.Weakest(), c.Unit))
	}
	if c.Highest != nil {
		parts = append(parts, "highest target "+signalText(*c.Highest, c.Unit)+" with no margin")
	}
	if c.HighestStraight != nil {
		parts = append(parts, signalText(*c.HighestStraight, c.Unit)+" on the straight line")
	}
	if len(parts) > 0 {
		s.line("Signal", strings.Join(parts, ", "))
	}
}

func (s *summary) outage(r *planning.Result) {
	text := fmt.Sprintf("longest %.1f s of %g s tolerated, %s in all", r.Flight.LongestOutage, r.Service().Settings().MaxOutage, length(r.Flight.Uncovered))
	if r.LowerBound > 0 && !r.Optimal {
		text += fmt.Sprintf("; the length is %.2f %% above the lower bound, %s", r.BoundGap(), length(r.LowerBound))
	}
	s.line("Outage", text)
}
