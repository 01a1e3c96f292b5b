package aircraft

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellpath/cellpath/mission"
)

// Parameters maps an autopilot's own names to values in its own units. It is
// empty when there is no vehicle to ask.
type Parameters map[string]float64

// New returns the model of a vehicle. speed is the user's cruise speed, which
// holds where the parameters give none: on wings, only if it was given.
func New(f mission.Firmware, v mission.VehicleType, p Parameters, speed float64, given bool) Model {
	return (&reader{values: p}).model(f, v, speed, given)
}

// ParameterNames lists the parameters that New reads for a vehicle, under their
// names in every version of its firmware. No one version has them all.
func ParameterNames(f mission.Firmware, v mission.VehicleType) []string {
	var r reader
	if f == mission.PX4 || f == mission.ArduPilot {
		r.model(f, v, 0, false)
	}
	slices.Sort(r.asked)
	return slices.Compact(r.asked)
}

// reader looks parameters up, and notes which were asked for.
type reader struct {
	values Parameters
	asked  []string
}

// or returns the size of a parameter, or otherwise if it was not read or is not
// a number.
func (r *reader) or(name string, otherwise float64) float64 {
	r.asked = append(r.asked, name)
	if value, ok := r.values[name]; ok && math.Abs(value) <= math.MaxUint32 {
		return math.Abs(value)
	}
	return otherwise
}

func (r *reader) get(name string) float64 { return r.or(name, 0) }

// renamed returns a parameter that ArduPilot once held in hundredths, under
// another name.
func (r *reader) renamed(name, inHundredths string) float64 {
	return cmp.Or(r.get(name), r.get(inHundredths)/100)
}

func (r *reader) bit(mask string, bit int) bool { return int64(r.get(mask))>>bit&1 == 1 }

// The lowest vertical speeds on rotors that either firmware ships with.
const shippedClimb, shippedDescent = 2.5, 1.5

func (r *reader) model(f mission.Firmware, v mission.VehicleType, speed float64, given bool) Model {
	m := Model{Type: v, Firmware: f}
	switch {
	case f == mission.PX4:
		m.Cruise, m.SpeedCap, m.AcceptanceRadius = r.get("MPC_XY_CRUISE"), r.get("MPC_XY_VEL_MAX"), r.get("NAV_ACC_RAD")
		m.Climb, m.Descent = r.get("MPC_Z_V_AUTO_UP"), r.get("MPC_Z_V_AUTO_DN")
	case v.TurnsWide():
		r.arduPilotRotors(&m, "Q_WP_", "Q_WP_")
	default:
		r.arduPilotRotors(&m, "WP_", "WPNAV_")
		m.Return = r.renamed("RTL_SPEED_MS", "RTL_SPEED")
	}
	m.CruiseRead, m.Cruise = m.Cruise > 0, cmp.Or(m.Cruise, speed)

	// A vehicle of no known type may turn out to have wings, by its mission's items.
	if v == 0 || v.TurnsWide() {
		if !given {
			speed = 0
		}
		if f != mission.ArduPilot {
			m.Wings = append(m.Wings, r.px4Wing(speed))
		}
		if f != mission.PX4 {
			m.Wings = append(m.Wings, r.arduPlaneWing(speed))
		}
	}
	if v.TurnsWide() && !v.Hovers() {
		m.Climb, m.Descent = 0, 0 // PX4 has the parameters for rotors whatever the airframe
	} else if len(r.values) == 0 {
		m.Climb, m.Descent = shippedClimb, shippedDescent
	}
	for _, w := range m.Wings {
		if v.TurnsWide() {
			m.Climb, m.Descent = least(m.Climb, w.Climb), least(m.Descent, w.Descent)
		}
	}
	m.Climb, m.Descent = cmp.Or(m.Climb, shippedClimb), cmp.Or(m.Descent, shippedDescent)
	m.Pace = r.pace(m, given)
	return m
}

// arduPilotRotors reads the waypoint settings, whose names have a new and an old prefix.
func (r *reader) arduPilotRotors(m *Model, prefix, old string) {
	m.Cruise, m.AcceptanceRadius = r.renamed(prefix+"SPD", old+"SPEED"), r.renamed(prefix+"RADIUS_M", old+"RADIUS")
	m.Climb, m.Descent = r.renamed(prefix+"SPD_UP", old+"SPEED_UP"), r.renamed(prefix+"SPD_DN", old+"SPEED_DN")
	m.Acceleration = r.renamed(prefix+"ACC", old+"ACCEL")
}

const degree = math.Pi / 180

func (r *reader) px4Wing(speed float64) Wing {
	w := Wing{
		Firmware: mission.PX4, Cruise: r.get("FW_AIRSPD_TRIM"),
		MinSpeed: r.get("FW_AIRSPD_MIN"), MaxSpeed: r.get("FW_AIRSPD_MAX"), MinGroundSpeed: r.or("FW_GND_SPD_MIN", 5),
		Climb: cmp.Or(r.get("FW_T_CLMB_R_SP"), 3), Descent: cmp.Or(r.get("FW_T_SINK_R_SP"), 2),
		Bank:     r.or("FW_R_LIM", 50) * degree,
		RollRate: cmp.Or(least(r.or("FW_R_RMAX", 70), r.or("FW_PN_R_SLEW_MAX", 90)), 90) * degree, RollLag: r.or("FW_R_TC", 0.4),
		Period: cmp.Or(r.get("NPFG_PERIOD"), 10), Damping: cmp.Or(r.get("NPFG_DAMPING"), 0.7), SwitchShare: r.or("NPFG_SW_DST_MLT", 0.32),
		AcceptanceRadius: r.or("NAV_ACC_RAD", 10), LoiterRadius: cmp.Or(r.get("NAV_LOITER_RAD"), 80),
		AltitudeTolerance: cmp.Or(r.get("NAV_FW_ALT_RAD"), 10), Deceleration: cmp.Or(r.get("VT_B_DEC_MSS"), 2),
	}
	w.TakeoffClimb = cmp.Or(r.get("FW_T_CLMB_MAX"), 5)
	w.setCruise(speed, 15, 20)
	// A heavy load, and a share of the wind, raise the airspeed.
	if base, gross := r.values["WEIGHT_BASE"], r.values["WEIGHT_GROSS"]; r.get("WEIGHT_BASE")*r.get("WEIGHT_GROSS") > 0 && base > 0 && gross > base {
		w.TopCruise *= math.Sqrt(min(2, gross/base))
	}
	if r.get("FW_WIND_ARSP_SC") > 0 {
		w.TopCruise = max(w.TopCruise, w.MaxSpeed)
	}
	w.doubt(r.get("FW_USE_NPFG") == 0 && r.get("FW_L1_PERIOD") > 0, "it steers by L1 guidance, as PX4 did before 1.14")
	w.doubt(r.or("FW_USE_AIRSPD", 1) == 0, "it does not measure its airspeed (FW_USE_AIRSPD)")
	return w
}

func (r *reader) arduPlaneWing(speed float64) Wing {
	const levelTransitionBit, noApproachBit = 0, 16
	w := Wing{
		Firmware: mission.ArduPilot, Cruise: r.renamed("AIRSPEED_CRUISE", "TRIM_ARSPD_CM"),
		MinSpeed: cmp.Or(r.get("AIRSPEED_MIN"), r.get("ARSPD_FBW_MIN")), MaxSpeed: cmp.Or(r.get("AIRSPEED_MAX"), r.get("ARSPD_FBW_MAX")),
		MinGroundSpeed: r.renamed("MIN_GROUNDSPEED", "MIN_GNDSPD_CM"),
		// A steeper descent than that at idle is allowed, but gains speed.
		Climb: cmp.Or(r.get("TECS_CLMB_MAX"), 5), Descent: cmp.Or(r.get("TECS_SINK_MIN"), 2),
		Bank:     cmp.Or(r.renamed("ROLL_LIMIT_DEG", "LIM_ROLL_CD"), 45) * degree,
		RollRate: cmp.Or(r.get("RLL2SRV_RMAX"), 90) * degree, RollLag: r.or("RLL2SRV_TCONST", 0.5),
		Period: cmp.Or(r.get("NAVL1_PERIOD"), 17), Damping: cmp.Or(r.get("NAVL1_DAMPING"), 0.75),
		AcceptanceRadius: r.or("WP_RADIUS", 90), LoiterRadius: cmp.Or(r.get("WP_LOITER_RAD"), 60),
		LevelTransition: r.bit("Q_OPTIONS", levelTransitionBit),
		Deceleration:    cmp.Or(r.get("Q_TRANS_DECEL"), 2),
	}
	w.TakeoffClimb = w.Climb
	w.RotorApproach, w.RotorSpeed = r.get("Q_APPROACH_DIST"), max(r.get("Q_ASSIST_SPEED"), w.MinSpeed-2)
	if r.bit("Q_OPTIONS", noApproachBit) {
		w.RotorApproach = math.Inf(1)
	}
	w.setCruise(speed, 12, 22)
	if stall := cmp.Or(r.get("AIRSPEED_STALL"), w.MinSpeed, 9); r.or("STALL_PREVENTION", 1) != 0 {
		w.StallSpeed = stall
	}
	w.doubt(r.get("WP_MAX_RADIUS") > 0, "it turns back to a waypoint that it has missed (WP_MAX_RADIUS)")
	w.doubt(r.or("ARSPD_USE", 1) == 0, "it does not measure its airspeed (ARSPD_USE)")
	return w
}

// setCruise completes the cruise speeds. Where neither the vehicle nor the user
// gives one, it may be anything from the firmware's default to its default limit.
func (w *Wing) setCruise(given, shipped, shippedLimit float64) {
	w.Read = w.Cruise > 0
	w.Cruise, w.TopCruise = cmp.Or(w.Cruise, given, shipped), cmp.Or(w.Cruise, given, shippedLimit)
}

func (w *Wing) doubt(holds bool, why string) {
	if holds {
		w.Doubts = append(w.Doubts, why)
	}
}

// least returns the lesser of two values, of which 0 is not known.
func least(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }
