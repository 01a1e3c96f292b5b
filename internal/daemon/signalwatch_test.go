package daemon

import (
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

func TestAHungModemIsAWarningAndNoLackOfService(t *testing.T) {
	on(t, func(r *rig) {
		m, _ := r.fitModem(false)
		r.start()
		r.autopilot.SetArmed(true)
		time.Sleep(10 * time.Second)
		m.hung.Store(true)
		time.Sleep(time.Second)
		rows := len(r.flightLogs()[0])
		time.Sleep(5 * time.Second)
		r.wasTold(mavlink.SeverityWarning, "no modem reading")
		time.Sleep(time.Minute)
		if s, _ := r.d.Signal(); s.Reading != nil || len(r.flightLogs()[0]) != rows || len(r.told()) > 0 {
			r.Fatalf("the signal is %+v, %d rows became %d, or the warning was repeated", s, rows, len(r.flightLogs()[0]))
		}

		m.hung.Store(false)
		time.Sleep(5 * time.Second)
		r.wasTold(mavlink.SeverityNotice, "the modem answers again")
		log := r.flightLogs()[0]
		if len(log) == rows || r.hasFinding(codeModemUnread) || slices.ContainsFunc(log, func(row []string) bool { return row[serviceColumn] != "1" }) {
			r.Fatalf("the log is %v, with %v", log, r.d.Status().Findings)
		}
	}, px4)
}
