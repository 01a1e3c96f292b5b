package setup

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// Conditions returns what a vehicle adds to a plan, given the parameters and the
// fence and rally items that were read from it.
func Conditions(state mavlink.State, params mavlink.Params, fence, rally []mission.Item) (planning.Conditions, error) {
	limits := state.LimitsFrom(params)
	c := planning.Conditions{
		Params: params.Values, Findings: unreadParameters(state.Profile, params),
		Home: state.Home, Firmware: state.Firmware, Vehicle: state.VehicleType, Rally: rally, FenceActive: state.FenceActive,
		ReturnAltitude: limits.ReturnAltitude, LoiterRadius: limits.LoiterRadius,
	}
	if limits.LinkLossEnabled {
		c.LinkLossTimeout = limits.LinkLossTimeout
	}
	if fix := state.Position; fix != nil && fix.HasHeading && !state.Airborne {
		c.Heading = new(fix.Heading)
	}
	var err error
	if c.Fence, err = mission.FenceFromItems(fence); err != nil {
		return c, fmt.Errorf("the vehicle's fence: %w", err)
	}
	return c, nil
}
