package planning

import (
	"fmt"
	"math"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// job is one attempt at a request, at one level and one tolerated outage.
type job struct {
	*Service
	conditions Conditions
	fence      mission.Fence
	fences     fences
	level      float64
	// outage is the tolerated loss of coverage, in seconds.
	outage float64

	// whole is a region that holds every leg, if there are several.
	whole       *circle
	fields      map[fieldKey]*field
	bottlenecks map[bottleneckKey]bottleneck
	walls       map[[2]geo.Position]bool
	planTime    time.Duration
}

func (s *Service) newJob(c Conditions, own mission.Fence) *job {
	j := &job{Service: s, conditions: c, fence: s.fence.And(own).And(c.Fence), outage: s.settings.MaxOutage}
	j.fences = s.prepareFences(j.fence)
	if s.target != nil {
		j.level = -s.target.Value
	}
	j.fields, j.bottlenecks = map[fieldKey]*field{}, map[bottleneckKey]bottleneck{}
	j.walls = map[[2]geo.Position]bool{}
	return j
}

// at returns a job that tries the same request at another level and outage.
func (j *job) at(level, outage float64) *job {
	other := *j
	other.level, other.outage, other.planTime = level, outage, 0
	if level != j.level {
		other.fields = map[fieldKey]*field{}
	}
	return &other
}

// speed returns the slowest that a leg is flown.
func (j *job) speed(leg mission.Leg) float64 {
	speed := j.settings.Speed
	if leg.Speed > 0 && (!leg.OwnSpeed || leg.Speed < speed) {
		speed = leg.Speed
	}
	if limit := j.conditions.SpeedCap; limit > 0 {
		return min(speed, limit)
	}
	return speed
}

// tolerance turns seconds of outage into the distances that the planner takes.
func (j *job) tolerance(leg mission.Leg, seconds float64) planner.Outage {
	fastest := leg
	fastest.OwnSpeed = false // the waypoints of a detour before a return keep the mission's speed
	return planner.Outage{Distance: seconds * j.speed(leg), Recovery: j.settings.Recovery() * j.speed(fastest)}
}

// newResult starts the result for legs that will be flown or checked.
func (j *job) newResult(legs []mission.Leg) *Result {
	band := radio.Band{Low: math.Inf(1), High: math.Inf(-1)}
	for _, leg := range legs {
		if leg.Kind != mission.LegClimb {
			band.Low = min(band.Low, leg.Low)
		}
		band.High = max(band.High, leg.High)
	}
	if len(legs) == 0 {
		band.High = j.settings.Altitude
	}
	band.Low = min(band.Low, band.High)
	r := &Result{
		Method:   j.settings.Method,
		Fence:    j.fence,
		Coverage: Coverage{Unit: "m", Band: band, Margin: j.settings.Margin},
		Warnings: append([]string(nil), j.warnings...),
		Notes:    append([]string(nil), j.notes...),
		service:  j.Service,
		level:    j.level,
	}
	r.Coverage.LeastRadius, r.Coverage.MostRadius = reach{j.Service, band}.span(j.level)
	if j.model != nil {
		r.Coverage.Unit, r.Coverage.Target = j.model.Unit(), -j.level
	}
	return r
}

// metres writes a length with the digits that its size deserves.
func metres(m float64) string {
	switch {
	case m >= 10_000:
		return fmt.Sprintf("%.1f km", m/1000)
	case m >= 10 || m == math.Trunc(m):
		return fmt.Sprintf("%.0f m", m)
	case m >= 0.01:
		return fmt.Sprintf("%.2f m", m)
	}
	return "under 1 cm"
}
