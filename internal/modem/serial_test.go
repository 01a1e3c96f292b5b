//go:build linux

package modem

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// replies holds a modem's answer to each command that it knows.
type replies map[string]string

// terminalModem answers AT commands on a pseudo-terminal, with echo and unsolicited reports.
type terminalModem struct {
	// replies is nil while the modem hangs.
	replies atomic.Pointer[replies]
	device  *os.File
	unplug  func()
}

func plugIn(t *testing.T, path string, r replies) *terminalModem {
	blocking, device, err := pty.Open()
	must(t, err)
	// Only a file that does not block can be closed under its reader.
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	must(t, cmp.Or(err, unix.SetNonblock(fd, true), blocking.Close(), os.Symlink(device.Name(), path)))
	far, done := os.NewFile(uintptr(fd), "modem"), make(chan struct{})
	m := &terminalModem{device: device, unplug: func() { far.Close(); device.Close(); os.Remove(path); <-done }}
	m.replies.Store(&r)
	t.Cleanup(m.unplug)
	go func() {
		defer close(done)
		for in := bufio.NewReader(far); ; {
			line, err := in.ReadString('\r')
			if err != nil {
				return
			}
			command := strings.TrimSpace(line)
			if !strings.HasSuffix(command, "?") && command != "AT+CGMM" && command != "AT+CESQ" && command != `AT+QENG="servingcell"` {
				t.Errorf("%q is no query", command)
			}
			if r := m.replies.Load(); r != nil {
				reply, known := (*r)[command]
				if !known {
					reply = "ERROR"
				} else if !strings.Contains(reply, "ERROR") {
					reply += "\r\n\r\nOK"
				}
				fmt.Fprintf(far, "%s\r\n+CEREG: 2\r\n\r\n%s\r\n", line, reply)
			}
		}
	}()
	return m
}

var (
	quectel        = replies{"AT+CGMM": "RM500Q-GL", `AT+QENG="servingcell"`: quectelLTE}
	quectelReading = Reading{-97, -11, 8, 0x1A2B3C, false}
)

func TestEachKindOfSerialModem(t *testing.T) {
	const searching, unknown, strong = `+QENG: "servingcell","SEARCH"`, "+CESQ: 99,99,255,255,255,255", "+CESQ: 99,99,255,255,20,44"
	qeng := signalQueries[0]
	for name, c := range map[string]struct {
		replies replies
		want    Reading
		why     string
	}{
		"quectel":        {replies: quectel, want: quectelReading},
		"simcom":         {replies: replies{"AT+CPSI?": simcomLTE}, want: Reading{-97.5, -11.2, 14, 1715004, false}},
		"3gpp":           {replies: replies{"AT+CESQ": strong, "AT+CEREG?": "+CEREG: 0,5"}, want: Reading{-97, -10, nan, 0, false}},
		"searching":      {replies: replies{qeng: searching, "AT+CPIN?": "+CPIN: READY", "AT+CFUN?": "+CFUN: 1"}, want: noService()},
		"3gpp searching": {replies: replies{"AT+CESQ": unknown, "AT+CEREG?": "+CEREG: 0,2"}, want: noService()},
		"3gpp denied":    {replies: replies{"AT+CESQ": strong, "AT+CEREG?": "+CEREG: 0,3"}, want: noService()},
		"no figures":     {replies: replies{"AT+CESQ": unknown, "AT+CEREG?": "+CEREG: 0,1"}, why: "gives no signal"},
		"no commands":    {replies: replies{}, why: "gives no signal"},
		"no SIM":         {replies: replies{qeng: searching, "AT+CPIN?": "+CME ERROR: 10"}, why: "SIM"},
		"locked SIM":     {replies: replies{qeng: searching, "AT+CPIN?": "+CPIN: SIM PIN"}, why: "SIM"},
		"radio off":      {replies: replies{qeng: searching, "AT+CFUN?": "+CFUN: 4"}, why: "switched off"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "tty")
			plugIn(t, path, c.replies)
			s := sourceAt(t, "serial:"+path)
			for range 2 {
				if c.why != "" {
					fails(t, s, c.why)
				} else {
					reads(t, s, c.want)
				}
			}
		})
	}
}

func TestASerialModemMayBeMissingHangOrBeReplugged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tty")
	s := sourceAt(t, "serial:"+path+":9600")
	fails(t, s, "not plugged in")
	m := plugIn(t, path, quectel)
	reads(t, s, quectelReading)

	m.unplug()
	fails(t, s, "unplugged")
	m = plugIn(t, path, replies{"AT+CPSI?": "+CPSI: NO SERVICE,Online"})
	reads(t, s, noService())

	m.replies.Store(nil)
	failsWithin(t, s, 200*time.Millisecond, "does not answer")
	m.unplug()
	plugIn(t, path, quectel)
	reads(t, s, quectelReading)
}

func TestAPortInUseIsLeftAlone(t *testing.T) {
	for name, take := range map[string]func(fd int) error{
		"locked":    func(fd int) error { return unix.Flock(fd, unix.LOCK_EX) },
		"exclusive": func(fd int) error { return unix.IoctlSetInt(fd, unix.TIOCEXCL, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "tty")
			fd := int(plugIn(t, path, quectel).device.Fd())
			if err := take(fd); err != nil {
				t.Skip("this kernel cannot do that:", err)
			}
			before, err := unix.IoctlGetTermios(fd, unix.TCGETS)
			must(t, err)
			fails(t, sourceAt(t, "serial:"+path), "another program")
			if after, err := unix.IoctlGetTermios(fd, unix.TCGETS); err != nil || *after != *before {
				t.Errorf("its settings went from %v to %v (%v)", before, after, err)
			}
		})
	}
}
