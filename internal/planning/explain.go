package planning

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// How many obstacles a reason names, and how many further items at one place,
// before it counts the rest.
const mostReasons, mostNames = 8, 2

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

// finding is one fault. That of a place lists the items which stand there.
type finding struct {
	names []string
	at    geo.Position
	text  string
}

func (f finding) String() string {
	switch last := len(f.names) - 1; {
	case last < 0:
		return f.text
	case last == 0:
		return f.names[0] + " " + f.text
	case last > mostNames:
		return fmt.Sprintf("%s, with %d more items at the same place, %s", f.names[0], last, f.text)
	default:
		return fmt.Sprintf("%s, with %s at the same place, %s", f.names[0], strings.Join(f.names[1:], " and "), f.text)
	}
}

// withFinding adds a finding to a list, or its name to the same one there.
func withFinding(list []finding, f finding) []finding {
	i := slices.IndexFunc(list, func(g finding) bool { return g.at == f.at && g.text == f.text })
	if i < 0 {
		return append(list, f)
	}
	if len(f.names) > 0 && !slices.Contains(list[i].names, f.names[0]) {
		list[i].names = append(list[i].names, f.names[0])
	}
	return list
}

// describeObstacles words the faults. If no gap blocks the way, the way from the
// first uncovered waypoint to coverage stands for one.
func (j *job) describeObstacles(result *Result, obstacles []obstacle) {
	var list []finding
	if c := result.Coverage; c.MostRadius <= j.settings.Margin {
		list = append(list, finding{text: fmt.Sprintf("no tower covers anything%s: the largest radius is %s, and the margin is %s",
			describeBand(reach{j.Service, c.Band}), metres(c.MostRadius), metres(j.settings.Margin))})
	}
	for i, o := range obstacles {
		if len(list) >= mostReasons {
			list = append(list, finding{text: fmt.Sprintf("and %d more legs are at fault", len(obstacles)-i)})
			break
		}
		found, at := j.describeEnds(o)
		if result.Advice.Gap == nil {
			result.Advice.Gap = at
		}
		// With an outage tolerated, an uncovered end alone does not explain a fault.
		if len(found) == 0 || o.unmendable || j.outage > 0 && o.refusal == nil && !o.Fenced {
			found = append(found, finding{text: j.describeLeg(o)})
		}
		for _, f := range found {
			list = withFinding(list, f)
		}
	}
	for _, f := range list {
		result.Faults = append(result.Faults, f.String())
	}
	result.Reason, result.Brief = strings.Join(result.Faults, "; "), obstacles[0].brief()
}

// describeBand names the altitudes that a statement holds for, where they matter.
func describeBand(r reach) string {
	if r.model == nil || r.band.Low == r.band.High {
		return ""
	}
	return fmt.Sprintf(" at the worst of the altitudes from %.0f to %.0f m", r.band.Low, r.band.High)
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
func (j *job) describeEnds(o obstacle) (found []finding, gap *[2]geo.Position) {
	if o.Radius > 0 || o.Length > j.ground.limit() {
		return nil, nil
	}
	for i, p := range []geo.Position{o.Start, o.End} {
		names := []string{[]string{o.start, o.end}[i]}
		plane := j.ground.project(p)
		if text, _ := j.breach(plane, circle{center: p}, []planner.Point{plane.Point(p)}, 0); text != "" {
			found = append(found, finding{slices.Clone(names), p, text})
		}
		r := j.reachOn(o.Leg.Leg)
		distance, nearest := j.distanceToCoverage(r, p)
		tolerated := j.tolerance(o.Leg.Leg, j.outage).Distance
		if o.refusal == nil || o.refusal.cause == []planner.Cause{planner.StartUncovered, planner.GoalUncovered}[i] {
			tolerated = 0
		}
		if distance <= tolerated+planner.Tolerance {
			continue
		}
		found = append(found, finding{names, p, j.describeDistance(distance) + describeBand(r)})
		if gap == nil && !math.IsInf(distance, 1) {
			gap = &[2]geo.Position{p, nearest}
		}
	}
	return found, gap
}

func (j *job) describeDistance(distance float64) string {
	switch margin := j.settings.Margin; {
	case math.IsInf(distance, 1):
		return "is outside coverage, with none anywhere near"
	case distance <= margin:
		return fmt.Sprintf("is %s short of the %s margin inside coverage", metres(distance), metres(margin))
	case margin > 0:
		return fmt.Sprintf("is %s outside coverage (%s with the margin)", metres(distance-margin), metres(distance))
	}
	return fmt.Sprintf("is %s outside coverage", metres(distance))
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
