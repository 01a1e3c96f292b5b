package setup

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// Conditions returns what a vehicle adds to a plan, given the parameters and the
// fence and rally items that were read from it.
func Conditions(p mavlink.State, params mavlink.Params, fence, rally []mission.Item) (planning.Conditions, error) {
	limits := p.LimitsFrom(params)
	c := planning.Conditions{
		Params: params.Values, Findings: unreadParameters(p.Profile, params),
		Home: p.Home, Firmware: p.Firmware, Vehicle: p.VehicleType, Rally: rally, FenceActive: p.FenceActive,
		ReturnAltitude: limits.ReturnAltitude, LoiterRadius: limits.LoiterRadius,
	}
	if limits.LinkLossEnabled {
		c.LinkLossTimeout = limits.LinkLossTimeout
	}
	if fix := p.Position; fix != nil && fix.HasHeading && !p.Airborne {
		c.Heading = new(fix.Heading)
	}
	var err error
	if c.Fence, err = mission.FenceFromItems(fence); err != nil {
		return c, fmt.Errorf("the vehicle's fence: %w", err)
	}
	return c, nil
}
