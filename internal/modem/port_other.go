//go:build !linux

package modem

import (
	"errors"
	"os"
)

func openPort(string, uint32) (*os.File, error) {
	return nil, errors.New("a serial modem can be read only on Linux")
}

func discardPending(*os.File) {}
