package sim

import (
	"testing"
	"time"
)

func TestTelemetryRate(t *testing.T) {
	run(t, Config{Telemetry: true}, func(t *testing.T, _ *Autopilot, c *client) {
		c.drain()
		if n := len(c.after(2*time.Second)) / 2; n < 400 || n > 410 {
			t.Errorf("%d messages a second", n)
		}
	})
}
