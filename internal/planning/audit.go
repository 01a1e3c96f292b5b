package planning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// The audit is the verifier on the ground. It takes legs as a vehicle would be
// given them, projects each about its own middle, where it is a straight line,
// and tests it by brute force. Nothing of the search is used.

// loiterSides is the number of chords that stand for a loiter circle.
const loiterSides = 180

// audited is a leg with what the outage across legs depends on.
type audited struct {
	Leg
	speed float64
	// startOut and endOut: that end lies outside coverage.
	startOut, endOut bool
	// unmendable: no detour, level or outage could make the leg good.
	unmendable bool
	// overlong: the leg is part of an outage that is not tolerated.
	overlong bool
}

// verdict is the audit of a whole flight.
type verdict []audited

func (v verdict) good() bool {
	return !slices.ContainsFunc(v, func(a audited) bool { return a.Fault != "" })
}

func (v verdict) flight() Flight {
	var f Flight
	for _, a := range v {
		f.Legs = append(f.Legs, a.Leg)
		f.LongestOutage = max(f.LongestOutage, a.Outage)
		if !a.Alternate {
			f.Length += a.Length
			f.Time += a.Length / a.speed
			f.Uncovered += a.Uncovered()
		}
	}
	return f
}

// audit judges legs. label names an item.
func (j *job) audit(ctx context.Context, legs []mission.Leg, label func(int) string) (verdict, error) {
	v := make(verdict, len(legs))
	for i, leg := range legs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		v[i] = j.auditLeg(leg)
		v[i].Name = legName(leg, label)
	}
	v.traceOutages(j.outage, j.settings.Recovery())
	for i := range v {
		if a := &v[i]; a.Fault == "" && a.overlong {
			a.Fault = j.describeOutage(*a)
		}
	}
	return v, nil
}

func (j *job) auditLeg(leg mission.Leg) audited {
	region := j.around(leg)
	a := audited{Leg: Leg{Leg: leg, Length: 2 * region.radius, Weakest: math.NaN()}, speed: j.speed(leg)}
	if a.Length > j.ground.limit() {
		a.Fault = fmt.Sprintf("is %s long, and the limit is %s (is home where it should be?)", metres(a.Length), metres(MaxRoute))
		a.Gaps = []Gap{{planner.Stretch{To: a.Length}, leg.Start, leg.End}}
		a.unmendable = true
		return a
	}
	r := j.reachOn(leg)
	v := r.covering(region, j.level)
	path, sagitta := trace(v, leg)
	if leg.Radius > 0 {
		a.Length *= math.Pi
	}
	margin := j.settings.Margin + sagitta
	disks := v.disks(r, j.level, margin)
	for _, s := range planner.Uncovered(disks, path) {
		k := 1.0
		if length := planner.Length(path); length > 0 {
			k = a.Length / length
		}
		a.Gaps = append(a.Gaps, Gap{planner.Stretch{From: k * s.From, To: k * s.To}, v.Position(pointAt(path, s.From)), v.Position(pointAt(path, s.To))})
	}
	if len(a.Gaps) > 0 {
		a.startOut = len(planner.Uncovered(disks, path[:1])) > 0
		a.endOut = len(planner.Uncovered(disks, path[len(path)-1:])) > 0
	}
	if text, at := j.breach(v, region, path, sagitta); text != "" {
		a.Fenced, a.Fault = true, text+" at "+j.ground.format(at)
	}
	if leg.Shape == mission.ShapeUnknown {
		a.Fault, a.unmendable = "cannot be vouched for: "+leg.Why, true
	}
	return a
}

// trace returns a leg in the plane, and how far the real one may be from that.
func trace(plane projection, leg mission.Leg) (path []planner.Point, sagitta float64) {
	end := plane.Point(leg.End)
	if leg.Radius == 0 {
		return []planner.Point{plane.Point(leg.Start), end}, 0
	}
	for i := range loiterSides + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / loiterSides)
		path = append(path, planner.Point{X: end.X + leg.Radius*sin, Y: end.Y + leg.Radius*cos})
	}
	return path, leg.Radius * (1 - math.Cos(math.Pi/loiterSides))
}

func pointAt(path []planner.Point, along float64) planner.Point {
	for i := 1; i < len(path); i++ {
		length := path[i-1].Dist(path[i])
		if along < length {
			return path[i-1].Lerp(path[i], along/length)
		}
		along -= length
	}
	return path[len(path)-1]
}

func legName(leg mission.Leg, label func(int) string) string {
	name := label(leg.From) + " to " + label(leg.To)
	switch {
	case leg.Kind == mission.LegClimb:
		name = "climb or descent at " + label(leg.To)
	case leg.Radius > 0:
		name = "circle at " + label(leg.To)
	case leg.Kind == mission.LegLoiter:
		name = "wait at " + label(leg.To)
	case leg.Kind == mission.LegJump:
		name = "jump from " + name
	}
	if leg.Alternate {
		return name + ", another way"
	}
	return name
}

func (j *job) describeOutage(a audited) string {
	what := "coverage"
	if j.settings.Margin > 0 {
		what = fmt.Sprintf("coverage or its %s margin", metres(j.settings.Margin))
	}
	longest := a.LongestGap()
	text := fmt.Sprintf("is outside %s for %s from %s", what, metres(longest.Length()), j.ground.format(longest.Start))
	if a.Length == 0 {
		text = fmt.Sprintf("is outside %s at %s", what, j.ground.format(a.End))
	}
	switch {
	case j.outage > 0 && a.Outage > j.outage:
		text += fmt.Sprintf(", in an outage of %.1f s", a.Outage)
	case j.outage > 0:
		text += ", for a time that has no known end"
	}
	return text
}

// chain returns the legs through a list of waypoints, flown like the template.
func (j *job) chain(template mission.Leg, waypoints []geo.Position) []mission.Leg {
	legs := make([]mission.Leg, len(waypoints)-1)
	for i := range legs {
		legs[i] = mission.Leg{
			From: i, To: i + 1, Start: j.ground.round(waypoints[i]), End: j.ground.round(waypoints[i+1]),
			Low: template.Low, High: template.High, Speed: template.Speed, OwnSpeed: template.OwnSpeed,
		}
		if i > 0 {
			legs[i-1].Next = []int{i}
		}
	}
	return legs
}
