package planning

import (
	"math"

	"github.com/cellpath/cellpath/internal/coverage"
)

// measuredStep is the length, in metres, for which one point is asked what it rests on.
const measuredStep = 10

// measuredLength returns the length of the result's flight whose coverage rests on
// what flights measured.
func (r *Result) measuredLength() (metres float64) {
	if !r.Coverage.Measured {
		return 0
	}
	surface := r.Coverage.Map.Surface()
	for _, leg := range r.Flight.Legs {
		if leg.Alternate || leg.Unmendable() {
			continue
		}
		s, steps := leg.Segment(), math.Ceil(leg.Length/measuredStep)
		for i := range int(steps) {
			along := leg.Length * (float64(i) + 0.5) / steps
			h := s.Between(along, along)
			if at, err := r.Coverage.Map.Read(surface.Along(s.Segment, along), (h.Low+h.High)/2); err == nil && at.Covered && at.Source == coverage.Measured {
				metres += leg.Length / steps
			}
		}
	}
	return metres
}
