package sim

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

var (
	companion     = address{1, mavlink.ComponentCompanion}
	groundStation = address{255, mavlink.ComponentGroundStation}
	testHome      = mission.Home{Position: mission.Position{Lat: 47, Lon: 8}, Altitude: 400}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// client speaks to a stand-in message by message, inside a synctest bubble.
type client struct {
	t *testing.T
	address
	link  mavlink.Link
	inbox chan mavlink.Message
}

func connect(t *testing.T, a *Autopilot, as address) *client {
	near, far := mavlink.Pipe()
	go func() { _ = a.Serve(t.Context(), far) }()
	return listen(t, near, as)
}

func listen(t *testing.T, link mavlink.Link, as address) *client {
	c := &client{t, as, link, make(chan mavlink.Message, 1<<14)}
	go func(ctx context.Context) {
		for p, err := link.Receive(ctx); err == nil; p, err = link.Receive(ctx) {
			c.inbox <- p.Message
		}
	}(t.Context())
	synctest.Wait()
	return c
}

func (c *client) send(m mavlink.Message) {
	must(c.t, c.link.Send(c.t.Context(), mavlink.Packet{System: c.system, Component: c.component, Message: m}))
}

// drain returns what has arrived since it was last called.
func (c *client) drain() (messages []mavlink.Message) {
	synctest.Wait()
	for len(c.inbox) > 0 {
		messages = append(messages, <-c.inbox)
	}
	return messages
}

// ask sends m, and returns what comes at once.
func (c *client) ask(m mavlink.Message) []mavlink.Message {
	c.drain()
	c.send(m)
	return c.drain()
}

// after waits, and returns what has arrived since the last drain.
func (c *client) after(d time.Duration) []mavlink.Message {
	time.Sleep(d)
	return c.drain()
}

func all[M mavlink.Message](messages []mavlink.Message) (found []M) {
	for _, m := range messages {
		if m, ok := m.(M); ok {
			found = append(found, m)
		}
	}
	return found
}

func last[M mavlink.Message](t *testing.T, messages []mavlink.Message) M {
	t.Helper()
	found := all[M](messages)
	if len(found) == 0 {
		t.Fatalf("no %T among %d messages", found, len(messages))
	}
	return found[len(found)-1]
}

func (c *client) result(m mavlink.Message) mavlink.MissionResult {
	c.t.Helper()
	return last[*mavlink.MissionAck](c.t, c.ask(m)).Type
}

func (c *client) command(command mission.Command, p1, p2 float32) mavlink.CommandResult {
	c.t.Helper()
	m := &mavlink.CommandLong{TargetSystem: 1, TargetComponent: 1, Command: command, Param1: p1, Param2: p2}
	return last[*mavlink.CommandAck](c.t, c.ask(m)).Result
}

func count(n int) *mavlink.MissionCount {
	return &mavlink.MissionCount{TargetSystem: 1, TargetComponent: 1, Count: uint16(n)}
}

func item(items []mission.Item, seq int) *mavlink.MissionItemInt {
	return itemMessage(address{1, 1}, mavlink.MissionTypeMission, seq, items[seq])
}

// upload announces items, sends the first n unless refused, and returns the
// replies to the last.
func (c *client) upload(items []mission.Item, n int) []mavlink.Message {
	replies := c.ask(count(len(items)))
	for seq := 0; seq < n && len(all[*mavlink.MissionAck](replies)) == 0; seq++ {
		replies = c.ask(item(items, seq))
	}
	return replies
}

func (c *client) fetch(seq uint16) mission.Item {
	c.t.Helper()
	return itemOf(last[*mavlink.MissionItemInt](c.t, c.ask(&mavlink.MissionRequestInt{Seq: seq})))
}

// north returns an item that many thousandths of a degree (111 m) from home.
func north(command mission.Command, steps int, height float32) mission.Item {
	return mission.Item{
		Frame: mission.FrameRelative, Command: command, X: int32(470000000 + 10000*steps), Y: 80000000, Z: height, AutoContinue: true,
	}
}

func do(command mission.Command, p1, p2 float32) mission.Item {
	return mission.Item{Frame: mission.FrameMission, Command: command, Params: [4]float32{p1, p2}, AutoContinue: true}
}

// route is a takeoff, two waypoints and a landing.
func route(height float32) []mission.Item {
	return []mission.Item{
		north(mission.CmdTakeoff, 0, height), north(mission.CmdWaypoint, 1, height),
		north(mission.CmdWaypoint, 2, height), north(mission.CmdLand, 2, 0),
	}
}

// run gives test a stand-in at testHome and a companion's link to it.
func run(t *testing.T, c Config, test func(*testing.T, *Autopilot, *client)) {
	synctest.Test(t, func(t *testing.T) {
		c.Home = &testHome
		a := New(c)
		test(t, a, connect(t, a, companion))
	})
}

func onBoth(t *testing.T, c Config, test func(*testing.T, *Autopilot, *client)) {
	for name, firmware := range map[string]mission.Firmware{"PX4": mission.PX4, "ArduPilot": mission.ArduPilot} {
		c.Firmware = firmware
		t.Run(name, func(t *testing.T) { run(t, c, test) })
	}
}
