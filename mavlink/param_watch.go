package mavlink

import (
	"context"
	"math"

	"github.com/cellpath/cellpath/mission"
)

// knownParam is what has been heard of a parameter that a caller has asked for.
type knownParam struct {
	status paramStatus
	bits   uint32
}

type paramStatus uint8

const (
	paramUnknown paramStatus = iota
	paramPresent
	paramAbsent
)

// watchParams starts to follow the names of a read. Those that proved absent since
// the last boot need only one more request.
func (o *observations) watchParams(r *paramRead) {
	if o.params == nil {
		o.params = map[string]knownParam{}
	}
	if _, watched := o.params[paramHash]; !watched && o.Firmware == mission.PX4 {
		o.params[paramHash] = knownParam{}
	}
	for _, name := range r.pending {
		known := o.params[name]
		if o.params[name] = known; known.status == paramAbsent {
			r.wasAbsent[name] = true
		}
	}
}

// paramHash is the name under which PX4 gives a hash of all its parameters.
const paramHash = "_HASH_CHECK"

// requestParamHash asks a disarmed PX4 for the hash, once any parameter has been read.
// PX4 announces a change only until it is saved, and so often not at all.
func (v *Vehicle) requestParamHash(ctx context.Context) {
	v.mu.Lock()
	_, watched := v.seen.params[paramHash]
	s := v.seen.State
	v.mu.Unlock()
	if watched && s.Connected && !s.Armed {
		v.trySend(ctx, &ParamRequestRead{TargetSystem: s.System, TargetComponent: s.Component, ParamID: paramHash, ParamIndex: -1})
	}
}

// param notes a value, whoever asked for it. Both firmwares announce changes on
// every link.
func (o *observations) param(m *ParamValue) {
	known, watched := o.params[m.ParamID]
	if !watched {
		return
	}
	heard := knownParam{paramPresent, math.Float32bits(m.ParamValue)}
	if o.params[m.ParamID] = heard; known.status != paramUnknown && known != heard {
		o.ParamEdits++
	}
}
