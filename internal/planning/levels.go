package planning

import (
	"context"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// bottleneck is the least level at which some path joins a leg's ends.
type bottleneck struct {
	level float64
	// a and b are the sites on either side of the narrowest gap, or -1 for the
	// leg's start and end.
	a, b int
	// region is what had to be looked at.
	region circle
}

type bottleneckKey struct {
	start, end   geo.Position
	band         radio.Band
	shrink, grow float64
}

// bottleneck widens its region until no tower beyond could lower the level:
// that is so once all that is joined to one of the ends lies well inside.
func (j *job) bottleneck(ctx context.Context, leg mission.Leg, shrink, grow float64) (bottleneck, error) {
	r, around := j.reachOn(leg), j.around(leg)
	key := bottleneckKey{leg.Start, leg.End, r.band, shrink, grow}
	if b, ok := j.bottlenecks[key]; ok {
		return b, nil
	}
	for radius := 1.3*around.radius + firstPad; ; radius *= 2 {
		v := j.gather(around.center, radius)
		g := v.growth(r, shrink, grow)
		found, err := planner.LeastLevel(ctx, g, v.Point(leg.Start), v.Point(leg.End))
		if err != nil {
			return bottleneck{}, err
		}
		b := bottleneck{level: found.Level, a: -1, b: -1, region: v.circle}
		done := v.whole || radius > j.ground.limit()
		if !math.IsInf(b.level, 1) {
			b.a, b.b = v.site(found.A), v.site(found.B)
			farthest := around.radius
			for _, i := range found.Side {
				farthest = max(farthest, v.points[i].Dist(v.Point(v.center))+g.Radius(i, b.level))
			}
			done = done || v.exhausted(r, b.level) || farthest+r.most(b.level)+grow <= radius
		}
		if done {
			j.bottlenecks[key] = b
			return b, nil
		}
	}
}

// firstPad is how far, in metres, the first look for towers goes beyond a leg.
const firstPad = 3000

func (v *vicinity) site(i int) int {
	if i < 0 {
		return -1
	}
	return v.sites[i]
}

// unbentLevel returns the least level at which a leg is covered as it is.
func (s *Service) unbentLevel(ctx context.Context, leg mission.Leg, shrink, grow float64) (float64, error) {
	r, around := s.reachOn(leg), s.around(leg)
	if 2*around.radius > s.ground.limit() {
		return math.Inf(1), nil
	}
	for pad := float64(firstPad); ; pad *= 3 {
		v := s.gather(around.center, around.radius+pad)
		path, sagitta := trace(v, leg)
		g, level := v.growth(r, shrink+sagitta, grow), math.Inf(-1)
		for i := 1; i < len(path); i++ {
			part, err := planner.LeastStraightLevel(ctx, g, path[i-1], path[i])
			if err != nil {
				return 0, err
			}
			level = max(level, part)
		}
		if v.whole || pad > s.ground.limit()/2 || !math.IsInf(level, 1) && r.most(level)+grow <= pad {
			return level, nil
		}
	}
}

// bendable reports whether a leg may be given a detour.
func (j *job) bendable(leg mission.Leg) bool {
	return leg.Shape == mission.ShapeFree && leg.Kind != mission.LegLoiter && leg.Kind != mission.LegClimb &&
		j.settings.Method != settings.MethodStraight
}

// neededLevel returns a level below which some leg has no route. With no fence
// and no tolerated outage, every leg has one at that level.
func (j *job) neededLevel(ctx context.Context, legs []mission.Leg, outage float64) (float64, error) {
	needed := math.Inf(-1)
	shrink := j.settings.Margin + j.ground.guards()[0]
	for _, leg := range legs {
		var b bottleneck
		var err error
		if grow := j.tolerance(leg, outage).Distance; j.bendable(leg) && 2*j.around(leg).radius <= j.ground.limit() {
			b, err = j.bottleneck(ctx, leg, shrink, grow)
		} else {
			b.level, err = j.unbentLevel(ctx, leg, shrink, grow)
		}
		if err != nil {
			return 0, err
		}
		needed = max(needed, b.level)
	}
	return needed, nil
}

// distanceToCoverage returns how far p is from the nearest disk less the
// margin, and the nearest covered point. It is +Inf with no disk in range.
func (j *job) distanceToCoverage(r reach, p geo.Position) (float64, geo.Position) {
	for pad := float64(firstPad); ; pad *= 3 {
		v := r.covering(circle{p, pad}, j.level)
		best, nearest := math.Inf(1), p
		for _, site := range v.sites {
			radius, tower := r.radius(site, j.level)-j.settings.Margin, j.towers.Position(site)
			if d := j.ground.distance(p, tower); radius >= 0 && d-radius < best {
				best, nearest = d-radius, j.ground.between(p, tower, max(0, 1-radius/d))
			}
		}
		if best <= pad || v.exhausted(r, j.level) {
			return best, nearest
		}
	}
}

// least returns the least multiple of 1/perUnit from guess on for which works
// is true. It gives up 4^strides steps above the guess.
func least(guess, perUnit float64, strides int, works func(float64) (bool, error)) (value float64, found bool, err error) {
	if math.IsInf(guess, 0) {
		return 0, false, nil
	}
	high := math.Ceil(guess*perUnit - 1e-7)
	low := high - 1
	for stride := 1.0; ; stride, strides = stride*4, strides-1 {
		if found, err = works(high / perUnit); found {
			break
		}
		if err != nil || strides < 0 {
			return 0, false, err
		}
		low, high = high, high+stride
	}
	for high-low > 1 {
		mid := math.Floor((low + high) / 2)
		if found, err = works(mid / perUnit); err != nil {
			return 0, false, err
		} else if found {
			high = mid
		} else {
			low = mid
		}
	}
	return high / perUnit, true, nil
}
