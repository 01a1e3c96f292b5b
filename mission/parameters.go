package mission

import "slices"

// Parameters are the settings of an autopilot, as far as they were read from it.
type Parameters struct {
	// Values maps the firmware's own names to numbers in its own units. A name that
	// is missing is taken to have its default.
	Values map[string]float64
}

// parameter is an autopilot's setting that changes the flown path.
type parameter struct {
	// names lists what it is called in different versions of the firmware.
	names []parameterName
	// shipped is its default, in metres and seconds.
	shipped float64
}

// parameterName is a name, and what one of its units is in metres or seconds.
type parameterName struct {
	name string
	unit float64
}

func named(name string, shipped float64) parameter {
	return parameter{[]parameterName{{name, 1}}, shipped}
}

// centimetres returns a length that ArduPilot has under one name in centimetres
// and, in later versions, under another in metres.
func centimetres(name, inMetres string, shipped float64) parameter {
	return parameter{[]parameterName{{name, 0.01}, {inMetres, 1}}, shipped}
}

// PX4's parameters. Those whose default depends on the airframe have none here.
var (
	px4ReturnType       = named("RTL_TYPE", 0)
	px4ReturnAltitude   = named("RTL_RETURN_ALT", 0)
	px4DescendAltitude  = named("RTL_DESCEND_ALT", 0)
	px4LandDelay        = named("RTL_LAND_DELAY", 0)
	px4ReturnRadius     = named("RTL_LOITER_RAD", 0)
	px4ConeAngle        = named("RTL_CONE_ANG", 45)
	px4ConeDistance     = named("RTL_MIN_DIST", 10)
	px4ForceApproach    = named("RTL_APPR_FORCE", 0)
	px4AcceptanceRadius = named("NAV_ACC_RAD", 2)
)

// The parameters of ArduCopter and ArduPlane alike.
var (
	missionOptions    = named("MIS_OPTIONS", 0)
	rallyLimit        = parameter{names: []parameterName{{"RALLY_LIMIT_KM", 1000}}}
	rallyIncludesHome = named("RALLY_INCL_HOME", 0)
)

// ArduCopter's parameters.
var (
	copterReturnAltitude = centimetres("RTL_ALT", "RTL_ALT_M", 15)
	copterFinalAltitude  = centimetres("RTL_ALT_FINAL", "RTL_ALT_FINAL_M", 0)
	copterLeastClimb     = centimetres("RTL_CLIMB_MIN", "RTL_CLIMB_MIN_M", 0)
	copterCircleRadius   = centimetres("CIRCLE_RADIUS", "CIRCLE_RADIUS_M", 10)
	copterReturnFrame    = named("RTL_ALT_TYPE", 0)
	copterConeSlope      = named("RTL_CONE_SLOPE", 3)
	copterReturnWait     = parameter{[]parameterName{{"RTL_LOIT_TIME", 0.001}}, 5}
	copterAvoidance      = named("OA_TYPE", 0)
	fenceEnable          = named("FENCE_ENABLE", 0)
	fenceAutoEnable      = named("FENCE_AUTOENABLE", 0)
	fenceType            = named("FENCE_TYPE", 7)
	fenceCeiling         = named("FENCE_ALT_MAX", 100)
	fenceMargin          = named("FENCE_MARGIN", 2)
)

// ArduPlane's parameters, with those of QuadPlanes.
var (
	planeReturnAltitude = centimetres("ALT_HOLD_RTL", "RTL_ALTITUDE", 100)
	planeReturnRadius   = named("RTL_RADIUS", 0)
	planeAutoland       = named("RTL_AUTOLAND", 0)
	planeLeastClimb     = named("RTL_CLIMB_MIN", 0)
	planeOptions        = named("FLIGHT_OPTIONS", 0)
	planeTerrainFollow  = named("TERRAIN_FOLLOW", 0)
	planeSoaring        = named("SOAR_ENABLE", 0)
	planeLeastAirspeed  = parameter{names: []parameterName{{"AIRSPEED_MIN", 1}, {"ARSPD_FBW_MIN", 1}}}
	planeMostAirspeed   = parameter{[]parameterName{{"AIRSPEED_MAX", 1}, {"ARSPD_FBW_MAX", 1}}, maxParameter}
	quadEnable          = named("Q_ENABLE", 0)
	quadOptions         = named("Q_OPTIONS", 0)
	quadReturnMode      = named("Q_RTL_MODE", 0)
	quadReturnAltitude  = named("Q_RTL_ALT", 15)
	quadApproachRadius  = named("Q_FW_LND_APR_RAD", 0)
)

// The bits of bit masks.
const (
	continueAfterLandBit = 2 // MIS_OPTIONS
	keepJumpCountsBit    = 3

	ceilingBit = 0 // FENCE_TYPE

	climbBeforeTurnBit = 4 // FLIGHT_OPTIONS
	climbAtOnceBit     = 14

	followAlwaysBit = 0 // TERRAIN_FOLLOW
	followInRTLBit  = 4
	followInQRTLBit = 9

	wingedTakeoffBit  = 1 // Q_OPTIONS
	takeoffFrameBit   = 3
	spiralApproachBit = 4
)

// ParameterNames lists the parameters that Track and Failsafe read for a vehicle, under
// their names in every version of its firmware. No one version has them all.
func ParameterNames(f Firmware, v VehicleType) (names []string) {
	var wanted []parameter
	switch {
	case f == PX4:
		wanted = []parameter{
			px4ReturnType, px4ReturnAltitude, px4DescendAltitude, px4LandDelay, px4ReturnRadius,
			px4ConeAngle, px4ConeDistance, px4ForceApproach, px4AcceptanceRadius,
			px4LinkLossAction, px4LinkLossExceptions, px4FailsafeDelay,
		}
	case f != ArduPilot:
		return nil
	case v.TurnsWide():
		wanted = []parameter{
			planeReturnAltitude, planeReturnRadius, planeAutoland, planeLeastClimb, planeOptions, planeTerrainFollow,
			planeSoaring, planeLeastAirspeed, planeMostAirspeed, quadEnable, quadOptions, quadReturnMode, quadReturnAltitude, quadApproachRadius,
			planeLinkLossEnable, planeLongAction,
		}
	default:
		wanted = []parameter{
			copterReturnAltitude, copterFinalAltitude, copterLeastClimb, copterCircleRadius, copterReturnFrame,
			copterConeSlope, copterReturnWait, copterAvoidance, fenceEnable, fenceAutoEnable, fenceType, fenceCeiling, fenceMargin,
			copterLinkLossAction, copterFailsafeOptions, copterTrackPoints,
		}
	}
	if f == ArduPilot {
		wanted = append(wanted, missionOptions, rallyLimit, rallyIncludesHome)
	}
	for _, p := range wanted {
		for _, n := range p.names {
			names = append(names, n.name)
		}
	}
	slices.Sort(names)
	return names
}

// VehicleType returns the true type of a vehicle that reports the given one. A
// QuadPlane reports a fixed-wing aircraft. p may be nil.
func (p *Parameters) VehicleType(reported VehicleType) VehicleType {
	const vtolWithFixedRotors = 22
	if reported.fixedWing() && p.get(quadEnable) > 0 {
		return vtolWithFixedRotors
	}
	return reported
}

// allowsAirspeed reports whether ArduPlane takes a speed from a mission. It ignores
// one that is outside its limits.
func (p *Parameters) allowsAirspeed(speed float64) bool {
	return speed >= p.get(planeLeastAirspeed) && speed <= p.get(planeMostAirspeed)
}

// lookUp returns a parameter in metres or seconds, if it was read and is a number.
func (p *Parameters) lookUp(wanted parameter) (value float64, known bool) {
	if p == nil {
		return 0, false
	}
	for _, n := range wanted.names {
		if v, ok := p.Values[n.name]; ok && v >= -maxParameter && v <= maxParameter {
			return v * n.unit, true
		}
	}
	return 0, false
}

// maxParameter is the largest that a 32-bit mask can be.
const maxParameter = 1 << 32

// or returns a parameter, or otherwise if it is not known.
func (p *Parameters) or(wanted parameter, otherwise float64) float64 {
	if v, known := p.lookUp(wanted); known {
		return v
	}
	return otherwise
}

func (p *Parameters) get(wanted parameter) float64 { return p.or(wanted, wanted.shipped) }

func (p *Parameters) bit(mask parameter, bit int) bool { return int64(p.get(mask))>>bit&1 == 1 }
