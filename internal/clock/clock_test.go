package clock

import (
	"testing"
	"time"
)

func TestAnUntrustedClockCountsOnlyUpToTheBuild(t *testing.T) {
	year := func(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }
	for _, c := range []struct {
		clock   int
		trusted bool
		want    int
	}{{2030, true, 2030}, {2099, false, 2026}, {1970, false, 1970}} {
		if got := atLeast(year(c.clock), c.trusted, year(2026)); got.Year() != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	if got := AtLeast(); got.After(time.Now()) {
		t.Errorf("%v has not come yet", got)
	}
}
