package daemon

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestAScheduleReportsTheFirstCauseAndKeepsTheLongestPostponement(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s schedule
		s.request(causeFence)
		s.request(causeHome)
		s.postpone(2 * time.Second)
		s.postpone(time.Second)
		if time.Sleep(time.Second); s.due() {
			t.Error("due too soon")
		}
		if time.Sleep(time.Second); !s.due() || s.take() != causeFence || s.due() {
			t.Errorf("%+v", s)
		}
	})
}
