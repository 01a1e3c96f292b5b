package sim

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestFlightFollowsJumpsAndReturns(t *testing.T) {
	onBoth(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		items := []mission.Item{
			north(mission.CmdTakeoff, 0, 30), do(mission.CmdChangeSpeed, 1, 8), north(mission.CmdWaypoint, 1, 30),
			north(mission.CmdWaypoint, 3, 30), do(mission.CmdJump, 3, 1), do(mission.CmdReturnToLaunch, 0, 0),
		}
		must(t, a.SetMission(items))
		expect(t, "jump target", a.Mission()[4].Params[0], 3)
		c.command(mavlink.CmdSetMessageInterval, idPosition, 1e5)
		a.SetArmed(true)
		positions := all[*mavlink.GlobalPositionInt](c.after(5 * time.Minute))
		var flown float64
		at, speeds := testHome.Position, map[int16]bool{}
		for _, p := range positions {
			next := mission.Item{X: p.Lat, Y: p.Lon}.Position()
			flown, at, speeds[p.VX] = flown+geo.Distance(at, next), next, true
			if next != testHome.Position && p.RelativeAlt != 30000 {
				t.Fatalf("%d mm high at %v", p.RelativeAlt, next)
			}
		}
		// Out 3 steps of 111.2 m, back 2, out 2 again, and home.
		if math.Abs(flown-1112) > 5 || at != testHome.Position || a.Armed() || !speeds[800] && !speeds[799] {
			t.Errorf("flew %.0f m at %v to %v; armed: %v", flown, speeds, at, a.Armed())
		}
	})
}

func TestFlightNeedsNoLinkAndEndlessJumpsDoNotHangIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := New(Config{Home: &testHome})
		must(t, a.SetMission(route(30)))
		a.SetArmed(true)
		time.Sleep(40 * time.Second) // 10 s to climb, and 22 s a leg
		expect(t, "active item", a.Current(), 2)
		time.Sleep(40 * time.Second)
		expect(t, "armed after the landing", a.Armed(), false)
		must(t, a.SetMission([]mission.Item{do(mission.CmdJump, 1, -1)}))
		a.SetArmed(true)
		time.Sleep(time.Hour)
		expect(t, "armed", a.Armed(), true)
	})
}
