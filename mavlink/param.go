package mavlink

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Params is the outcome of reading parameters. Each name that was asked for is in
// exactly one of the three.
type Params struct {
	// Values holds the numbers, in the firmware's own units.
	Values map[string]float64
	// Absent lists the names that the firmware does not have.
	Absent []string
	// Unanswered lists those of which nothing is known, because the link failed.
	Unanswered []string
}

// Param reads one parameter. The error matches ErrNoAnswer if no value came, and
// ErrNoSuchParam as well if the firmware does not have that name.
func (v *Vehicle) Param(ctx context.Context, name string) (float64, error) {
	p, err := v.Params(ctx, name)
	switch {
	case err != nil:
		return 0, err
	case len(p.Absent) > 0:
		return 0, fmt.Errorf("parameter %s: %w", name, ErrNoSuchParam)
	case len(p.Unanswered) > 0:
		return 0, fmt.Errorf("parameter %s: %w", name, v.noAnswer())
	}
	return p.Values[name], nil
}

// Params reads many parameters at once. It fails only when ctx ends or the
// Vehicle is closed, and gives up on the rest after six seconds of silence.
//
// Neither firmware answers for a name that it lacks, but both answer in order. So
// each batch of requests ends with a probe, a request that is always answered, and
// a name is absent once it was passed over more often than loss would explain.
func (v *Vehicle) Params(ctx context.Context, names ...string) (Params, error) {
	release, err := v.acquire(ctx, v.paramTurn)
	if err != nil {
		return Params{}, err
	}
	defer release()
	in := v.openInbox()
	defer v.closeInbox(in)
	r := newParamRead(v.State(), names)
	v.update(func(o *observations) { o.watchParams(r) })
	v.requestParamHash(ctx)
	for n := 0; time.Since(r.progressAt) < replyTimeout; n++ {
		batch, probe := r.nextBatch(), n%paramProbes
		if len(batch) == 0 {
			break
		}
		r.unconfirmed[probe] = batch
		for _, name := range batch {
			v.trySend(ctx, r.request(name, -1))
		}
		v.trySend(ctx, r.request("", int16(probe)))
		inTime, err := v.await(ctx, in, v.retryAfter(len(batch)), func(m Message) bool {
			if p, ok := m.(*ParamValue); ok {
				r.record(p)
			}
			return r.unconfirmed[probe] == nil || len(r.pending) == 0
		})
		if err != nil {
			return Params{}, err
		}
		r.lossy = r.lossy || !inTime
	}
	p := r.result()
	v.update(func(o *observations) {
		for _, name := range p.Absent {
			if known, watched := o.params[name]; watched && known.status == paramUnknown {
				o.params[name] = knownParam{status: paramAbsent}
			}
		}
	})
	return p, nil
}

const (
	paramNameSize = 16
	// paramBatch leaves room in ArduPilot's queue of 20 requests.
	paramBatch = 15
	// paramCopies is how often one batch repeats a name that was passed over.
	paramCopies = 4
	// paramProbes is how many of the first parameters serve as probes, by index.
	// They take turns, so that a late answer is not credited to a later batch.
	paramProbes = 8
	// A name is absent after this many requests that were passed over. With the first
	// figure, a link that loses 20 % each way makes that wrong once in 200,000 times.
	// The second applies once any loss was seen, and allows for 50 %.
	absentAfter, absentAfterLoss = 12, 40
)

// paramRead is the state of one call of Params.
type paramRead struct {
	firmware mission.Firmware
	peer     address
	values   map[string]float64
	// pending holds the names without a value, those to ask for next first.
	pending []string
	// unconfirmed holds, by probe, the batches whose probe has not been answered.
	unconfirmed [paramProbes][]string
	progressAt  time.Time
	// ignored counts each name's requests in batches whose probe was answered.
	ignored   map[string]int
	wasAbsent map[string]bool
	lossy     bool
}

func newParamRead(s State, names []string) *paramRead {
	return &paramRead{
		firmware: s.Firmware, peer: address{s.System, s.Component}, values: map[string]float64{},
		pending: slices.Compact(slices.Sorted(slices.Values(names))), ignored: map[string]int{}, wasAbsent: map[string]bool{},
		progressAt: time.Now(),
	}
}

func (r *paramRead) request(name string, index int16) *ParamRequestRead {
	return &ParamRequestRead{TargetSystem: r.peer.system, TargetComponent: r.peer.component, ParamID: name, ParamIndex: index}
}

func (r *paramRead) absent(name string) bool {
	needed := absentAfter
	switch {
	case r.wasAbsent[name]:
		needed = 1
	case r.lossy:
		needed = absentAfterLoss
	}
	return name == "" || len(name) > paramNameSize || r.ignored[name] >= needed
}

// nextBatch returns the names to ask for, least often ignored first.
func (r *paramRead) nextBatch() []string {
	slices.SortStableFunc(r.pending, func(a, b string) int { return r.ignored[a] - r.ignored[b] })
	var batch []string
	for copies := range paramCopies {
		for _, name := range r.pending {
			if len(batch) < paramBatch && !r.absent(name) && (copies == 0 || r.ignored[name] > 0) {
				batch = append(batch, name)
			}
		}
	}
	return batch
}

// record takes in a value, which may be a wanted one, a probe's, or both.
func (r *paramRead) record(p *ParamValue) {
	if i := slices.Index(r.pending, p.ParamID); i >= 0 {
		r.values[p.ParamID] = paramNumber(r.firmware, p)
		r.pending, r.progressAt = slices.Delete(r.pending, i, i+1), time.Now()
		r.lossy = r.lossy || r.ignored[p.ParamID] > 0
	}
	if p.ParamIndex < paramProbes && r.unconfirmed[p.ParamIndex] != nil {
		for _, name := range r.unconfirmed[p.ParamIndex] {
			r.ignored[name]++
		}
		r.unconfirmed[p.ParamIndex], r.progressAt = nil, time.Now()
	}
}

func (r *paramRead) result() Params {
	p := Params{Values: r.values}
	for _, name := range slices.Sorted(slices.Values(r.pending)) {
		if r.absent(name) {
			p.Absent = append(p.Absent, name)
		} else {
			p.Unanswered = append(p.Unanswered, name)
		}
	}
	return p
}

// paramNumber decodes a value: ArduPilot casts integers to float, while PX4
// sends their bytes.
func paramNumber(fw mission.Firmware, p *ParamValue) float64 {
	bits := math.Float32bits(p.ParamValue)
	if fw == mission.PX4 {
		switch p.ParamType {
		case ParamUint8:
			return float64(uint8(bits))
		case ParamInt8:
			return float64(int8(bits))
		case ParamUint16:
			return float64(uint16(bits))
		case ParamInt16:
			return float64(int16(bits))
		case ParamUint32:
			return float64(bits)
		case ParamInt32:
			return float64(int32(bits))
		}
	}
	return float64(p.ParamValue)
}
