package aircraft

import (
	"cmp"
	"math"

	"github.com/cellpath/cellpath/mission"
)

// Parameters maps an autopilot's own names to values in its own units. It is
// nil when there is no vehicle to ask.
type Parameters map[string]float64

// parameter lists the names that one setting has in different versions of a
// firmware, each with the size of its unit in metres, seconds or degrees.
type parameter []spelling

type spelling struct {
	name string
	unit float64
}

func named(name string) parameter { return parameter{{name, 1}} }

// renamed is a setting that ArduPilot once held in hundredths, under another name.
func renamed(name, inHundredths string) parameter {
	return parameter{{name, 1}, {inHundredths, 0.01}}
}

// get returns a setting's size, or 0 if it was not read or is not a number.
func (p Parameters) get(wanted parameter) float64 {
	for _, s := range wanted {
		if value, ok := p[s.name]; ok && math.Abs(value) <= math.MaxUint32 {
			return math.Abs(value) * s.unit
		}
	}
	return 0
}

// rates names the settings for the climb and the descent in a mission.
type rates struct{ climb, descent parameter }

var (
	px4RotorRates = rates{named("MPC_Z_V_AUTO_UP"), named("MPC_Z_V_AUTO_DN")}
	px4WingRates  = rates{named("FW_T_CLMB_R_SP"), named("FW_T_SINK_R_SP")}
	copterRates   = rates{renamed("WP_SPD_UP", "WPNAV_SPEED_UP"), renamed("WP_SPD_DN", "WPNAV_SPEED_DN")}
	quadRates     = rates{renamed("Q_WP_SPD_UP", "Q_WP_SPEED_UP"), renamed("Q_WP_SPD_DN", "Q_WP_SPEED_DN")}
	// A steeper descent than that at idle is allowed, but gains speed.
	planeRates = rates{named("TECS_CLMB_MAX"), named("TECS_SINK_MIN")}
)

func ratesOf(f mission.Firmware, v mission.VehicleType) []rates {
	switch {
	case f == mission.PX4 && v.TurnsWide():
		return []rates{px4WingRates, px4RotorRates}
	case f == mission.PX4:
		return []rates{px4RotorRates}
	case v.TurnsWide():
		return []rates{planeRates, quadRates}
	}
	return []rates{copterRates}
}

// ParameterNames lists the parameters that describe a vehicle, under their names
// in every version of its firmware. No one version has them all.
func ParameterNames(f mission.Firmware, v mission.VehicleType) (names []string) {
	for _, r := range ratesOf(f, v) {
		for _, s := range append(r.climb, r.descent...) {
			names = append(names, s.name)
		}
	}
	return names
}

// Rates returns a vehicle's climb and descent rates in a mission: for a VTOL, the
// lesser of its two ways to fly. Where they were not read, they are the lowest
// that either firmware ships with.
func (p Parameters) Rates(f mission.Firmware, v mission.VehicleType) (climb, descent float64) {
	for _, r := range ratesOf(f, v) {
		climb, descent = least(climb, p.get(r.climb)), least(descent, p.get(r.descent))
	}
	if v.String() == "fixed-wing" {
		return cmp.Or(climb, 3), cmp.Or(descent, 2)
	}
	return cmp.Or(climb, 2.5), cmp.Or(descent, 1.5)
}

// least returns the lesser of two values, of which 0 is not known.
func least(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }
