package main

import (
	"bytes"
	"context"
	"encoding/json"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// daemonBench is the daemon's settings, a service manager, and a stand-in that
// holds a mission of three items across a gap in coverage.
type daemonBench struct {
	*testing.T
	config    string
	manager   net.PacketConn
	link      *mavlink.Conn
	autopilot *sim.Autopilot
}

func (b daemonBench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func newDaemonBench(t *testing.T) daemonBench {
	dir := t.TempDir()
	b := daemonBench{T: t, config: filepath.Join(dir, "cellpath.yaml")}
	endpoint, err := mavlink.ParseEndpoint("tcpin:127.0.0.1:0")
	b.must(err)
	b.link, err = endpoint.Open(mavlink.LinkOptions{})
	b.must(err)
	b.manager, err = net.ListenPacket("unixgram", filepath.Join(dir, "n"))
	b.must(err)
	t.Cleanup(func() { b.link.Close(); b.manager.Close() })
	t.Setenv("NOTIFY_SOCKET", b.manager.LocalAddr().String())
	t.Setenv("WATCHDOG_USEC", "4000000")

	// The state directory's name is too long for a socket's address.
	b.must(os.WriteFile(b.config, []byte("towers: towers.csv\nradius: 600\nlog-format: json\nstate-dir: "+
		strings.Repeat("s", 110)+"\nlink: tcp:"+b.link.Addr().String()+"\n"), 0o644))
	b.must(os.WriteFile(filepath.Join(dir, "towers.csv"), []byte("lat,lon\n47,8\n47.0063,8.0092\n47,8.0184\n"), 0o644))
	home := mission.Position{Lat: 47, Lon: 8}
	b.autopilot = sim.New(sim.Config{Firmware: mission.ArduPilot, Home: &mission.Home{Position: home}})
	b.autopilot.FlyOnWithoutLink()
	far, step := mission.Position{Lat: 47, Lon: 8.0184}, func(c mission.Command, p mission.Position) mission.Item {
		return mission.Item{Frame: mission.FrameRelative, Command: c, Z: 50, AutoContinue: true}.At(p)
	}
	b.must(b.autopilot.SetMission([]mission.Item{step(mission.CmdTakeoff, home), step(mission.CmdWaypoint, far), step(mission.CmdLand, far)}))
	return b
}

// start runs the daemon. stop ends it as a signal would, and returns its log.
func (b daemonBench) start() (stop func() string) {
	ctx, cancel := context.WithCancel(b.Context())
	var log bytes.Buffer
	var wg sync.WaitGroup
	wg.Go(func() {
		if status := run(ctx, []string{"daemon", "--config", b.config}, &log, &log); status != 0 {
			b.Errorf("the daemon ended with status %d: %s", status, &log)
		}
	})
	stop = func() string { cancel(); wg.Wait(); return log.String() }
	b.Cleanup(func() { stop() })
	return stop
}

// notified waits until the service manager is told something.
func (b daemonBench) notified(prefix string) {
	b.Helper()
	b.must(b.manager.SetReadDeadline(time.Now().Add(2 * time.Minute)))
	for buffer := make([]byte, 4096); ; {
		n, _, err := b.manager.ReadFrom(buffer)
		if b.must(err); strings.HasPrefix(string(buffer[:n]), prefix) {
			return
		}
	}
}

func (b daemonBench) expect(status int, text string, args ...string) {
	b.Helper()
	var out bytes.Buffer
	if got := run(b.Context(), append(args, "--config", b.config), &out, &out); got != status || !strings.Contains(out.String(), text) {
		b.Fatalf("%v: status %d, want %d with %q in: %s", args, got, status, text, &out)
	}
}

func (b daemonBench) serve() {
	var wg sync.WaitGroup
	wg.Go(func() { _ = b.autopilot.Serve(b.Context(), b.link) })
	b.Cleanup(wg.Wait)
}

func (b daemonBench) expectOriginal(want bool) {
	b.Helper()
	if items := b.autopilot.Mission(); (len(items) == 3) != want {
		b.Fatalf("the vehicle holds %v", items)
	}
}

func TestDaemonIsReadyWithoutAnAutopilotAndRestoresWhileItRuns(t *testing.T) {
	b := newDaemonBench(t)
	stop := b.start()
	b.notified("READY=1")
	b.notified("WATCHDOG=1")
	b.expect(exitFailure, "another cellpath is using it", "daemon")
	b.expect(exitFailure, "not connected", "restore")

	b.serve()
	b.notified("STATUS=Rerouted")
	b.expectOriginal(false)
	b.expect(0, `"written"`, "restore", "--json")
	b.expectOriginal(true)
	b.notified("STATUS=The mission is NOT covered")

	log := stop()
	b.notified("STOPPING=1")
	for line := range strings.Lines(log) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
	if !strings.Contains(log, `"verdict":"rerouted"`) {
		t.Error(log)
	}
}

func TestRestoreWorksWhileNoDaemonRunsAndTheNextOneLeavesItAlone(t *testing.T) {
	b := newDaemonBench(t)
	b.expect(exitBadInput, "no such file", "restore")
	b.expect(exitFailure, "no original mission", "restore", "--state-dir", t.TempDir())
	b.serve()
	stop := b.start()
	b.notified("STATUS=Rerouted")
	stop()

	b.expect(0, "(3 items) is restored and verified", "restore")
	b.expectOriginal(true)
	b.start()
	b.notified("STATUS=The mission is NOT covered, and is left alone: it was restored")
	b.expectOriginal(true)
}

func TestDaemonNamesWhatItLacks(t *testing.T) {
	for want, args := range map[string][]string{
		"--link":      {"daemon"},
		"--state-dir": {"daemon", "--link", "tcpin:127.0.0.1:0"},
		"--towers":    {"daemon", "--link", "tcpin:127.0.0.1:0", "--state-dir", t.TempDir()},
	} {
		var out bytes.Buffer
		if status := run(t.Context(), args, &out, &out); status != exitBadInput || !strings.Contains(out.String(), want) {
			t.Errorf("%v: status %d: %s", args, status, &out)
		}
	}
}
