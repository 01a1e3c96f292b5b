package sim

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestForwarding(t *testing.T) {
	onBoth(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		gcs := connect(t, a, groundStation)
		c.ask(&mavlink.StatusText{Text: "hello"})
		expect(t, "text at the station", last[*mavlink.StatusText](t, gcs.drain()).Text, "hello")
		gcs.ask(&mavlink.Heartbeat{Type: mavlink.TypeGroundStation})
		expect(t, "heartbeat at the companion", last[*mavlink.Heartbeat](t, c.drain()).Type, mavlink.TypeGroundStation)
		for component, want := range map[uint8][2]int{0: {1, 1}, 1: {1, 0}, 191: {0, 1}, 100: {0, 0}} {
			replies := all[*mavlink.MissionCount](gcs.ask(&mavlink.MissionRequestList{TargetSystem: 1, TargetComponent: component}))
			expect(t, "answered and forwarded", [2]int{len(replies), len(c.drain())}, want)
		}
	})
}
