package sim

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

type param struct {
	name  string
	kind  mavlink.ParamType
	value float64
}

func px4Params(v Version) []param {
	const float, int32Type = mavlink.ParamFloat32, mavlink.ParamInt32
	acceptance, firstWaypoint := 2.0, 10000.0
	if v >= PX4v118 {
		acceptance = 10
	}
	if v < PX4v116 {
		firstWaypoint = 900
	}
	return []param{
		{"COM_DL_LOSS_T", int32Type, 10},
		{"GF_ACTION", int32Type, 2},
		{"GF_MAX_HOR_DIST", float, 0},
		{"GF_MAX_VER_DIST", float, 0},
		{"MIS_DIST_1WP", float, firstWaypoint},
		{"MIS_TAKEOFF_ALT", float, 2.5},
		{"MIS_TKO_LAND_REQ", int32Type, 0},
		{"MPC_ACC_HOR", float, 3},
		{"MPC_LAND_SPEED", float, 0.7},
		{"MPC_XY_CRUISE", float, 5},
		{"MPC_XY_VEL_MAX", float, 12},
		{"MPC_Z_V_AUTO_DN", float, 1.5},
		{"MPC_Z_V_AUTO_UP", float, 3},
		{"NAV_ACC_RAD", float, acceptance},
		{"NAV_DLL_ACT", int32Type, 0},
		{"NAV_LOITER_RAD", float, 80},
		{"NAV_MC_ALT_RAD", float, 0.8},
		{"RTL_CONE_ANG", int32Type, 45},
		{"RTL_DESCEND_ALT", float, 10},
		{"RTL_RETURN_ALT", float, 30},
		{"RTL_TYPE", int32Type, 0},
	}
}

// ardupilotParams gives lengths in centimetres, except those of the fence.
func ardupilotParams() []param {
	const float = mavlink.ParamFloat32
	return []param{
		{"CIRCLE_RADIUS", float, 1000},
		{"FENCE_ALT_MAX", float, 100},
		{"FENCE_ENABLE", mavlink.ParamInt8, 0},
		{"FENCE_MARGIN", float, 2},
		{"FENCE_RADIUS", float, 150},
		{"FENCE_TOTAL", mavlink.ParamInt8, 0},
		{"FENCE_TYPE", mavlink.ParamInt8, 7},
		{"FS_GCS_ENABLE", mavlink.ParamInt8, 0},
		{"FS_GCS_TIMEOUT", float, 5},
		{"LAND_SPEED", mavlink.ParamInt16, 50},
		{"MIS_RESTART", mavlink.ParamInt8, 0},
		{"MIS_TOTAL", mavlink.ParamInt16, 0},
		{"RALLY_TOTAL", mavlink.ParamInt8, 0},
		{"RTL_ALT", mavlink.ParamInt32, 1500},
		{"RTL_SPEED", mavlink.ParamInt16, 0},
		{"WPNAV_RADIUS", float, 200},
		{"WPNAV_SPEED", float, 1000},
		{"WPNAV_SPEED_DN", float, 150},
		{"WPNAV_SPEED_UP", float, 250},
	}
}

func (a *Autopilot) paramIndex(name string) int {
	return slices.IndexFunc(a.params, func(p param) bool { return p.name == name })
}

// param returns the value of one of the firmware's own parameters.
func (a *Autopilot) param(name string) float64 { return a.params[a.paramIndex(name)].value }

// bytewise reports whether p travels as raw bits and not as a float's value.
func (a *Autopilot) bytewise(p param) bool {
	return a.cfg.Firmware == mission.PX4 && p.kind != mavlink.ParamFloat32
}

func (a *Autopilot) paramValue(i int) *mavlink.ParamValue {
	p := a.params[i]
	value := float32(p.value)
	if a.bytewise(p) {
		value = math.Float32frombits(uint32(toInt32(p.value)))
	}
	return &mavlink.ParamValue{
		ParamID: p.name, ParamType: p.kind, ParamValue: value, ParamIndex: uint16(i), ParamCount: uint16(len(a.params)),
	}
}

// readParam does not answer for an unknown parameter.
func (a *Autopilot) readParam(p *port, m *mavlink.ParamRequestRead) {
	i := int(m.ParamIndex)
	if i < 0 {
		i = a.paramIndex(m.ParamID)
	}
	if i >= 0 && i < len(a.params) {
		a.send(p, a.paramValue(i))
	}
}

func (a *Autopilot) writeParam(m *mavlink.ParamSet) {
	i := a.paramIndex(m.ParamID)
	if i < 0 {
		return
	}
	value := float64(m.ParamValue)
	if a.bytewise(a.params[i]) {
		value = float64(int32(math.Float32bits(m.ParamValue)))
	}
	if !math.IsNaN(value) && !math.IsInf(value, 0) {
		a.changeParam(i, value)
	}
}

func (a *Autopilot) changeParam(i int, value float64) {
	if a.params[i].kind != mavlink.ParamFloat32 {
		value = math.Round(value)
	}
	a.params[i].value = value
	a.broadcast(a.paramValue(i))
}
