//go:build linux

package mavlink

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/creack/pty"
)

// plugIn makes a pseudo-terminal appear at path, and returns its far end.
func plugIn(t *testing.T, path string) *os.File {
	far, near, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	t.Cleanup(func() { far.Close(); near.Close() })
	noError(t, os.Symlink(near.Name(), path))
	return far
}

func TestSerialWaitsForItsDeviceAndSurvivesUnplugging(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "ttyUSB0")
	c := openConn(t, "serial:"+path+":57600", LinkOptions{})
	// A terminal that is not raw would act on these bytes.
	control := Packet{1, 1, &StatusText{Text: "\r\n\x03\x04\x11\x13\x7f\xff"}}
	for n := range uint16(2) {
		pollUntil(t, func() bool { return errSays(c, "not plugged in") })
		if err := c.Send(t.Context(), control); !errors.Is(err, ErrLinkDown) {
			t.Errorf("a Send with no device gave %v", err)
		}
		far := plugIn(t, path)
		pollUntil(t, func() bool { return c.Send(t.Context(), control) == nil })
		frame := make([]byte, len(newFrame(control, 0, 0)))
		_, err := io.ReadFull(far, frame)
		if noError(t, err); !bytes.Equal(frame, newFrame(control, frame[4], 0)) {
			t.Errorf("the line carried %x", frame)
		}
		_, _ = far.Write(append(append(frame, startV1), numberedFrame(n)...))
		if m := receiveOne(t, c).Message.(*StatusText); *m != *control.Message.(*StatusText) {
			t.Errorf("received %q", m.Text)
		}
		expectNumber(t, c, n)
		noError(t, os.Remove(path))
		far.Close()
	}
}

func TestSerialClosesWhileAWriteIsStuck(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "ttyUSB0")
	plugIn(t, path)
	c := openConn(t, "serial:"+path+":921600", LinkOptions{})
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	var sent int
	for c.Send(ctx, Packet{1, 1, &FileTransferProtocol{Payload: [251]byte{250: 1}}}) == nil {
		sent++
	}
	if noError(t, c.Close()); sent > 1000 {
		t.Errorf("%d frames were taken though nobody reads them", sent)
	}
}

func TestSerialRefusesAtOnceWhatWaitingCannotMend(t *testing.T) {
	dir := t.TempDir()
	file, busy := filepath.Join(dir, "file"), filepath.Join(dir, "busy")
	noError(t, os.WriteFile(file, nil, 0o600))
	for _, path := range []string{file, dir} {
		if _, err := tryOpen(t, "serial:"+path+":57600", LinkOptions{}); !errors.Is(err, errSerialUnfit) {
			t.Errorf("%s: got %v", path, err)
		}
	}
	plugIn(t, busy)
	openConn(t, "serial:"+busy+":57600", LinkOptions{})
	if _, err := tryOpen(t, "serial:"+busy+":57600", LinkOptions{}); !errors.Is(err, errSerialBusy) {
		t.Errorf("a port in use gave %v", err)
	}
}
