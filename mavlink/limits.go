package mavlink

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Limits is the autopilot's settings that bear on a route, in metres and seconds.
// What is not known is zero.
type Limits struct {
	// LinkLossTimeout is how long the ground station may be silent before the
	// autopilot counts it lost, and LinkLossEnabled whether it then acts.
	LinkLossTimeout time.Duration
	LinkLossEnabled bool
	// ReturnAltitude is the least height above home of a return to launch.
	ReturnAltitude float64
	// LoiterRadius holds for loiter items that give none.
	LoiterRadius float64
	// AcceptanceRadius is how close counts as having reached a waypoint.
	AcceptanceRadius float64
	// MaxSpeed caps the speed that a mission can set.
	MaxSpeed float64
}

// limitSource is a parameter that may hold a limit, and its unit.
type limitSource struct {
	name string
	unit float64
}

// limitSources lists, for each limit, its names in different firmware versions.
type limitSources struct {
	timeout, action, returnAltitude, loiter, acceptance, speed []limitSource
}

func (p Profile) limitSources() limitSources {
	type names = []limitSource
	const cm = 0.01
	plane := p.VehicleType.TurnsWide()
	switch {
	case p.Firmware == mission.PX4:
		speed := names{{"MPC_XY_VEL_MAX", 1}}
		if plane {
			speed = names{{"FW_AIRSPD_MAX", 1}}
		}
		return limitSources{
			timeout: names{{"COM_DL_LOSS_T", 1}}, action: names{{"NAV_DLL_ACT", 1}},
			returnAltitude: names{{"RTL_RETURN_ALT", 1}}, loiter: names{{"NAV_LOITER_RAD", 1}},
			acceptance: names{{"NAV_ACC_RAD", 1}}, speed: speed,
		}
	case plane:
		return limitSources{
			timeout: names{{"FS_LONG_TIMEOUT", 1}}, action: names{{"FS_GCS_ENABL", 1}},
			returnAltitude: names{{"RTL_ALTITUDE", 1}, {"ALT_HOLD_RTL", cm}}, loiter: names{{"WP_LOITER_RAD", 1}},
			acceptance: names{{"WP_RADIUS", 1}}, speed: names{{"AIRSPEED_MAX", 1}, {"ARSPD_FBW_MAX", 1}},
		}
	}
	// Copter has no cap: WPNAV_SPEED is only the default, which a speed item replaces.
	return limitSources{
		timeout: names{{"FS_GCS_TIMEOUT", 1}}, action: names{{"FS_GCS_ENABLE", 1}},
		returnAltitude: names{{"RTL_ALT", cm}, {"RTL_ALT_M", 1}}, loiter: names{{"CIRCLE_RADIUS", cm}, {"CIRCLE_RADIUS_M", 1}},
		acceptance: names{{"WPNAV_RADIUS", cm}, {"WP_RADIUS_M", 1}},
	}
}

// Limits reads the limits. It fails only when none of them can be read.
func (v *Vehicle) Limits(ctx context.Context) (Limits, error) {
	profile := v.State().Profile
	params, err := v.Params(ctx, profile.LimitParams()...)
	if err == nil && len(params.Values) == 0 {
		err = fmt.Errorf("reading parameters: %w", v.noAnswer())
	}
	return profile.LimitsFrom(params), err
}

// LimitParams names the parameters that LimitsFrom needs, for a caller that reads
// them together with others.
func (p Profile) LimitParams() (names []string) {
	s := p.limitSources()
	for _, source := range slices.Concat(s.timeout, s.action, s.returnAltitude, s.loiter, s.acceptance, s.speed) {
		names = append(names, source.name)
	}
	return names
}

// LimitsFrom returns the limits that the parameters set.
func (p Profile) LimitsFrom(params Params) Limits {
	s := p.limitSources()
	first := func(sources []limitSource) float64 {
		for _, source := range sources {
			if value, ok := params.Values[source.name]; ok {
				return value * source.unit
			}
		}
		return 0
	}
	return Limits{
		LinkLossTimeout: time.Duration(first(s.timeout) * float64(time.Second)), LinkLossEnabled: first(s.action) != 0,
		ReturnAltitude: max(first(s.returnAltitude), 0), LoiterRadius: math.Abs(first(s.loiter)),
		AcceptanceRadius: first(s.acceptance), MaxSpeed: first(s.speed),
	}
}
