package planning

import (
	"context"
	"fmt"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/towers"
	"github.com/cellpath/cellpath/internal/verify"
)

// weakSiteFindings says how much of a flight only weak sites cover. A flight
// that merely passes near some has no such finding.
func weakSiteFindings(v verify.Verifier, f verify.Flight) finding.List {
	source, ok := v.Coverage.(coverage.Crowdsourced)
	if !ok {
		return nil
	}
	firm := source.WithoutWeakSites()
	if firm == nil {
		return nil
	}
	var length float64
	var legs []int
	for i, leg := range f.Legs {
		if leg.Unmendable() {
			continue
		}
		without := verify.Leg{}
		var err error
		without.Gaps, err = firm.Gaps(context.Background(), leg.Segment(), v.Margin)
		// A climb has no length, but can be uncovered.
		if more := without.Uncovered() - leg.Uncovered(); err != nil || more > 0.01 || len(leg.Gaps) == 0 && len(without.Gaps) > 0 {
			length, legs = length+max(0, more), append(legs, i)
		}
	}
	if len(legs) == 0 {
		return nil
	}
	part := geo.FormatLength(length) + " of the flight"
	if length < 1 {
		part = "a point of the flight"
	}
	found := finding.NewUnchecked("tower-weak", "route rests on poorly known towers", fmt.Sprintf(
		"%s is covered only by cells that have fewer than %d samples or were last seen over %d years ago, and may be elsewhere or gone: "+
			"plan without them with --min-samples %[2]d --max-age %[3]dy", part, towers.FirmSamples, towers.FirmYears)).AsWarning()
	if len(legs) == 1 {
		found = found.OnLeg(legs[0])
	}
	return finding.List{found}
}
