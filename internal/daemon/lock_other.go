//go:build !unix

package daemon

import (
	"errors"
	"os"
)

func lockDir(string) (*os.File, error) {
	return nil, errors.New("the daemon runs only on Linux and other Unix systems")
}
