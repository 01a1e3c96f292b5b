package planning

import (
	"context"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/route"
)

const (
	// limitStep is the step, in metres, in which heights are advised.
	limitStep = 5
	// highestAdvised is the most that --max-height is advised to rise, in metres.
	highestAdvised = 1280
	// altitudeTrials is how many other altitudes are tried for a level route.
	altitudeTrials = 6
)

// byLimits reports whether other vertical limits could help.
func (o obstacle) byLimits() bool {
	return o.refusal != nil && o.refusal.Limit != 0 && o.refusal.Limit != route.LimitUnknownGround && !o.byShadow()
}

// byShadow reports whether coverage is there, but not at the heights that can be flown.
func (o obstacle) byShadow() bool { return o.refusal != nil && o.refusal.Limit == route.LimitShadow }

// adviseLimits finds vertical settings that work, each on its own. The trials use
// the quick search, so a smaller change may work too.
func (a adviser) adviseLimits(ctx context.Context, kind Request, advice *Advice) error {
	s := a.scenario
	g := *s.verifier.Ground
	withLimits := func(minClearance, maxHeight float64) (bool, error) {
		other, changed := s, g
		changed.MinClearance, changed.MaxHeight, other.verifier.Ground = minClearance, maxHeight, &changed
		return a.works(ctx, other)
	}
	rise, err := leastChange(highestAdvised, func(by float64) (bool, error) { return withLimits(g.MinClearance, g.MaxHeight+by) })
	if err != nil {
		return err
	} else if rise > 0 {
		advice.MaxHeight = new(g.MaxHeight + rise)
	}
	drop, err := leastChange(g.MinClearance-limitStep, func(by float64) (bool, error) { return withLimits(g.MinClearance-by, g.MaxHeight) })
	if err != nil {
		return err
	} else if drop > 0 {
		advice.MinClearance = new(g.MinClearance - drop)
	}
	return a.adviseLevel(ctx, kind, advice)
}

// adviseLevel finds what would work in place of level flight at the altitude asked for.
func (a adviser) adviseLevel(ctx context.Context, kind Request, advice *Advice) error {
	if !a.scenario.level {
		return nil
	}
	following := a.scenario
	following.level = false
	ok, err := a.works(ctx, following)
	if ok {
		advice.AltitudeMode = AltitudeTerrain
	}
	if err == nil && kind == RequestRoute {
		advice.Altitude, err = a.levelAltitude(ctx, a.scenario)
	}
	return err
}

// leastChange returns the least multiple of limitStep, up to most, that works, or 0.
func leastChange(most float64, works func(by float64) (bool, error)) (float64, error) {
	low, high := 0.0, math.Floor(most/limitStep)
	if high < 1 {
		return 0, nil
	}
	if ok, err := works(high * limitStep); !ok {
		return 0, err
	}
	for high-low > 1 {
		// Most answers are small, so the steps are halved geometrically while that helps.
		mid := max(low+1, math.Floor(math.Sqrt((low+1)*high)))
		mid = min(mid, high-1)
		if ok, err := works(mid * limitStep); err != nil {
			return 0, err
		} else if ok {
			high = mid
		} else {
			low = mid
		}
	}
	return high * limitStep, nil
}

// levelAltitude returns the altitude nearest to the one asked for that works, of a
// few within the limits, or nil.
func (a adviser) levelAltitude(ctx context.Context, s scenario) (*float64, error) {
	g, asked := s.verifier.Ground, s.altitude
	var trials []float64
	for i := range altitudeTrials {
		trials = append(trials, limitStep*math.Round((g.MinClearance+(g.MaxHeight-g.MinClearance)*(float64(i)+0.5)/altitudeTrials)/limitStep))
	}
	slices.SortStableFunc(trials, func(x, y float64) int { return int(math.Abs(x-asked) - math.Abs(y-asked)) })
	for _, s.altitude = range slices.Compact(trials) {
		if ok, err := a.works(ctx, s); ok || err != nil {
			return &s.altitude, err
		}
	}
	return nil, nil
}
