package clock

import (
	"os"

	"golang.org/x/sys/unix"
)

// trusted reports whether the clock has been set from the network. The file is
// for a service that systemd's ProtectClock keeps from asking the kernel.
func trusted() bool {
	if state, err := unix.Adjtimex(&unix.Timex{}); err == nil && state != unix.TIME_ERROR {
		return true
	}
	_, err := os.Stat("/run/systemd/timesync/synchronized")
	return err == nil
}
