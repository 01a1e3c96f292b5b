package sim

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestParametersMatchRecordings(t *testing.T) {
	for _, name := range []string{"px4/startup", "ardupilot/params"} {
		a, compared := New(recordedVehicle(name)), 0
		for _, p := range recording(t, name) {
			want, ok := p.Message.(*mavlink.ParamValue)
			if !ok || a.paramIndex(want.ParamID) < 0 || want.ParamID == "MIS_TOTAL" {
				continue
			}
			compared++
			if got := a.paramValue(a.paramIndex(want.ParamID)); got.ParamValue != want.ParamValue || got.ParamType != want.ParamType {
				t.Errorf("%s: got %+v, want %+v", name, got, want)
			}
		}
		if compared < 15 {
			t.Errorf("%s: only %d parameters compared", name, compared)
		}
	}
}

func TestParameterEncodings(t *testing.T) {
	for name, c := range map[string]struct {
		config   Config
		old, new float32
	}{
		"COM_DL_LOSS_T": {Config{}, math.Float32frombits(10), math.Float32frombits(45)},
		"RTL_ALT":       {copter, 1500, 45},
	} {
		run(t, c.config, func(t *testing.T, a *Autopilot, companion *client) {
			read := &mavlink.ParamRequestRead{ParamIndex: -1, ParamID: name}
			expect(t, name, last[*mavlink.ParamValue](t, companion.ask(read)).ParamValue, c.old)
			expect(t, name, last[*mavlink.ParamValue](t, companion.ask(&mavlink.ParamSet{ParamID: name, ParamValue: c.new})).ParamValue, c.new)
			expect(t, name, a.param(name), 45)
			read.ParamID = "NO_SUCH_PARAM"
			expect(t, "replies for an unknown name", len(companion.ask(read)), 0)
		})
	}
}
