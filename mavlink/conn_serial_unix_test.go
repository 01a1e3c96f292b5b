//go:build unix

package mavlink_test

import (
	"io"
	"os"
	"testing"

	"github.com/creack/pty"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

// serialPort returns a link on a pseudo-terminal, and the terminal's far end.
func serialPort(t *testing.T) (mavlink.Link, *os.File) {
	far, near, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	t.Cleanup(func() { near.Close(); far.Close() })
	e, err := mavlink.ParseEndpoint("serial:" + near.Name() + ":57600")
	if err != nil {
		t.Fatal(err)
	}
	link, err := e.Open(mavlink.LinkOptions{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { link.Close() })
	return link, far
}

func TestUploadOverAPseudoTerminalBesideTelemetry(t *testing.T) {
	t.Parallel()
	ours, a := serialPort(t)
	theirs, b := serialPort(t)
	go io.Copy(a, b) //nolint:errcheck // the cable lasts until its ends are closed
	go io.Copy(b, a) //nolint:errcheck // likewise
	c := arduPilot
	c.Telemetry = true
	r := &rig{T: t, autopilot: sim.New(c)}
	// A pseudo-terminal ignores its baud rate, so the stand-in keeps to it.
	go r.autopilot.Serve(t.Context(), sim.Lossy(theirs, sim.Faults{Baud: 57600})) //nolint:errcheck // it ends with the test
	var err error
	r.Vehicle, err = mavlink.Connect(t.Context(), ours, mavlink.Options{})
	r.must(err)
	defer r.Close()
	r.must(r.upload(route(20, 2)))
	r.wantStored(route(20, 2))
}
