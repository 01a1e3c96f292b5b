package planning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// mostReasons is how many obstacles a reason names before it counts the rest.
const mostReasons = 8

// explain says what stands in the way, and what would work.
func (j *job) explain(ctx context.Context, result *Result, obstacles []obstacle, try attempt) error {
	for i, o := range obstacles[:min(len(obstacles), mostReasons)] {
		if o.refusal == nil || o.refusal.cause != planner.Disconnected || j.settings.Method == settings.MethodStraight {
			continue
		}
		text, gap, err := j.describeGap(ctx, o.Leg.Leg)
		if err != nil {
			return err
		}
		obstacles[i].refusal = &refusal{planner.Disconnected, text}
		if result.Advice.Gap == nil {
			result.Advice.Gap = gap
		}
	}
	j.describeObstacles(result, obstacles)
	if err := j.advise(ctx, &result.Advice, obstacles, try); err != nil {
		return err
	}
	if flags := result.remedies(); len(flags) > 0 {
		result.Reason += ". It would work with " + result.Remedy()
		result.Brief += "; needs " + strings.TrimPrefix(flags[0], "--")
	}
	return nil
}

// describeObstacles words the faults. If no gap blocks the way, the way from the
// first uncovered waypoint to coverage stands for one.
func (j *job) describeObstacles(result *Result, obstacles []obstacle) {
	var texts []string
	if result.Coverage.MostRadius <= j.settings.Margin {
		texts = append(texts, fmt.Sprintf("no tower covers anything: the largest radius is %s, and the margin is %s",
			metres(result.Coverage.MostRadius), metres(j.settings.Margin)))
	}
	rest := 0
	for _, o := range obstacles {
		if len(texts) >= mostReasons {
			rest++
			continue
		}
		found, at := j.describeEnds(o)
		if result.Advice.Gap == nil {
			result.Advice.Gap = at
		}
		if len(found) == 0 || o.unmendable {
			found = append(found, j.describeLeg(o))
		}
		for _, text := range found {
			if !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
		}
	}
	if rest > 0 {
		texts = append(texts, fmt.Sprintf("and %d more legs are at fault", rest))
	}
	result.Faults, result.Reason, result.Brief = texts, strings.Join(texts, "; "), obstacles[0].brief()
}

func (o obstacle) brief() string {
	brief := shortLabel(o.end)
	if o.start != o.end {
		brief = shortLabel(o.start) + " to " + brief
	}
	switch {
	case o.Shape == mission.ShapeUnknown:
		return brief + ": path unknown"
	case o.unmendable:
		return brief + ": too long"
	case o.fenced():
		return brief + ": fence in the way"
	}
	return brief + ": not covered"
}

func (o obstacle) fenced() bool {
	if o.refusal == nil {
		return o.Fenced
	}
	return slices.Contains([]planner.Cause{planner.StartFenced, planner.GoalFenced, planner.Fenced}, o.refusal.cause)
}

// shortLabel turns "item 4 (waypoint)" into "item 4".
func shortLabel(label string) string {
	label, _, _ = strings.Cut(strings.TrimPrefix(label, "the "), " (")
	return label
}

// describeEnds names the ends of a leg that are outside coverage or the fences.
func (j *job) describeEnds(o obstacle) (texts []string, gap *[2]geo.Position) {
	if o.Radius > 0 || o.Length > j.ground.limit() {
		return nil, nil
	}
	for i, p := range []geo.Position{o.Start, o.End} {
		name := []string{o.start, o.end}[i]
		plane := j.ground.project(p)
		err := j.fences.project(plane, circle{center: p}, j.settings.Margin).Check([]planner.Point{plane.Point(p)})
		if broken, ok := errors.AsType[*planner.FenceError](err); ok {
			texts = append(texts, name+" is "+j.fences.describe(plane, broken, j.settings.Margin))
		}
		distance, nearest := j.distanceToCoverage(j.reachOn(o.Leg.Leg), p)
		tolerated := j.tolerance(o.Leg.Leg, j.outage).Distance
		if o.refusal == nil || o.refusal.cause == []planner.Cause{planner.StartUncovered, planner.GoalUncovered}[i] {
			tolerated = 0
		}
		if distance <= tolerated+planner.Tolerance {
			continue
		}
		texts = append(texts, name+j.describeDistance(distance))
		if gap == nil && !math.IsInf(distance, 1) {
			gap = &[2]geo.Position{p, nearest}
		}
	}
	return texts, gap
}

func (j *job) describeDistance(distance float64) string {
	switch margin := j.settings.Margin; {
	case math.IsInf(distance, 1):
		return " is outside coverage, with none anywhere near"
	case distance <= margin:
		return fmt.Sprintf(" is %s short of the %s margin inside coverage", metres(distance), metres(margin))
	case margin > 0:
		return fmt.Sprintf(" is %s outside coverage (%s with the margin)", metres(distance-margin), metres(distance))
	}
	return fmt.Sprintf(" is %s outside coverage", metres(distance))
}

func (j *job) describeLeg(o obstacle) string {
	between := fmt.Sprintf("from %s to %s", o.start, o.end)
	switch {
	case o.refusal == nil && o.From == o.To:
		return "the " + o.Name + " " + o.Fault
	case o.refusal == nil:
		return "the leg " + between + " " + o.Fault
	case o.refusal.text != "":
		return between + ", " + o.refusal.text
	case j.settings.Method == settings.MethodStraight:
		return "the straight line " + between + " leaves coverage"
	case o.fenced():
		return "fences block every covered way " + between
	}
	return "no covered route was found " + between
}

// describeGap finds the narrowest gap that every way has to cross.
func (j *job) describeGap(ctx context.Context, leg mission.Leg) (string, *[2]geo.Position, error) {
	b, err := j.bottleneck(ctx, leg, j.settings.Margin+j.ground.guards()[0], 0)
	if err != nil || math.IsInf(b.level, 1) {
		return "no chain of towers is in range", nil, err
	}
	r := j.reachOn(leg)
	side := func(site int, end geo.Position) (geo.Position, float64) {
		if site < 0 {
			return end, 0
		}
		return j.towers.Position(site), max(0, r.radius(site, j.level)-j.settings.Margin)
	}
	p, rp := side(b.a, leg.Start)
	q, rq := side(b.b, leg.End)
	d := max(j.ground.distance(p, q), planner.Tolerance)
	gap := &[2]geo.Position{j.ground.between(p, q, min(1, rp/d)), j.ground.between(q, p, min(1, rq/d))}
	text := fmt.Sprintf("every way crosses a gap in coverage; the narrowest is %s wide, at %s",
		metres(max(0, d-rp-rq)), j.ground.format(j.ground.between(gap[0], gap[1], 0.5)))
	if j.settings.Margin > 0 {
		text += " (margin included)"
	}
	return text, gap, nil
}
