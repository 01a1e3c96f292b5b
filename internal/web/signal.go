package web

import (
	"math"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/cellpath/cellpath/internal/daemon"
)

// signalJSON is the modem's present reading. What is not known is null.
type signalJSON struct {
	Service *bool    `json:"service"`
	RSRP    *float64 `json:"rsrp_dbm"`
	RSRQ    *float64 `json:"rsrq_db"`
	SINR    *float64 `json:"sinr_db"`
	Cell    *uint64  `json:"cell"`
	Problem string   `json:"problem,omitempty"`
}

// signalOf returns nil for a daemon without a modem.
func signalOf(d *daemon.Daemon) *signalJSON {
	s, ok := d.Signal()
	if !ok {
		return nil
	}
	out := &signalJSON{Problem: s.Problem}
	if r := s.Reading; r != nil {
		out.Service, out.RSRP, out.RSRQ, out.SINR = new(!r.NoService), known(r.RSRP), known(r.RSRQ), known(r.SINR)
		if r.Cell != 0 {
			out.Cell = &r.Cell
		}
	}
	return out
}

// signalCollector describes no metrics in advance, since one that is not known is left out.
type signalCollector struct{ daemon *daemon.Daemon }

func (signalCollector) Describe(chan<- *prometheus.Desc) {}

func (c signalCollector) Collect(out chan<- prometheus.Metric) {
	s := signalOf(c.daemon)
	if s == nil {
		return
	}
	gauge := func(name, help string, value *float64) {
		if value != nil {
			out <- prometheus.MustNewConstMetric(prometheus.NewDesc("cellpath_"+name, help, nil, nil), prometheus.GaugeValue, *value)
		}
	}
	flag := map[bool]*float64{false: new(0.0), true: new(1.0)}
	gauge("modem_up", "1 while the modem can be read.", flag[s.Service != nil])
	if s.Service != nil {
		gauge("signal_service", "1 while the modem has service.", flag[*s.Service])
	}
	gauge("signal_rsrp_dbm", "The serving cell's RSRP.", s.RSRP)
	gauge("signal_rsrq_db", "The serving cell's RSRQ.", s.RSRQ)
	gauge("signal_sinr_db", "The serving cell's SINR.", s.SINR)
}

// reviewJSON is how the coverage compared with the last flight.
type reviewJSON struct {
	Log          string   `json:"log"`
	Text         string   `json:"text"`
	Samples      int      `json:"samples"`
	Covered      int      `json:"covered"`
	FalseCovered int      `json:"false_covered"`
	RMSE         *float64 `json:"rmse_db"`
	Contradicted bool     `json:"contradicted"`
	Learned      bool     `json:"learned"`
}

func reviewOf(r *daemon.Review) *reviewJSON {
	if r == nil {
		return nil
	}
	return &reviewJSON{r.Log, r.Text, r.Samples, r.Covered, r.FalseCovered, known(r.RMSE), r.Contradicted, r.Learned}
}

func known(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
