package mavlink

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"
	"syscall"

	"go.bug.st/serial"
)

var (
	errSerialBusy   = errors.New("another program is using the port")
	errSerialUnfit  = errors.New("not a serial port, or not at that baud rate")
	errSerialAbsent = fmt.Errorf("the device is not plugged in: %w", syscall.ENOENT)
)

func (c *Conn) openSerial() error {
	err := c.redial(func() (io.ReadWriteCloser, error) {
		port, err := serial.Open(c.endpoint.address, &serial.Mode{BaudRate: c.endpoint.baud})
		if err != nil {
			return nil, explainSerial(err)
		}
		return &serialPort{Port: port}, nil
	})
	if errors.Is(err, errSerialBusy) || errors.Is(err, errSerialUnfit) {
		return err
	}
	return nil
}

func explainSerial(err error) error {
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		switch portErr.Code() {
		case serial.PortBusy:
			return errSerialBusy
		case serial.InvalidSerialPort, serial.InvalidSpeed:
			return errSerialUnfit
		case serial.PermissionDenied:
			// Worth retrying: a new device gets its group a moment after it appears.
			return fmt.Errorf("%w (is the user in the dialout group?)", fs.ErrPermission)
		case serial.PortNotFound, serial.PortClosed:
			return errSerialAbsent
		}
	}
	switch {
	case errors.Is(err, syscall.EISDIR):
		return errSerialUnfit
	case errors.Is(err, fs.ErrNotExist):
		return errSerialAbsent
	}
	return err
}

// serialPort gives a serial.Port the manners of an io.ReadWriteCloser.
type serialPort struct {
	serial.Port
	writing, closed atomic.Bool
}

func (s *serialPort) Read(p []byte) (int, error) {
	n, err := s.Port.Read(p)
	return n, explainSerial(err)
}

// Write goes on after a signal has interrupted it.
func (s *serialPort) Write(p []byte) (written int, err error) {
	s.writing.Store(true)
	defer s.writing.Store(false)
	for written < len(p) {
		if s.closed.Load() {
			return written, io.ErrClosedPipe
		}
		n, err := s.Port.Write(p[written:])
		if written += n; err != nil && !errors.Is(err, syscall.EINTR) {
			return written, err
		}
	}
	return written, nil
}

// Close lets what was written go out, unless a write is stuck behind it.
func (s *serialPort) Close() error {
	s.closed.Store(true)
	if s.writing.Load() {
		_ = s.ResetOutputBuffer()
	}
	return s.Port.Close()
}
