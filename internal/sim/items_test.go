package sim

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestLegacyItemsAreUnderstood(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		c.ask(count(1))
		expect(t, "upload", c.result(toLegacy(item(route(50), 0))), mavlink.MissionAccepted)
		expect(t, "position", a.Mission()[0].Position(), testHome.Position)
	})
}
