//go:build unix

package mavlink

import (
	"errors"

	"golang.org/x/sys/unix"
)

// lockSerial takes the advisory lock that serial programs honour. A terminal's
// own exclusive mode does not stop root, and two readers would share the bytes.
func lockSerial(device string) (unlock func(), err error) {
	fd, err := unix.Open(device, unix.O_RDONLY|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = unix.Close(fd) }
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		unlock()
		return nil, errSerialBusy
	}
	return unlock, nil
}
