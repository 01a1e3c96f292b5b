package modem

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Source is a way to ask a modem. It is not safe for concurrent use.
type Source interface {
	// Read asks for the present signal, and gives up when ctx ends. It connects
	// as need be, so a modem may be plugged in at any time. An error says that
	// nothing was measured, never that there is no service.
	Read(ctx context.Context) (Reading, error)
	// Close lets go of the modem.
	Close()
}

// Address says where a modem is. The zero value is none.
type Address struct {
	// Manager says to ask ModemManager. Otherwise Device, if set, is an AT port.
	Manager bool
	Device  string
	Baud    uint32
}

const defaultBaud = 115200

// ParseAddress reads modemmanager or serial:DEVICE[:BAUD]. An empty text is no modem.
func ParseAddress(text string) (Address, error) {
	if text == "" || strings.EqualFold(text, "modemmanager") {
		return Address{Manager: text != ""}, nil
	}
	device, ok := strings.CutPrefix(text, "serial:")
	a := Address{Device: device, Baud: defaultBaud}
	// Names under /dev/serial/by-path hold colons of their own.
	if i := strings.LastIndexByte(device, ':'); i >= 0 && strings.Trim(device[i+1:], "0123456789") == "" {
		baud, err := strconv.ParseUint(device[i+1:], 10, 31)
		if err != nil || baud < 300 {
			return Address{}, fmt.Errorf("%q is not a baud rate, such as 115200", device[i+1:])
		}
		a.Device, a.Baud = device[:i], uint32(baud)
	}
	if !ok || a.Device == "" {
		return Address{}, fmt.Errorf("%q is neither modemmanager nor serial:DEVICE[:BAUD], such as serial:/dev/ttyUSB2", text)
	}
	return a, nil
}

// Source returns a way to ask the modem, or nil if there is none. It opens nothing yet.
func (a Address) Source() Source {
	switch {
	case a.Manager:
		return &manager{}
	case a.Device != "":
		return &serialModem{device: a.Device, baud: a.Baud}
	}
	return nil
}

var errNoAnswer = errors.New("the modem does not answer")
