package mavlink_test

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

func TestCommandsAreAcknowledgedOrRefused(t *testing.T) {
	withRig(t, px4, sim.Faults{Loss: 0.2}, func(r *rig) {
		if err := r.Command(r.Context(), 31010); !errors.Is(err, mavlink.ErrRefused) {
			r.Error(err)
		}
		if r.must(r.Command(r.Context(), mavlink.CmdArmDisarm, 1)); !r.autopilot.Armed() {
			r.Error("it did not arm")
		}
	})
}

func TestLongTextsAreChunkedAndControlCharactersRemoved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, far, _ := scripted(t, mavlink.Options{})
		if err := v.Say(t.Context(), mavlink.SeverityWarning, "a\x1b"+strings.Repeat("b", 98)); err != nil {
			t.Fatal(err)
		}
		for i, want := range []string{"a " + strings.Repeat("b", 48), strings.Repeat("b", 50), ""} {
			if _, m := hear[*mavlink.StatusText](t, far); m.Text != want || m.ID == 0 || int(m.ChunkSeq) != i {
				t.Errorf("chunk %d is %+v", i, m)
			}
		}
	})
}
