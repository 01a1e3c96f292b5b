package sim

import (
	"slices"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// airframe is what decides a vehicle's parameters.
type airframe uint8

const (
	multicopter airframe = iota
	plane
	vtol
)

// The MAV_TYPE of a plane, and the range of those of VTOLs.
const typeFixedWing, typeFirstVTOL, typeLastVTOL = 1, 19, 25

func airframeOf(t mission.VehicleType) airframe {
	switch {
	case t == typeFixedWing:
		return plane
	case t >= typeFirstVTOL && t <= typeLastVTOL:
		return vtol
	}
	return multicopter
}

const (
	realParam  = mavlink.ParamFloat32
	int8Param  = mavlink.ParamInt8
	int16Param = mavlink.ParamInt16
	int32Param = mavlink.ParamInt32
)

// px4Params returns the defaults of a PX4 vehicle. Like the firmware's builds for
// most boards, it has the parameters of every airframe.
func px4Params(v Version, vehicle mission.VehicleType) []param {
	frame := airframeOf(vehicle)
	params := merged(px4Defaults, [...][]param{multicopter: px4MulticopterDefaults, plane: px4PlaneDefaults, vtol: px4VTOLDefaults}[frame])
	if v < PX4v118 && frame == multicopter {
		params = merged(params, []param{{"NAV_ACC_RAD", realParam, 2}})
	}
	if v < PX4v116 {
		params = merged(params, []param{{"MIS_DIST_1WP", realParam, 900}})
	}
	return params
}

func ardupilotParams(vehicle mission.VehicleType) []param {
	switch airframeOf(vehicle) {
	case plane:
		return merged(ardupilotDefaults, arduPlaneDefaults)
	case vtol:
		return merged(ardupilotDefaults, arduPlaneDefaults, quadPlaneDefaults)
	}
	return merged(ardupilotDefaults, arduCopterDefaults)
}

// merged joins tables. A later row replaces an earlier one of the same name.
func merged(tables ...[]param) (params []param) {
	for _, p := range slices.Concat(tables...) {
		params = append(slices.DeleteFunc(params, func(q param) bool { return q.name == p.name }), p)
	}
	return params
}

// px4Defaults is in metres, seconds and degrees.
var px4Defaults = []param{
	{"COM_ARM_AUTH_ID", int32Param, 10},
	{"COM_ARM_AUTH_MET", int32Param, 0},
	{"COM_ARM_AUTH_REQ", int32Param, 0},
	{"COM_ARM_AUTH_TO", realParam, 1},
	{"COM_DLL_EXCEPT", int32Param, 0},
	{"COM_DL_LOSS_T", int32Param, 10},
	{"COM_FAIL_ACT_T", realParam, 5},
	{"FW_AIRSPD_MAX", realParam, 20},
	{"FW_AIRSPD_MIN", realParam, 10},
	{"FW_AIRSPD_TRIM", realParam, 15},
	{"FW_GND_SPD_MIN", realParam, 5},
	{"FW_LND_ANG", realParam, 5},
	{"FW_R_LIM", realParam, 50},
	{"FW_T_CLMB_MAX", realParam, 5},
	{"FW_T_CLMB_R_SP", realParam, 3},
	{"FW_T_SINK_MAX", realParam, 5},
	{"FW_T_SINK_R_SP", realParam, 2},
	{"GF_ACTION", int32Param, 2},
	{"GF_MAX_HOR_DIST", realParam, 0},
	{"GF_MAX_VER_DIST", realParam, 0},
	{"GF_PREDICT", int32Param, 0},
	{"MIS_DIST_1WP", realParam, 10000},
	{"MIS_TAKEOFF_ALT", realParam, 2.5},
	{"MIS_TKO_LAND_REQ", int32Param, 0},
	{"MPC_ACC_HOR", realParam, 3},
	{"MPC_LAND_SPEED", realParam, 0.7},
	{"MPC_TKO_SPEED", realParam, 1.5},
	{"MPC_XY_CRUISE", realParam, 5},
	{"MPC_XY_VEL_MAX", realParam, 12},
	{"MPC_Z_V_AUTO_DN", realParam, 1.5},
	{"MPC_Z_V_AUTO_UP", realParam, 3},
	{"NAV_ACC_RAD", realParam, 10},
	{"NAV_DLL_ACT", int32Param, 0},
	{"NAV_FORCE_VT", int32Param, 1},
	{"NAV_FW_ALT_RAD", realParam, 10},
	{"NAV_LOITER_RAD", realParam, 80},
	{"NAV_MC_ALT_RAD", realParam, 0.8},
	{"NPFG_DAMPING", realParam, 0.7},
	{"NPFG_PERIOD", realParam, 10},
	{"NPFG_ROLL_TC", realParam, 0.5},
	{"NPFG_SW_DST_MLT", realParam, 0.32},
	{"RTL_APPR_FORCE", int32Param, 0},
	{"RTL_CONE_ANG", int32Param, 45},
	{"RTL_DESCEND_ALT", realParam, 30},
	{"RTL_LAND_DELAY", realParam, 0},
	{"RTL_LOITER_RAD", realParam, 80},
	{"RTL_MIN_DIST", realParam, 10},
	{"RTL_RETURN_ALT", realParam, 60},
	{"RTL_TYPE", int32Param, 0},
	{"VTO_LOITER_ALT", realParam, 80},
	{"VT_ARSP_TRANS", realParam, 10},
	{"VT_B_DEC_MSS", realParam, 2},
	{"VT_F_TRANS_DUR", realParam, 5},
}

// px4MulticopterDefaults and the next two override px4Defaults.
var px4MulticopterDefaults = []param{
	{"RTL_DESCEND_ALT", realParam, 10},
	{"RTL_RETURN_ALT", realParam, 30},
}

// px4PlaneDefaults is for a fixed wing.
var px4PlaneDefaults = []param{
	{"MIS_TAKEOFF_ALT", realParam, 25},
	{"MIS_TKO_LAND_REQ", int32Param, 2},
	{"RTL_DESCEND_ALT", realParam, 100},
	{"RTL_LAND_DELAY", realParam, -1},
	{"RTL_RETURN_ALT", realParam, 100},
	{"RTL_TYPE", int32Param, 1},
}

// px4VTOLDefaults is for any VTOL.
var px4VTOLDefaults = []param{
	{"MIS_TAKEOFF_ALT", realParam, 20},
	{"MIS_TKO_LAND_REQ", int32Param, 2},
	{"MPC_XY_VEL_MAX", realParam, 8},
	{"RTL_TYPE", int32Param, 1},
}

// ardupilotDefaults holds what Copter and Plane share, in metres.
var ardupilotDefaults = []param{
	{"FENCE_ACTION", int8Param, 1},
	{"FENCE_ALT_MAX", realParam, 100},
	{"FENCE_ALT_MIN", realParam, -10},
	{"FENCE_AUTOENABLE", int8Param, 0},
	{"FENCE_ENABLE", int8Param, 0},
	{"FENCE_MARGIN", realParam, 2},
	{"FENCE_RADIUS", realParam, 300},
	{"FENCE_TOTAL", int8Param, 0},
	{"MIS_OPTIONS", int16Param, 0},
	{"MIS_RESTART", int8Param, 0},
	{"MIS_TOTAL", int16Param, 0},
	{"RALLY_TOTAL", int8Param, 0},
	{"TERRAIN_ENABLE", int8Param, 1},
	{"TERRAIN_SPACING", int16Param, 100},
}

// arduCopterDefaults gives most lengths in centimetres. Its fence radius is
// that of the firmware's simulator.
var arduCopterDefaults = []param{
	{"CIRCLE_RADIUS", realParam, 1000},
	{"FENCE_OPTIONS", int16Param, 0},
	{"FENCE_RADIUS", realParam, 150},
	{"FENCE_TYPE", int8Param, 7},
	{"FS_GCS_ENABLE", int8Param, 0},
	{"FS_GCS_TIMEOUT", realParam, 5},
	{"FS_OPTIONS", int32Param, 16},
	{"LAND_SPEED", int16Param, 50},
	{"LAND_SPEED_HIGH", int16Param, 0},
	{"OA_TYPE", int8Param, 0},
	{"RALLY_INCL_HOME", int8Param, 1},
	{"RALLY_LIMIT_KM", realParam, 0.3},
	{"RTL_ALT", int32Param, 1500},
	{"RTL_ALT_FINAL", int16Param, 0},
	{"RTL_ALT_TYPE", int8Param, 0},
	{"RTL_CLIMB_MIN", int16Param, 0},
	{"RTL_CONE_SLOPE", realParam, 3},
	{"RTL_LOIT_TIME", int32Param, 5000},
	{"RTL_OPTIONS", int32Param, 0},
	{"RTL_SPEED", int16Param, 0},
	{"SRTL_POINTS", int16Param, 300},
	{"WPNAV_ACCEL", realParam, 250},
	{"WPNAV_RADIUS", realParam, 200},
	{"WPNAV_SPEED", realParam, 1000},
	{"WPNAV_SPEED_DN", realParam, 150},
	{"WPNAV_SPEED_UP", realParam, 250},
}

// arduPlaneDefaults is in metres, seconds and degrees. Most Q_ parameters can be read
// by name even with Q_ENABLE 0.
var arduPlaneDefaults = []param{
	{"AIRSPEED_CRUISE", realParam, 12},
	{"AIRSPEED_MAX", int16Param, 22},
	{"AIRSPEED_MIN", int16Param, 9},
	{"FENCE_OPTIONS", int16Param, 1},
	{"FENCE_TYPE", int8Param, 4},
	{"FLIGHT_OPTIONS", int32Param, 0},
	{"FS_GCS_ENABL", int8Param, 0},
	{"FS_LONG_ACTN", int8Param, 0},
	{"FS_LONG_TIMEOUT", realParam, 5},
	{"MIN_GROUNDSPEED", realParam, 0},
	{"NAVL1_DAMPING", realParam, 0.75},
	{"NAVL1_LIM_BANK", realParam, 0},
	{"NAVL1_PERIOD", realParam, 17},
	{"Q_ENABLE", int8Param, 0},
	{"Q_FW_LND_APR_RAD", realParam, 0},
	{"Q_OPTIONS", int32Param, 0},
	{"Q_RTL_ALT", int16Param, 15},
	{"Q_RTL_ALT_MIN", int16Param, 10},
	{"Q_RTL_MODE", int8Param, 0},
	{"RALLY_INCL_HOME", int8Param, 0},
	{"RALLY_LIMIT_KM", realParam, 5},
	{"ROLL_LIMIT_DEG", realParam, 45},
	{"RTL_ALTITUDE", realParam, 100},
	{"RTL_AUTOLAND", int8Param, 0},
	{"RTL_CLIMB_MIN", int8Param, 0},
	{"RTL_RADIUS", int16Param, 0},
	{"SOAR_ENABLE", int8Param, 0},
	{"TECS_CLMB_MAX", realParam, 5},
	{"TECS_SINK_MAX", realParam, 5},
	{"TECS_SINK_MIN", realParam, 2},
	{"TERRAIN_FOLLOW", int32Param, 0},
	{"WP_LOITER_RAD", int16Param, 60},
	{"WP_MAX_RADIUS", int16Param, 0},
	{"WP_RADIUS", int16Param, 90},
}

// quadPlaneDefaults adds to arduPlaneDefaults. Its speeds are in cm/s.
var quadPlaneDefaults = []param{
	{"Q_ENABLE", int8Param, 1},
	{"Q_WP_SPEED", realParam, 500},
	{"Q_WP_SPEED_DN", realParam, 150},
	{"Q_WP_SPEED_UP", realParam, 250},
}
