package planning

import (
	"fmt"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// ConditionsOf returns what a vehicle adds to a plan, given the limits and the
// fence and rally items that were read from it.
func ConditionsOf(p mavlink.Profile, limits mavlink.Limits, fence, rally []mission.Item) (Conditions, error) {
	c := Conditions{
		Home: p.Home, Firmware: p.Firmware, Vehicle: p.VehicleType, Rally: rally,
		ReturnAltitude: limits.ReturnAltitude, LoiterRadius: limits.LoiterRadius,
		AcceptanceRadius: limits.AcceptanceRadius, SpeedCap: limits.MaxSpeed,
	}
	if limits.LinkLossEnabled {
		c.LinkLossTimeout = limits.LinkLossTimeout
	}
	var err error
	if c.Fence, err = mission.FenceFromItems(fence); err != nil {
		return c, fmt.Errorf("the vehicle's fence: %w", err)
	}
	return c, nil
}
