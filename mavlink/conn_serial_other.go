//go:build !unix

package mavlink

// lockSerial has nothing to do where opening a port is always exclusive.
func lockSerial(string) (unlock func(), err error) { return func() {}, nil }
