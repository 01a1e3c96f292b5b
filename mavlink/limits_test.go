package mavlink_test

import (
	"errors"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

func TestParametersAreDecodedForEachFirmware(t *testing.T) {
	type limits = mavlink.Limits
	for _, c := range []struct {
		config sim.Config
		set    map[string]float64
		want   limits
	}{
		{px4, map[string]float64{"COM_DL_LOSS_T": 45, "NAV_DLL_ACT": 2}, limits{
			LinkLossTimeout: 45 * time.Second, LinkLossEnabled: true, ReturnAltitude: 30, LoiterRadius: 80, AcceptanceRadius: 10, MaxSpeed: 12,
		}},
		{arduPilot, map[string]float64{"FS_GCS_TIMEOUT": 7, "FS_GCS_ENABLE": 0, "RTL_ALT": 2500, "CIRCLE_RADIUS": 1200}, limits{
			LinkLossTimeout: 7 * time.Second, ReturnAltitude: 25, LoiterRadius: 12, AcceptanceRadius: 2,
		}},
	} {
		withRig(t, c.config, sim.Faults{Loss: 0.2}, func(r *rig) {
			for name, value := range c.set {
				r.autopilot.SetParam(name, value)
				if got, err := r.Param(r.Context(), name); err != nil || got != value {
					r.Errorf("%s is %v, %v", name, got, err)
				}
			}
			if got, err := r.Limits(r.Context()); err != nil || got != c.want {
				r.Errorf("got %+v, %v", got, err)
			}
			if _, err := r.Param(r.Context(), "NO_SUCH_NAME"); !errors.Is(err, mavlink.ErrNoAnswer) {
				r.Error(err)
			}
		})
	}
}
