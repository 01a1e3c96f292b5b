package sim

import (
	"fmt"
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
	if m.ParamIndex < 0 && m.ParamID == "_HASH_CHECK" && a.cfg.Firmware == mission.PX4 {
		hash := math.Float32frombits(plainCRC(0, fmt.Append(nil, a.params)))
		a.send(p, &mavlink.ParamValue{ParamID: m.ParamID, ParamType: mavlink.ParamUint32, ParamValue: hash, ParamIndex: math.MaxUint16})
		return
	}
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
