package verify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// Caveats returns the risks of a flight that Verify does not judge. With no
// legs, it returns those that hold for any flight.
func (v Verifier) Caveats(f Flight) finding.List {
	if len(f.Legs) == 0 {
		return v.autopilotCaveats()
	}
	return slices.Concat(v.autopilotCaveats(), v.wingCaveats(f), v.windCaveats(f), v.trackingCaveats(f), v.outageCaveats(f))
}

func warning(code finding.Code, brief, text string) finding.Finding {
	return finding.NewUnchecked(code, brief, text).AsWarning()
}

func (v Verifier) autopilotCaveats() (found finding.List) {
	if timeout := v.Aircraft.LinkLossTimeout.Seconds(); timeout > 0 && timeout < v.MaxOutage {
		found = append(found, warning("link-loss-timeout", fmt.Sprintf("link-loss timeout %g s < outage %g s", timeout, v.MaxOutage), fmt.Sprintf(
			"the autopilot's link-loss timeout, %g s, is shorter than --max-outage %g: its failsafe may act in a planned gap", timeout, v.MaxOutage)))
	}
	return found
}

// trackingCaveats are about how closely the vehicle follows the legs.
func (v Verifier) trackingCaveats(f Flight) (found finding.List) {
	var deviation float64
	for _, leg := range f.Legs {
		if v.Coverage.Surface() == geo.Globe && leg.Length <= geo.MaxRoute {
			deviation = max(deviation, geo.LatLonDeviation(leg.Start, leg.End))
		}
	}
	if limit := v.Aircraft.SpeedCap; limit > 0 && slices.ContainsFunc(f.Legs, func(l Leg) bool {
		return !l.OnWings && cmp.Or(l.Speed, v.Aircraft.Cruise) > limit
	}) {
		found = append(found, finding.NewAssumed("speed-limit", fmt.Sprintf(
			"the autopilot flies %g m/s at most: times and outages are worked out for that", limit)).AsWarning())
	}
	if deviation > max(1, v.Margin/3) {
		found = append(found, warning("long-leg", "drift on long legs NOT checked", fmt.Sprintf(
			"on the longest legs an autopilot that holds a constant heading is up to %s off the line that was checked: allow for it in --margin", geo.FormatLength(deviation))))
	}
	return found
}

// outageCaveats are about tolerated outages whose time is in doubt.
func (v Verifier) outageCaveats(f Flight) (found finding.List) {
	var ownSpeed, everCovered, vertical bool
	for i, leg := range f.Legs {
		n := len(leg.Gaps)
		ownSpeed = ownSpeed || leg.OwnSpeed && !leg.OnWings && !v.Aircraft.CruiseRead && len(leg.losses.spans) > 0
		everCovered = everCovered || n == 0 || leg.Uncovered() < leg.Length-geo.SamePlace
		if n > 0 && leg.Good() {
			vertical = vertical || leg.Kind == mission.LegClimb && !leg.HoldsHeading ||
				i == 0 && leg.Gaps[0].From == 0 || len(leg.Next) == 0 && leg.Gaps[n-1].To >= leg.Length-geo.SamePlace
		}
	}
	if v.MaxOutage > 0 && ownSpeed {
		found = append(found, warning("outage-speed", "speed in outages NOT checked", fmt.Sprintf(
			"the vehicle may fly at its own speed where it leaves coverage: outages assume --speed %g, so make sure that it flies no slower", v.Aircraft.Cruise)))
	}
	if f.Good() && !everCovered {
		found = append(found, warning("never-covered", "the whole flight is outside coverage",
			"the whole flight is outside coverage: it passes only because it is shorter than --max-outage"))
	}
	if vertical {
		found = append(found, warning("vertical-outage", "outage in climb or landing NOT timed",
			"a takeoff, climb or landing is outside coverage, and its time is not counted in the outage"))
	}
	return found
}
