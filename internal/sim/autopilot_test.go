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

func onBoth(t *testing.T, c Config, test func(*testing.T, *Autopilot, *client)) {
	for name, firmware := range map[string]mission.Firmware{"PX4": mission.PX4, "ArduPilot": mission.ArduPilot} {
		c.Firmware = firmware
		t.Run(name, func(t *testing.T) { run(t, c, test) })
	}
}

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

func TestRebootKeepsOnlyWhatIsStored(t *testing.T) {
	onBoth(t, Config{HomeDelay: 15 * time.Second}, func(t *testing.T, a *Autopilot, c *client) {
		must(t, a.SetMission(route(50)))
		expect(t, "arming without home", c.command(mavlink.CmdArmDisarm, 1, 0), mavlink.CommandTemporarilyRejected)
		expect(t, "home", last[*mavlink.HomePosition](t, c.after(15*time.Second)).Altitude, 400000)
		expect(t, "arming", c.command(mavlink.CmdArmDisarm, 1, 0), mavlink.CommandAccepted)
		expect(t, "reboot while armed", c.command(mavlink.CmdReboot, 1, 0), mavlink.CommandDenied)
		a.SetArmed(false)
		c.command(mavlink.CmdSetMessageInterval, idAttitude, 1e5)
		expect(t, "a requested stream", len(all[*mavlink.Attitude](c.after(time.Second))), 10)

		expect(t, "reboot", c.command(mavlink.CmdReboot, 1, 0), mavlink.CommandAccepted)
		c.send(&mavlink.MissionRequestList{})
		expect(t, "messages while booting", len(c.after(bootTime-1)), 0)
		woken := c.after(5 * time.Second)
		last[*mavlink.Heartbeat](t, woken)
		expect(t, "streams and home", len(all[*mavlink.Attitude](woken))+len(all[*mavlink.HomePosition](woken)), 0)
		expect(t, "mission", heights(a.Mission()), [4]float32{50, 50, 50})
	})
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

func TestTelemetryRate(t *testing.T) {
	run(t, Config{Telemetry: true}, func(t *testing.T, _ *Autopilot, c *client) {
		c.drain()
		if n := len(c.after(2*time.Second)) / 2; n < 400 || n > 410 {
			t.Errorf("%d messages a second", n)
		}
	})
}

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

func TestPX4HoldsOnAnInfeasibleUploadInFlight(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		must(t, a.SetMission(route(30)))
		a.SetArmed(true)
		c.after(20 * time.Second)
		for _, items := range [][]mission.Item{route(0), route(40)} {
			c.upload(items, 4)
			expect(t, "mode", last[*mavlink.Heartbeat](t, c.after(2*time.Second)).CustomMode, 50593792)
		}
	})
}

func TestLegacyItemsAreUnderstood(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		c.ask(count(1))
		expect(t, "upload", c.verdict(toLegacy(item(route(50), 0))), mavlink.MissionAccepted)
		expect(t, "position", a.Mission()[0].Position(), testHome.Position)
	})
}
