package mavlink_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

// manyParams gives the stand-in forty parameters, and names five that it lacks.
func (r *rig) manyParams() (present map[string]float64, absent []string) {
	present = map[string]float64{}
	for i := range 40 {
		name := fmt.Sprintf("SIXTEEN_BYTES_%02d", i)
		present[name] = float64(i) - 2.5
		r.autopilot.SetParam(name, present[name])
	}
	pause(3 * time.Second) // for the announcements to pass
	return present, []string{"NONE_1", "NONE_2", "NONE_3", "NONE_4", "SIXTEEN_BYTES_00_AND_MORE"}
}

func (r *rig) wantParams(present map[string]float64, absent []string) (took time.Duration) {
	r.Helper()
	start := time.Now()
	got, err := r.Params(r.Context(), slices.AppendSeq(slices.Clone(absent), maps.Keys(present))...)
	if err != nil || !maps.Equal(got.Values, present) || !slices.Equal(got.Absent, absent) || len(got.Unanswered) > 0 {
		r.Errorf("got %+v, %v", got, err)
	}
	return time.Since(start)
}

func TestFortyParametersTakeAMomentAt57600Baud(t *testing.T) {
	for name, c := range standIns {
		c.Telemetry = true
		withRig(t, c, sim.Faults{Baud: 57600}, func(r *rig) {
			took := r.wantParams(r.manyParams())
			if r.Logf("%s: %v", name, took); took > 1500*time.Millisecond {
				r.Errorf("%s: it took %v", name, took)
			}
		})
	}
}

func TestALostParameterIsNotTakenForAbsent(t *testing.T) {
	onBadLinks(t, func(r *rig, _ int) { r.wantParams(r.manyParams()) })
}

func TestOnADeadLinkParametersAreUnansweredAndNotAbsent(t *testing.T) {
	onEach(t, func(r *rig) {
		if _, err := r.Param(r.Context(), "NO_SUCH_NAME"); !errors.Is(err, mavlink.ErrNoSuchParam) {
			r.Errorf("on a good link: %v", err)
		}
		r.cutAfter(0, time.Hour)
		got, err := r.Params(r.Context(), "B", "A", "B")
		if err != nil || !slices.Equal(got.Unanswered, []string{"A", "B"}) || len(got.Absent)+len(got.Values) > 0 {
			r.Errorf("got %+v, %v", got, err)
		}
		if _, err := r.Param(r.Context(), "A"); !errors.Is(err, mavlink.ErrNoAnswer) || errors.Is(err, mavlink.ErrNoSuchParam) {
			r.Errorf("on a dead link: %v", err)
		}
	})
}
