package web

import (
	"context"
	"errors"
	"math"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cellpath/cellpath/internal/modem"
	"github.com/cellpath/cellpath/internal/testkit/browsertest"
)

// fixedModem gives one reading, or fails while that is nil.
type fixedModem struct{ atomic.Pointer[modem.Reading] }

func (m *fixedModem) Close() {}

func (m *fixedModem) Read(context.Context) (modem.Reading, error) {
	if r := m.Load(); r != nil {
		return *r, nil
	}
	return modem.Reading{}, errors.New("unplugged")
}

var (
	inService = modem.Reading{RSRP: -97.4, RSRQ: math.NaN(), SINR: 8, Cell: 7}
	noService = modem.Reading{RSRP: math.NaN(), RSRQ: math.NaN(), SINR: math.NaN(), NoService: true}
)

func TestTheSignalIsInTheStatusAndTheMetrics(t *testing.T) {
	t.Parallel()
	var m fixedModem
	r := newRigWithModem(t, &m, "")
	for _, c := range []struct {
		reading               *modem.Reading
		json, metric, leftOut string
	}{
		{&inService, `"service":true,"rsrp_dbm":-97.4,"rsrq_db":null,"sinr_db":8,"cell":7}`, "cellpath_signal_rsrp_dbm -97.4", "rsrq"},
		{nil, `"service":null,"rsrp_dbm":null,"rsrq_db":null,"sinr_db":null,"cell":null,"problem":"unplugged"}`, "cellpath_modem_up 0", "cellpath_signal"},
		{&noService, `"service":false,"rsrp_dbm":null`, "cellpath_signal_service 0", "rsrp"},
	} {
		m.Store(c.reading)
		r.await(func(statusJSON) bool {
			return strings.Contains(strings.Join(strings.Fields(r.call(http.StatusOK, "GET /api/v1/status", "")), ""), c.json)
		})
		if metrics := r.call(http.StatusOK, "GET /metrics", ""); !strings.Contains(metrics, c.metric) || strings.Contains(metrics, c.leftOut) {
			t.Errorf("want %q and no %q in\n%s", c.metric, c.leftOut, metrics)
		}
	}
}

func TestThePageShowsTheSignal(t *testing.T) {
	t.Parallel()
	tab := browsertest.Open(t)
	var m fixedModem
	tab.Go(newRigWithModem(t, &m, "").url)
	tab.Shows("chips", "No modem reading")
	m.Store(&noService)
	tab.Shows("chips", "NO SERVICE")
	m.Store(&inService)
	tab.Shows("chips", "RSRP -97 dBm · SINR 8 dB")
}
