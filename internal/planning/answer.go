package planning

import (
	"context"
	"errors"
	"math"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

// attempt tries a whole request as one job. It returns the obstacles, if any.
type attempt func(ctx context.Context, j *job) (*Result, []obstacle, error)

// obstacle is a leg that could not be made good.
type obstacle struct {
	audited
	// start and end name the leg's ends.
	start, end string
	// refusal is nil when the leg may not be bent.
	refusal *refusal
}

func (try attempt) works(ctx context.Context, j *job) (bool, error) {
	_, obstacles, err := try(ctx, j)
	return err == nil && len(obstacles) == 0, err
}

// answer runs a request at the target that the settings give, or at the highest
// that works, and explains a failure.
func (j *job) answer(ctx context.Context, legs []mission.Leg, try attempt) (*Result, error) {
	if method := j.settings.Method; j.outage > 0 && !plansOutages(method) {
		return nil, inputError("--max-outage works with --method exact and straight, not with " + method)
	}
	if j.target != nil && j.target.Max {
		level, err := j.bestLevel(ctx, legs, try)
		if err != nil {
			return nil, err
		}
		j = j.at(level, j.outage)
	}
	result, obstacles, err := try(ctx, j)
	if err != nil {
		return nil, err
	}
	result.PlanTime = j.planTime
	if result.Feasible = len(obstacles) == 0; !result.Feasible {
		err = j.explain(ctx, result, obstacles, try)
	}
	return result, err
}

func plansOutages(method string) bool {
	return method == settings.MethodExact || method == settings.MethodStraight
}

// The steps in which levels are searched and advised: per decibel or metre.
const (
	stepsPerLevel = 100
	// signalStrides allows for 41 dB, and radiusStrides for 10 km.
	signalStrides, radiusStrides = 6, 10
)

// bestLevel returns the least level that works. When none does, it returns one
// at which the failure says why.
func (j *job) bestLevel(ctx context.Context, legs []mission.Leg, try attempt) (float64, error) {
	needed, err := j.neededLevel(ctx, legs, j.outage)
	if math.IsInf(needed, 1) || err != nil {
		return j.lastResortLevel(), err
	}
	// A hair more keeps the narrowest overlap open through rounding.
	needed = max(needed, j.lastResortLevel()-200) + 1e-7
	if ok, err := try.works(ctx, j.at(needed, j.outage)); ok || err != nil {
		return needed, err
	}
	level, found, err := least(needed, stepsPerLevel, signalStrides, func(level float64) (bool, error) {
		return try.works(ctx, j.at(level, j.outage))
	})
	if !found {
		level = needed
	}
	return level, err
}

// lastResortLevel is a target below which no link is of use.
func (j *job) lastResortLevel() float64 {
	if j.settings.RSRP != nil {
		return 140
	}
	return 20
}

// asRefusal tells an answer from a failure.
func asRefusal(err error) (*refusal, error) {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r, nil
	}
	return nil, err
}
